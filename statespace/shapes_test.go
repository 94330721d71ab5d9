package statespace_test

import (
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/testutil/oracle"
	"github.com/plandem-go/plandem/statespace"
)

// shape describes random tasks with too many states to enumerate.
type shape struct {
	variables, values, actions int
	conditional                int // most conditional effects of an operator
	derived                    int
}

func (s shape) task(random *rand.Rand) *fdr.Task {
	task := &fdr.Task{Init: make([]int32, s.variables+s.derived)}
	for range s.variables {
		size := 1 + random.IntN(1+random.IntN(s.values)) + min(random.IntN(20), 1)
		task.Variables = append(task.Variables, fdr.Variable{Atoms: make([]string, size)})
	}
	for d := range s.derived {
		task.Variables = append(task.Variables, fdr.Variable{Atoms: make([]string, 2), Derived: true, Layer: d / 25})
	}
	// A few variables are popular, as positions are in real tasks.
	facts := func(most, limit int) (list []fdr.Fact) {
		for range 1 + random.IntN(most) {
			v := int32(random.IntN([]int{3, limit, limit}[random.IntN(3)]))
			list = append(list, fdr.Fact{Var: v, Value: random.Int32N(int32(len(task.Variables[v].Atoms)))})
		}
		slices.SortFunc(list, func(a, b fdr.Fact) int { return int(a.Var - b.Var) })
		return slices.CompactFunc(list, func(a, b fdr.Fact) bool { return a.Var == b.Var })
	}
	all := len(task.Variables)
	for i := range 2 * s.derived {
		head, layer := s.variables+i/2, i/2/25
		body := facts(3, min(all, s.variables+25*(layer+1)))
		for j, fact := range body {
			if int(fact.Var) >= s.variables+25*layer {
				body[j].Value = 1
			}
		}
		task.Axioms = append(task.Axioms, fdr.Axiom{Head: int32(head), Body: body})
	}
	task.Actions, task.Goal = make([]fdr.Action, s.actions), facts(2, all)
	for action := range int32(s.actions) {
		operator := fdr.Operator{Action: action, Effects: facts(4, s.variables)}
		for range random.IntN(s.conditional + 1) {
			operator.Conditional = append(operator.Conditional, fdr.ConditionalEffect{When: facts(3, all), Set: facts(1, s.variables)[0]})
		}
		for range 1 + random.IntN(9)/8 {
			operator.Pre = facts(7, all)
			task.Operators = append(task.Operators, operator)
		}
	}
	return task
}

func randomState(task *fdr.Task, random *rand.Rand) []int32 {
	state := make([]int32, len(task.Variables))
	for v := range state {
		state[v] = random.Int32N(int32(len(task.Variables[v].Atoms)))
	}
	return oracle.Derive(task, state)
}

func TestLargeTasksHaveTheOraclesEdges(t *testing.T) {
	for name, s := range map[string]shape{
		"one word":                 {variables: 20, values: 6, actions: 400},
		"two words":                {variables: 55, values: 6, actions: 400},
		"three words":              {variables: 90, values: 6, actions: 300},
		"many words":               {variables: 500, values: 3, actions: 200},
		"large domains":            {variables: 12, values: 3000, actions: 5000},
		"many operators":           {variables: 10, values: 30, actions: 4000},
		"few conditional effects":  {variables: 20, values: 4, actions: 100, conditional: 4},
		"many conditional effects": {variables: 30, values: 4, actions: 30, conditional: 300},
		"wide conditional effects": {variables: 300, values: 4, actions: 50, conditional: 40},
		"axioms":                   {variables: 8, values: 3, actions: 100, conditional: 3, derived: 100},
	} {
		t.Run(name, func(t *testing.T) {
			edges := 0
			for seed := range uint64(3) {
				random := rand.New(rand.NewPCG(seed, 3))
				task := s.task(random)
				space := statespace.New(task)
				walker := space.NewTaskWalker()
				var states [][]int32
				for range 70 {
					states = append(states, randomState(task, random))
				}
				for _, state := range states[:12] {
					edges += requireAgrees(t, task, space, walker, state)
				}
				requireBatchAgrees(t, space, states)
			}
			assert.Greater(t, edges, 100)
		})
	}
}

func TestTaskWithoutVariablesHasOneVertex(t *testing.T) {
	task := &fdr.Task{Actions: make([]fdr.Action, 1), Operators: make([]fdr.Operator, 1)}
	space := statespace.New(task)
	assert.Equal(t, []uint64{0}, space.Start())
	assert.Zero(t, requireAgrees(t, task, space, space.NewTaskWalker(), []int32{}))
}

func TestWalkersAgreeAcrossGoroutinesAndDoNotAllocate(t *testing.T) {
	task := shape{variables: 40, values: 4, actions: 200, conditional: 20, derived: 50}.task(rand.New(rand.NewPCG(1, 1)))
	space := statespace.New(task)
	start := space.Start()
	edges := make([]statespace.Edges, 3)
	var group sync.WaitGroup
	for i := range edges {
		group.Go(func() { space.NewWalker().Successors(start, &edges[i]) })
	}
	group.Wait()
	require.NotEmpty(t, edges[0].Labels)
	assert.Equal(t, edges[:2], edges[1:])

	walker, values, reused := space.NewTaskWalker(), make([]int32, len(task.Variables)), &edges[0]
	assert.Zero(t, testing.AllocsPerRun(10, func() {
		reused.Labels, reused.Targets = reused.Labels[:0], reused.Targets[:0]
		walker.Successors(start, reused)
		walker.IsGoal(start)
		walker.Unpack(start, values)
	}))
}
