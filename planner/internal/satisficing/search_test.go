package satisficing_test

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/testutil/oracle"
	"github.com/plandem-go/plandem/planner/internal/satisficing"
)

func costsOf(task *fdr.Task, seed uint64) []int32 {
	costs := make([]int32, len(task.Actions))
	for i, action := range task.Actions {
		costs[i] = int32(action.Cost)
	}
	if seed%3 == 0 {
		costs[seed%uint64(len(costs))] = heuristic.Unusable
	}
	return costs
}

// replay requires a valid plan and returns its cost.
func replay(t *testing.T, task *fdr.Task, costs, plan []int32) (cost fixed.Cost) {
	t.Helper()
	state := oracle.Derive(task, slices.Clone(task.Init))
	for _, action := range plan {
		state = oracle.Apply(task, state, action)
		require.NotNil(t, state)
		require.NotEqual(t, heuristic.Unusable, costs[action])
		cost += fixed.Cost(costs[action])
	}
	require.True(t, fdr.Holds(task.Goal, state))
	return cost
}

// exhaust runs a search to its end and returns its last plan and that one's cost.
func exhaust(t *testing.T, task *fdr.Task, costs []int32, instalment heuristic.Work) (last []int32, cost fixed.Cost) {
	t.Helper()
	search := satisficing.New(satisficing.Model{Task: task, Costs: costs}, 1)
	defer search.Release()
	for cost = fixed.Infinite; !search.Exhausted(); {
		plan, err := search.Run(t.Context(), instalment)
		require.NoError(t, err)
		if plan != nil {
			previous := cost
			last, cost = plan, replay(t, task, costs, plan)
			require.Less(t, cost, previous)
		}
	}
	return last, cost
}

func TestPlansImproveUntilOptimalHoweverWorkIsDivided(t *testing.T) {
	for seed := range uint64(300) {
		task := oracle.RandomTask(seed)
		costs := costsOf(task, seed)
		optimal := oracle.Explore(task).Distances(func(edge oracle.Edge) fixed.Cost {
			if costs[edge.Action] == heuristic.Unusable {
				return fixed.Infinite
			}
			return fixed.Cost(costs[edge.Action])
		})[0]
		plan, cost := exhaust(t, task, costs, 300)
		require.Equal(t, optimal, cost, "seed %d", seed)
		atOnce, _ := exhaust(t, task, costs, math.MaxInt64)
		require.Equal(t, plan, atOnce, "seed %d", seed)
	}
}

func TestATaskWithNothingToDoHasTheEmptyPlan(t *testing.T) {
	plan, _ := exhaust(t, &fdr.Task{}, nil, 1)
	require.Equal(t, []int32{}, plan)
}

// lamps has n lamps to light, each by a dear action and by a cheap one.
func lamps(n int32) (task *fdr.Task, costs []int32) {
	task = &fdr.Task{Init: make([]int32, n), Actions: make([]fdr.Action, 2*n)}
	for v := range n {
		lit := []fdr.Fact{{Var: v, Value: 1}}
		task.Variables = append(task.Variables, fdr.Variable{Atoms: []string{"", "(lit)"}})
		task.Goal = append(task.Goal, lit...)
		task.Operators = append(task.Operators, fdr.Operator{Action: 2 * v, Effects: lit}, fdr.Operator{Action: 2*v + 1, Effects: lit})
		costs = append(costs, 9, 2)
	}
	return task, costs
}

func TestProvingThatThereIsNoPlanOutlastsRestarts(t *testing.T) {
	const n = 13
	task, costs := lamps(n)
	// The last two lamps put each other out, which the relaxation cannot see.
	out := []fdr.Fact{{Var: n - 2, Value: 1}, {Var: n - 1}}
	back := []fdr.Fact{{Var: n - 2}, {Var: n - 1, Value: 1}}
	for i, effects := range [][]fdr.Fact{out, out, back, back} {
		task.Operators[2*(n-2)+i].Effects = effects
	}
	plan, _ := exhaust(t, task, costs, 1_000_000)
	require.Nil(t, plan)
}

func TestAHugeSpaceGetsAGoodPlanButNoProof(t *testing.T) {
	task, costs := lamps(100)
	search := satisficing.New(satisficing.Model{Task: task, Costs: costs}, 1)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := search.Run(ctx, math.MaxInt64)
	require.ErrorIs(t, err, context.Canceled)

	const work = 30_000_000
	first, err := search.Run(t.Context(), work)
	require.NoError(t, err)
	require.Less(t, search.Work(), heuristic.Work(work/10), "it returns with its first plan")
	require.Greater(t, replay(t, task, costs, first), fixed.Cost(200))
	plan, err := search.Run(t.Context(), work-search.Work())
	require.NoError(t, err)
	require.EqualValues(t, 200, replay(t, task, costs, plan))
	require.InEpsilon(t, work, search.Work(), 0.01)
	require.False(t, search.Exhausted())

	search.Release()
	require.False(t, search.Exhausted())
	_, err = search.Run(t.Context(), work)
	require.Error(t, err)
}
