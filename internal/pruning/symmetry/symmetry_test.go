package symmetry_test

import (
	"context"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/pruning/stubborn"
	"github.com/plandem-go/plandem/internal/pruning/symmetry"
	"github.com/plandem-go/plandem/internal/testutil/oracle"
	"github.com/plandem-go/plandem/internal/testutil/spacetest"
	"github.com/plandem-go/plandem/statespace"
)

const ample = 1 << 40

func find(t *testing.T, task *fdr.Task, colours []int64) *symmetry.Group {
	t.Helper()
	group, _, err := symmetry.Find(t.Context(), task, colours, ample)
	require.NoError(t, err)
	return group
}

// requireOptimal solves the reduced graph, replays the unfolded plan and
// returns the graph's vertices.
func requireOptimal(t *testing.T, task *fdr.Task, group *symmetry.Group, inner statespace.Graph, optimum fixed.Cost) [][]uint64 {
	t.Helper()
	space := statespace.New(task)
	solution := spacetest.Solve(task, group.Reduce(space, inner))
	require.Equal(t, optimum, solution.Cost)
	if optimum != fixed.Infinite {
		numbers := space.NewTaskWalker().Numbers(space.Start())
		state, cost := oracle.Derive(task, slices.Clone(task.Init), numbers...), fixed.Cost(0)
		for _, action := range group.Unfold(space, solution.Labels) {
			state, numbers = oracle.Step(task, state, numbers, action)
			cost += task.Actions[action].Cost
			require.NotNil(t, state)
		}
		require.True(t, fdr.Holds(task.Goal, state))
		require.Equal(t, optimum, cost)
	}
	return solution.Vertices
}

func TestReducedGraphsKeepTheOptimum(t *testing.T) {
	for name, shape := range map[string]spacetest.Shape{
		"one family":   {Copies: []int{3}},
		"two families": {Copies: []int{2, 2}},
		"paired":       {Copies: []int{3}, Paired: true},
		"conditional":  {Copies: []int{2, 1}, Conditional: true},
		"axioms":       {Copies: []int{3}, Conditional: true, Axioms: true},
	} {
		t.Run(name, func(t *testing.T) {
			var states, orbits, both, solvable int
			for seed := range uint64(50) {
				task := shape.Task(seed)
				space, truth, group := statespace.New(task), oracle.Explore(task), find(t, task, nil)
				if group == nil {
					continue
				}
				optimum := truth.Distances(truth.PDDLCost)[0]
				if optimum != fixed.Infinite {
					solvable++
				}
				states, orbits = states+len(truth.States), orbits+len(requireOptimal(t, task, group, space, optimum))
				if pruned, supported := stubborn.New(task, space); supported {
					both += len(requireOptimal(t, task, group, pruned, optimum))
				}
			}
			assert.Less(t, orbits, states*3/4)
			assert.Less(t, both, orbits)
			assert.Greater(t, solvable, 15)
		})
	}
}

// A change to one operator leaves a task that only looks symmetric.
func TestNearlySymmetricTasksKeepTheOptimum(t *testing.T) {
	found := 0
	for seed := range uint64(240) {
		task := spacetest.Shape{Copies: []int{3}, Conditional: true, Axioms: seed%8 < 4}.Task(seed)
		operator := &task.Operators[int(seed)%len(task.Operators)]
		switch seed % 4 {
		case 0:
			task.Actions[operator.Action].Cost += 5
		case 1:
			operator.Pre = nil
		case 2:
			task.Goal = task.Goal[1:]
		case 3:
			task = oracle.RandomTask(seed / 4)
		}
		if group := find(t, task, nil); group != nil {
			truth := oracle.Explore(task)
			requireOptimal(t, task, group, statespace.New(task), truth.Distances(truth.PDDLCost)[0])
			found++
		}
	}
	assert.Greater(t, found, 100)
}

func TestRepresentativesAreReachable(t *testing.T) {
	found := 0
	for seed := range uint64(100) {
		task := spacetest.Shape{Copies: []int{3}}.Task(seed)
		group := find(t, task, nil)
		if group == nil {
			continue
		}
		found++
		space, truth := statespace.New(task), oracle.Explore(task)
		state := make([]int32, len(task.Variables))
		for _, vertex := range requireOptimal(t, task, group, space, truth.Distances(truth.PDDLCost)[0]) {
			space.NewTaskWalker().Unpack(vertex, state)
			_, reachable := truth.Index(state)
			require.True(t, reachable)
		}
	}
	assert.Greater(t, found, 30)
}

// counters asks for equal counters to be raised from 0 to 2, a step at a time.
func counters(count int32) *fdr.Task {
	task := &fdr.Task{Init: make([]int32, count)}
	for v := range count {
		task.Variables = append(task.Variables, fdr.Variable{Atoms: make([]string, 3)})
		task.Goal = append(task.Goal, fdr.Fact{Var: v, Value: 2})
		for value := range int32(2) {
			task.Operators = append(task.Operators, fdr.Operator{
				Action: 2*v + value, Pre: []fdr.Fact{{Var: v, Value: value}}, Effects: []fdr.Fact{{Var: v, Value: value + 1}},
			})
			task.Actions = append(task.Actions, fdr.Action{Cost: 1})
		}
	}
	return task
}

