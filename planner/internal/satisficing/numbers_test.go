package satisficing

import (
	"math"
	"math/big"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/grounding/fdr"
)

func constant(n int64) *fdr.Expression { return &fdr.Expression{Constant: big.NewRat(n, 1)} }

func (m *Model) addFluent(init int64) int32 {
	m.Task.Fluents = append(m.Task.Fluents, fdr.Fluent{Init: big.NewRat(init, 1), Unit: big.NewRat(1, 1)})
	return int32(len(m.Task.Fluents) - 1)
}

// atLeast adds the comparison of a fluent times a sign with a number.
func (m *Model) atLeast(fluent int32, sign, least int64) fdr.Fact {
	value := constant(-least)
	value.Terms = []fdr.Term{{Fluent: fluent, Coefficient: big.NewRat(sign, 1)}}
	m.Task.Variables = append(m.Task.Variables, fdr.Variable{Atoms: make([]string, 2), Derived: true, Comparison: &fdr.Comparison{Value: value}})
	m.Task.Init = append(m.Task.Init, 0)
	return fdr.Fact{Var: int32(len(m.Task.Init) - 1), Value: 1}
}

func (m *Model) addShift(cost, fluent int32, amount int64) {
	m.addAction(cost, nil, nil)
	m.Task.Operators[len(m.Task.Operators)-1].Updates = []fdr.Update{{Fluent: fluent, Value: constant(amount)}}
}

// farApart asks for each of some numbers to go from 0 to 1000, in steps of 1 up or down.
func farApart(count int) Model {
	model := Model{Task: &fdr.Task{}}
	for range count {
		f := model.addFluent(0)
		goal := model.atLeast(f, 1, 1000)
		model.Task.Goal = append(model.Task.Goal, goal)
		model.addShift(1, f, 1)
		model.addShift(1, f, -1)
	}
	return model
}

func TestALongPlanInAnEndlessSpaceIsFound(t *testing.T) {
	search := New(farApart(8), 1)
	defer search.Release()
	plan, err := search.Run(t.Context(), 100_000_000)
	require.NoError(t, err)
	require.Len(t, plan, 8000)
}

func TestAStartPlanWithNumbersIsShortenedOrRepaired(t *testing.T) {
	for name, steps := range map[string][]int32{
		"a detour":  append([]int32{1}, make([]int32, 1001)...),
		"too short": make([]int32, 900),
	} {
		model := farApart(1)
		search := New(model, 1)
		search.Offer(steps)
		plan := runUntil(t, search, model, nil, 100_000, func(last []int32) bool { return len(last) == 1000 || search.Work() > 20_000_000 })
		require.Len(t, plan, 1000, name)
		search.Release()
	}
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
	search := New(model, 1)
	defer search.Release()
	plan, err := search.Run(t.Context(), 50_000_000)
	require.NoError(t, err)
	require.Equal(t, []int32{2}, plan)
}

// withTank makes each step burn as much as it costs.
func withTank(model Model, fuel int64) Model {
	tank, tests := model.addFluent(fuel), map[int32]fdr.Fact{}
	for i := range model.Task.Operators {
		operator, cost := &model.Task.Operators[i], model.Costs[i]
		if _, isKnown := tests[cost]; !isKnown {
			tests[cost] = model.atLeast(tank, 1, int64(cost))
		}
		operator.Pre = append(slices.Clone(operator.Pre), tests[cost])
		operator.Updates = []fdr.Update{{Fluent: tank, Value: constant(-int64(cost))}}
	}
	return model
}

func TestATankThatNeverRunsDryLeavesTheBestRoute(t *testing.T) {
	model, best := ringRoad(31)
	model = withTank(model, 1_000_000)
	search := New(model, 1)
	defer search.Release()
	plan := runUntil(t, search, model, nil, 2_000_000, func(last []int32) bool { return price(model, last) == best || search.Work() > 1e9 })
	require.Equal(t, best, price(model, plan))
	require.False(t, search.portfolio.pricer.NumbersBind())
}

func TestThereIsNoPlanIfTheTankIsTooSmall(t *testing.T) {
	require.Len(t, solve(t, withTank(lamps(5), 10), 1, math.MaxInt64), 5)
	require.Nil(t, solve(t, withTank(lamps(5), 9), 1, math.MaxInt64))
}

func TestTacticsSayWhyTheyCannotTakeATask(t *testing.T) {
	refusals := func(model Model) map[string]string {
		reasons, names := map[string]string{}, map[string]bool{}
		for _, tactic := range Tactics(model.Task, false) {
			require.False(t, names[tactic.Name], "%s is listed twice", tactic.Name)
			names[tactic.Name] = true
			if tactic.WhyNot != "" {
				reasons[tactic.Name] = tactic.WhyNot
			}
		}
		return reasons
	}
	require.Empty(t, refusals(withTank(lamps(2), 9)))
	require.Equal(t, "the task has no numbers", refusals(lamps(2))["numeric greedy"])
	require.Equal(t, "the goal has only one part", refusals(lamps(1))["goal agenda"])
}
