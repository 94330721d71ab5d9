package numericplan_test

import (
	"context"
	"math"
	"math/big"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/testutil/oracle"
	"github.com/plandem-go/plandem/planner/internal/numericplan"
	"github.com/plandem-go/plandem/planner/internal/satisficing"
	"github.com/plandem-go/plandem/statespace"
)

// priceOf follows a plan through the oracle's space.
func priceOf(t *testing.T, truth *oracle.Space, plan []int32, cost func(oracle.Edge) fixed.Cost) (total fixed.Cost) {
	t.Helper()
	at := 0
	for _, action := range plan {
		values, numbers := oracle.Step(truth.Task, truth.States[at], truth.Numbers[at], action)
		require.NotNil(t, values)
		to, _ := truth.Index(values, numbers...)
		total, at = fixed.Add(total, cost(oracle.Edge{From: at, To: to, Action: action})), to
	}
	require.True(t, fdr.Holds(truth.Task.Goal, truth.States[at]))
	return total
}

func exhaust(t *testing.T, search *numericplan.Search, instalment heuristic.Work, last []int32) []int32 {
	t.Helper()
	for !search.Exhausted() {
		plan, err := search.Run(t.Context(), instalment)
		require.NoError(t, err)
		if plan != nil {
			last = plan
		}
	}
	return last
}

func TestPlansEndOptimalUnderEachModel(t *testing.T) {
	solvable := 0
	for seed := range uint64(96) {
		task := oracle.RandomNumericTask(seed)
		space, truth := statespace.New(task), oracle.Explore(task)
		model := satisficing.Model{Task: task}
		for _, action := range task.Actions {
			model.Costs = append(model.Costs, int32(action.Cost))
		}
		search := numericplan.New(model, space, 1)
		plan, cost := exhaust(t, search, 500, nil), func(e oracle.Edge) fixed.Cost { return task.Actions[e.Action].Cost }
		require.Equal(t, plan, exhaust(t, numericplan.New(model, space, 1), math.MaxInt64, nil))
		if truth.Distances(cost)[0] == fixed.Infinite {
			require.Nil(t, plan)
			continue
		}
		solvable++
		require.Equal(t, truth.Distances(cost)[0], priceOf(t, truth, plan, cost), "seed %d", seed)

		walker := space.NewTaskWalker()
		model.EdgeCost = func(vertex []uint64, action int32) int32 { return int32(walker.Cost(vertex, action)) }
		search.SetModel(model)
		require.Equal(t, truth.Distances(truth.PDDLCost)[0], priceOf(t, truth, exhaust(t, search, 500, plan), truth.PDDLCost), "seed %d", seed)
	}
	require.Greater(t, solvable, 40)
}

// farApart asks for each of some numbers to go from 0 to 1000, in steps of 1 up or down.
func farApart(count int32) satisficing.Model {
	task, one := &fdr.Task{Init: make([]int32, count)}, big.NewRat(1, 1)
	for f := range count {
		value := &fdr.Expression{Constant: big.NewRat(-1000, 1), Terms: []fdr.Term{{Fluent: f, Coefficient: one}}}
		task.Variables = append(task.Variables, fdr.Variable{Atoms: make([]string, 2), Derived: true, Comparison: &fdr.Comparison{Value: value}})
		task.Fluents, task.Goal = append(task.Fluents, fdr.Fluent{Init: new(big.Rat), Unit: one}), append(task.Goal, fdr.Fact{Var: f, Value: 1})
		for _, step := range []int64{1, -1} {
			update := fdr.Update{Fluent: f, Value: &fdr.Expression{Constant: big.NewRat(step, 1)}}
			task.Operators = append(task.Operators, fdr.Operator{Action: int32(len(task.Actions)), Updates: []fdr.Update{update}})
			task.Actions = append(task.Actions, fdr.Action{Cost: 1})
		}
	}
	return satisficing.Model{Task: task, Costs: slices.Repeat([]int32{1}, len(task.Actions))}
}

func TestALongPlanInAnEndlessSpaceIsFoundAndProven(t *testing.T) {
	model := farApart(8)
	search := numericplan.New(model, statespace.New(model.Task), 1)
	plan, err := search.Run(t.Context(), 200_000_000)
	require.NoError(t, err)
	require.Len(t, plan, 8000)
	require.True(t, search.Exhausted())
}

func TestOffersCancellingAndReleasing(t *testing.T) {
	model := farApart(1)
	search := numericplan.New(model, statespace.New(model.Task), 1)
	detour := append([]int32{1}, make([]int32, 1001)...)
	search.Offer([]int32{0})
	search.Offer(detour)
	plan, err := search.Run(t.Context(), 0)
	require.NoError(t, err)
	require.Equal(t, detour, plan)

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	plan, err = search.Run(ctx, math.MaxInt64)
	require.ErrorIs(t, err, context.Canceled)
	require.Len(t, plan, 1001, "the first thing done is to drop the step back")

	search.Release()
	_, err = search.Run(t.Context(), 1)
	require.Error(t, err)
	require.False(t, search.Exhausted())
}

// Steps of 2 always look as if they might make x*x equal 1/4, and only the step of 1/2 does.
func TestEndlessHelpfulStepsDoNotStarveTheOthers(t *testing.T) {
	model, r := farApart(1), big.NewRat
	task, x := model.Task, &fdr.Expression{Constant: new(big.Rat), Terms: []fdr.Term{{Coefficient: r(1, 1)}}}
	square := &fdr.Expression{Constant: r(-1, 4), Products: []fdr.Product{{Left: x, Right: x}}}
	task.Variables = []fdr.Variable{
		{Atoms: make([]string, 2), Derived: true, Comparison: &fdr.Comparison{Value: square}},
		{Atoms: make([]string, 2), Derived: true, Comparison: &fdr.Comparison{Value: square, Strict: true}},
	}
	task.Init, task.Goal, task.Fluents[0].Unit = make([]int32, 2), []fdr.Fact{{Value: 1}, {Var: 1}}, r(1, 2)
	task.Operators, task.Actions, model.Costs = nil, make([]fdr.Action, 3), []int32{0, 0, 5}
	for i, step := range []*big.Rat{r(2, 1), r(-2, 1), r(1, 2)} {
		task.Operators = append(task.Operators, fdr.Operator{Action: int32(i), Updates: []fdr.Update{{Value: &fdr.Expression{Constant: step}}}})
	}
	plan, err := numericplan.New(model, statespace.New(task), 1).Run(t.Context(), 5_000_000)
	require.NoError(t, err)
	require.Equal(t, []int32{2}, plan)
}