func TestInterchangeableObjectsLeaveOneStatePerOrbit(t *testing.T) {
	const count = 70 // three words, and more moves than a moveSet has bits
	task := counters(count)
	space, group := statespace.New(task), find(t, task, nil)
	assert.Len(t, requireOptimal(t, task, group, space, 2*count), (count+1)*(count+2)/2)
	assert.True(t, group.Pays(space, 30))
}

func TestWhatTellsObjectsApart(t *testing.T) {
	require.NotNil(t, find(t, counters(2), []int64{1, 2, 1, 2}))
	assert.Nil(t, find(t, counters(2), []int64{1, 2, 2, 1}), "colours")
	for name, change := range map[string]func(*fdr.Task){
		"cost":          func(task *fdr.Task) { task.Actions[0].Cost++ },
		"surcharge":     func(task *fdr.Task) { task.Actions[0].Surcharges = []fdr.Surcharge{{When: task.Goal, Amount: 1}} },
		"goal":          func(task *fdr.Task) { task.Goal[0].Value = 1 },
		"initial state": func(task *fdr.Task) { task.Init[0] = 1 },
	} {
		task := counters(2)
		change(task)
		assert.Nil(t, find(t, task, nil), name)
	}
}

func TestObjectsMayStartApartIfTheyCanTradePlaces(t *testing.T) {
	task := counters(2)
	task.Init[0] = 1
	for v := range int32(2) {
		reset := fdr.Operator{Action: int32(len(task.Actions)), Effects: []fdr.Fact{{Var: v}}}
		task.Operators, task.Actions = append(task.Operators, reset), append(task.Actions, fdr.Action{})
	}
	group := find(t, task, nil)
	require.NotNil(t, group)
	assert.Len(t, requireOptimal(t, task, group, statespace.New(task), 3), 6)
}

func TestObjectsThatStartAlikeAreSwappedWhereOthersCannotBe(t *testing.T) {
	task := counters(5)
	task.Init = []int32{0, 1, 0, 1, 0}
	assert.Len(t, requireOptimal(t, task, find(t, task, nil), statespace.New(task), 8), 10*3)
}

func TestRingLeavesOneStatePerRotation(t *testing.T) {
	// Each lamp may be switched on at a cost, or for free after the one before it.
	const lamps = 7
	task := &fdr.Task{Init: make([]int32, lamps), Actions: slices.Repeat([]fdr.Action{{Cost: 1}, {}}, lamps)}
	for lamp := range int32(lamps) {
		on := []fdr.Fact{{Var: lamp, Value: 1}}
		task.Variables, task.Goal = append(task.Variables, fdr.Variable{Atoms: make([]string, 2)}), append(task.Goal, on...)
		task.Operators = append(task.Operators, fdr.Operator{Action: 2 * lamp, Effects: on},
			fdr.Operator{Action: 2*lamp + 1, Pre: []fdr.Fact{{Var: (lamp + 1) % lamps, Value: 1}}, Effects: on})
	}
	const necklaces = 2 + (1<<lamps-2)/lamps
	assert.Len(t, requireOptimal(t, task, find(t, task, nil), statespace.New(task), 1), necklaces)
}

func TestOrderOfEffectsMattersOnlyInAConflict(t *testing.T) {
	build := func(first, second int32) *fdr.Task {
		task := counters(3)
		task.Goal[2].Value = 0
		task.Actions = append(task.Actions, fdr.Action{})
		task.Operators = append(task.Operators, fdr.Operator{Action: 6, Conditional: []fdr.ConditionalEffect{
			{When: []fdr.Fact{{Var: 0, Value: 1}}, Set: fdr.Fact{Var: 2, Value: first}},
			{When: []fdr.Fact{{Var: 1, Value: 2}}, Set: fdr.Fact{Var: 2, Value: second}},
			{When: []fdr.Fact{{Var: 0, Value: 2}}, Set: fdr.Fact{Var: 2, Value: second}},
			{When: []fdr.Fact{{Var: 1, Value: 1}}, Set: fdr.Fact{Var: 2, Value: first}},
		}})
		return task
	}
	assert.NotNil(t, find(t, build(0, 0), nil))
	assert.Nil(t, find(t, build(0, 1), nil))
}

func TestAnyBudgetGivesASoundGroup(t *testing.T) {
	task := counters(8)
	sizes := map[int]bool{}
	for budget := int64(0); budget < 100_000; budget += 2_000 {
		group, spent, err := symmetry.Find(t.Context(), task, nil, budget)
		require.NoError(t, err)
		assert.LessOrEqual(t, spent, budget+10_000)
		if group != nil {
			sizes[len(requireOptimal(t, task, group, statespace.New(task), 16))] = true
		}
	}
	assert.Greater(t, len(sizes), 2)
}

func TestFindStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, _, err := symmetry.Find(ctx, counters(8), nil, ample)
	assert.ErrorIs(t, err, context.Canceled)
}
