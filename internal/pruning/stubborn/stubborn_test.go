package stubborn_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/pruning/stubborn"
	"github.com/plandem-go/plandem/internal/testutil/oracle"
	"github.com/plandem-go/plandem/internal/testutil/spacetest"
	"github.com/plandem-go/plandem/statespace"
)

// requireSafe checks in every reachable state that some edge which is kept
// begins a cheapest plan, and one with the fewest steps among those. It returns
// how many edges were pruned in states that have a plan.
func requireSafe(t *testing.T, task *fdr.Task) (pruned int) {
	t.Helper()
	space := statespace.New(task)
	graph, supported := stubborn.New(task, space)
	require.True(t, supported)
	truth := oracle.Explore(task)
	costThenSteps := func(action int32) fixed.Cost { return 10_000*task.Actions[action].Cost + 1 }
	distances := truth.Distances(func(e oracle.Edge) fixed.Cost { return costThenSteps(e.Action) })
	walker, full := graph.NewWalker(), space.NewTaskWalker()
	next := make([]int32, len(task.Variables))
	for i, state := range truth.States {
		if distances[i] == 0 || distances[i] == fixed.Infinite {
			continue
		}
		vertex := spacetest.Vertex(space, state, truth.Numbers[i])
		var kept, all statespace.Edges
		walker.Successors(vertex, &kept)
		full.Successors(vertex, &all)
		pruned += len(all.Labels) - len(kept.Labels)
		best := fixed.Infinite
		for j, action := range kept.Labels {
			full.Unpack(kept.Targets[j*len(vertex):][:len(vertex)], next)
			wanted, numbers := oracle.Step(task, state, truth.Numbers[i], action)
			require.Equal(t, wanted, next)
			to, _ := truth.Index(next, numbers...)
			best = min(best, fixed.Add(costThenSteps(action), distances[to]))
		}
		require.Equal(t, distances[i], best)
	}
	return pruned
}

func TestEveryStateKeepsAnOptimalPlan(t *testing.T) {
	for name, generate := range map[string]func(uint64) *fdr.Task{
		"loose":       spacetest.Shape{Copies: []int{1, 1, 1}}.Task,
		"conditional": spacetest.Shape{Copies: []int{1, 1, 1}, Conditional: true}.Task,
		"tight":       func(seed uint64) *fdr.Task { return oracle.RandomTask(4*seed + seed%2) },
	} {
		t.Run(name, func(t *testing.T) {
			pruned := 0
			for seed := range uint64(200) {
				pruned += requireSafe(t, generate(seed))
			}
			assert.Greater(t, pruned, 100)
		})
	}
}

func TestEveryNumericStateKeepsAnOptimalPlan(t *testing.T) {
	pruned := 0
	for seed := range uint64(200) {
		task := oracle.RandomNumericTask(seed/8*16 + seed%8)
		if _, supported := stubborn.New(task, statespace.New(task)); supported {
			pruned += requireSafe(t, task)
		}
	}
	assert.Greater(t, pruned, 50)
}

func TestUnsupportedTasksAreDeclined(t *testing.T) {
	surcharged := oracle.RandomTask(0)
	surcharged.Actions[0].Surcharges = []fdr.Surcharge{{When: surcharged.Goal, Amount: 1}}
	for _, task := range []*fdr.Task{surcharged, oracle.RandomTask(2)} {
		_, supported := stubborn.New(task, statespace.New(task))
		assert.False(t, supported)
	}
}

// switches asks for lamps to be switched on, each of which may flip a counter.
func switches(lamps int32, counted bool) *fdr.Task {
	task := &fdr.Task{Variables: make([]fdr.Variable, lamps+1), Init: make([]int32, lamps+1)}
	task.Variables[lamps].Atoms = make([]string, 2)
	for lamp := range lamps {
		on := fdr.Fact{Var: lamp, Value: 1}
		task.Variables[lamp].Atoms, task.Goal = make([]string, 2), append(task.Goal, on)
		for parity := range int32(2) {
			operator := fdr.Operator{Action: int32(len(task.Actions)), Effects: []fdr.Fact{on}}
			operator.Pre = []fdr.Fact{{Var: lamp}, {Var: lamps, Value: parity}}
			if counted {
				operator.Effects = append(operator.Effects, fdr.Fact{Var: lamps, Value: 1 - parity})
			}
			task.Operators, task.Actions = append(task.Operators, operator), append(task.Actions, fdr.Action{Cost: 1})
		}
	}
	return task
}

func TestPaysOnlyWhereActionsAreIndependent(t *testing.T) {
	for counted, vertices := range map[bool]int{false: 9, true: 256} {
		task := switches(8, counted)
		graph, _ := stubborn.New(task, statespace.New(task))
		assert.Len(t, spacetest.Solve(task, graph).Vertices, vertices)
		assert.Equal(t, !counted, graph.Pays(30))
	}
}
