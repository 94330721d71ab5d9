package numeric_test

import (
	"context"
	"math/big"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/heuristic/numeric"
	"github.com/plandem-go/plandem/internal/heuristic/numeric/finite"
	"github.com/plandem-go/plandem/internal/heuristic/numeric/linear"
	"github.com/plandem-go/plandem/internal/testutil/oracle"
	"github.com/plandem-go/plandem/internal/testutil/spacetest"
	"github.com/plandem-go/plandem/statespace"
)

var methods = []numeric.Method{numeric.FirstCut, numeric.LMCut, numeric.Counting, numeric.CountingThenLMCut, numeric.Intervals, numeric.SecondOrder}

const seeds = 160

// solved is a random task with every state's true distance. A few of its actions are unusable.
type solved struct {
	task      *linear.Task
	costs     []int32
	states    []*linear.State
	distances []fixed.Cost
}

func solve(seed uint64) solved {
	source := oracle.RandomNumericTask(seed/8*16 + seed%8)
	s, space, truth := solved{task: must(linear.New(context.Background(), source))}, statespace.New(source), oracle.Explore(source)
	for _, action := range source.Actions {
		s.costs = append(s.costs, int32(action.Cost/5))
	}
	if seed%7 == 0 {
		s.costs[0] = heuristic.Unusable
	}
	s.distances = truth.Distances(func(e oracle.Edge) fixed.Cost { return asCost(s.costs[e.Action]) })
	for i, values := range truth.States {
		s.states = append(s.states, s.task.NewState(space))
		s.states[i].Read(spacetest.Vertex(space, values, truth.Numbers[i]))
	}
	return s
}

func must[T any](built T, err error) T {
	if err != nil {
		panic(err)
	}
	return built
}

func TestBuildingStopsWhenCancelled(t *testing.T) {
	s := solve(1)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := linear.New(ctx, s.task.Task)
	assert.ErrorIs(t, err, context.Canceled)
	_, err = finite.New(ctx, s.task)
	assert.ErrorIs(t, err, context.Canceled)
	_, err = numeric.New(ctx, s.task, s.costs)
	assert.ErrorIs(t, err, context.Canceled)
}

func asCost(estimate int32) fixed.Cost {
	if estimate == heuristic.DeadEnd {
		return fixed.Infinite
	}
	return fixed.Cost(estimate)
}

func TestEveryMethodIsAdmissibleAndInformed(t *testing.T) {
	exact, deadEnds := map[numeric.Method]int{}, map[numeric.Method]int{}
	for seed := range uint64(seeds) {
		s := solve(seed)
		heuristics := must(numeric.New(t.Context(), s.task, s.costs))
		if heuristics.Program != nil && seed%2 == 0 {
			heuristics.Program.Anchor(s.states[0])
			heuristics.Program.Anchor(s.states[len(s.states)-1])
		}
		for _, method := range methods {
			if !heuristics.Supports(method) {
				continue
			}
			evaluator := heuristics.Evaluator(method)
			for i, state := range s.states {
				estimate := asCost(evaluator.Estimate(state))
				require.LessOrEqual(t, estimate, s.distances[i], "seed %d, method %d, state %d", seed, method, i)
				if estimate == fixed.Infinite {
					deadEnds[method]++
				} else if estimate > 0 && estimate == s.distances[i] {
					exact[method]++
				}
			}
			require.Equal(t, heuristics.Evaluator(method).Estimate(s.states[0]), evaluator.Estimate(s.states[0]), "earlier calls matter")
		}
	}
	for _, method := range methods[:5] {
		assert.Greater(t, exact[method], 20, "method %d", method)
		assert.Greater(t, deadEnds[method], 20, "method %d", method)
	}
}

func TestTheFiniteViewKeepsEveryPlan(t *testing.T) {
	withFluents := 0
	for seed := range uint64(seeds / 4) {
		s := solve(seed)
		view := must(finite.New(t.Context(), s.task))
		if len(view.Task.Variables) > len(s.task.Variables) {
			withFluents++
		}
		// The operators of one action may disagree in the view, so each becomes an action.
		apart, costs := *view.Task, []fixed.Cost{}
		apart.Operators, apart.Actions = nil, make([]fdr.Action, len(view.Task.Operators))
		for i, operator := range view.Task.Operators {
			costs, operator.Action = append(costs, asCost(s.costs[view.Prices[operator.Action].Action])), int32(i)
			apart.Operators = append(apart.Operators, operator)
		}
		seen := oracle.Explore(&apart)
		distances, values := seen.Distances(func(e oracle.Edge) fixed.Cost { return costs[e.Action] }), make([]int32, len(apart.Variables))
		for i, state := range s.states {
			view.Project(state, values)
			index, reachable := seen.Index(values)
			require.True(t, reachable, "seed %d", seed)
			require.LessOrEqual(t, distances[index], s.distances[i], "seed %d", seed)
		}
	}
	assert.Greater(t, withFluents, seeds/16)
}

// towards asks for x >= goal from x = 1, with one action of cost 1 that adds constant + factor*x.
func towards(goal, constant, factor, unit *big.Rat) *fdr.Task {
	added := &fdr.Expression{Constant: constant}
	if factor != nil {
		added.Terms = []fdr.Term{{Coefficient: factor}}
	}
	reached := &fdr.Expression{Constant: new(big.Rat).Neg(goal), Terms: []fdr.Term{{Coefficient: big.NewRat(1, 1)}}}
	return &fdr.Task{
		Variables: []fdr.Variable{{Atoms: make([]string, 2), Derived: true, Comparison: &fdr.Comparison{Value: reached}}},
		Init:      []int32{0}, Goal: []fdr.Fact{{Value: 1}}, Fluents: []fdr.Fluent{{Init: big.NewRat(1, 1), Unit: unit}},
		Actions: []fdr.Action{{Cost: 1}}, Operators: []fdr.Operator{{Updates: []fdr.Update{{Value: added}}}},
	}
}

// accelerating asks for x >= goal from x = 1. One action adds a speed to x, and the
// other adds 1 to the speed, which starts at 0. If both, the second does the first's work too.
func accelerating(goal int64, both bool) *fdr.Task {
	one := big.NewRat(1, 1)
	task := towards(big.NewRat(goal, 1), new(big.Rat), one, one)
	task.Operators[0].Updates[0].Value.Terms[0].Fluent = 1
	faster := fdr.Operator{Action: 1, Updates: []fdr.Update{{Fluent: 1, Value: &fdr.Expression{Constant: one}}}}
	if both {
		faster.Updates = slices.Concat(task.Operators[0].Updates, faster.Updates)
	}
	task.Fluents = append(task.Fluents, fdr.Fluent{Init: new(big.Rat), Unit: one})
	task.Actions, task.Operators = append(task.Actions, fdr.Action{}), append(task.Operators, faster)
	return task
}

func estimateStart(source *fdr.Task, costs []int32, method numeric.Method) int32 {
	task, space := must(linear.New(context.Background(), source)), statespace.New(source)
	state := task.NewState(space)
	state.Read(space.Start())
	return must(numeric.New(context.Background(), task, costs)).Evaluator(method).Estimate(state)
}

// The random tasks have finite spaces, and so hardly any rate without a bound.
func TestSecondOrderBoundsAgreeWithEveryMixOfSteps(t *testing.T) {
	for goal := int64(2); goal < 90; goal++ {
		both, costs := goal%2 == 0, []int32{int32(1 + goal%3), int32(goal % 5)}
		optimum := heuristic.MaxValue
		for raises := range goal + 1 {
			for moves := range goal {
				if moved := raises * moves; 1+moved >= goal || both && 1+moved+raises*(raises-1)/2 >= goal {
					optimum = min(optimum, int32(moves)*costs[0]+int32(raises)*costs[1])
				}
			}
		}
		estimate := estimateStart(accelerating(goal, both), costs, numeric.SecondOrder)
		if assert.LessOrEqual(t, estimate, optimum); !both && costs[1] > 0 {
			assert.Equal(t, optimum, estimate, "goal %d", goal)
		}
	}
}

func TestKnownValues(t *testing.T) {
	r := big.NewRat
	for name, c := range map[string]struct {
		task    *fdr.Task
		methods []numeric.Method
		want    int32
	}{
		"three tenths are 0.3":  {towards(r(13, 10), r(1, 10), nil, r(1, 10)), methods[:4], 3},
		"a little more is four": {towards(r(13e15+1, 1e16), r(1, 10), nil, r(1, 10)), methods[:4], 4},
		"moves away":            {towards(r(5, 1), r(-1, 1), nil, r(1, 1)), methods[:4], heuristic.DeadEnd},
		"doubles":               {towards(r(1024, 1), r(0, 1), r(1, 1), r(1, 1)), methods[4:5], 10},
		"too large to count":    {towards(r(1<<60, 1), r(1<<59, 1), nil, r(1, 1)), methods[:2], 1},
	} {
		for _, method := range c.methods {
			assert.Equal(t, c.want, estimateStart(c.task, []int32{1}, method), "%s, method %d", name, method)
		}
	}
}

// Each of many actions adds 1 to x from a threshold of its own on, some of them with a second fluent.
func TestCrowdsOfThresholdsAreRelaxed(t *testing.T) {
	const crowd = 600
	one := big.NewRat(1, 1)
	task := towards(big.NewRat(10, 1), one, nil, one)
	task.Fluents = append(task.Fluents, fdr.Fluent{Init: new(big.Rat), Unit: one})
	for i := range int64(2 * crowd) {
		enough := &fdr.Expression{Constant: big.NewRat(-2-i%crowd, 1), Terms: []fdr.Term{{Coefficient: one}}}
		if i >= crowd {
			enough.Terms = append(enough.Terms, fdr.Term{Fluent: 1, Coefficient: big.NewRat(i, 1)})
		}
		task.Operators = append(task.Operators, fdr.Operator{Action: 1, Pre: []fdr.Fact{{Var: int32(len(task.Variables)), Value: 1}}, Updates: task.Operators[0].Updates})
		task.Variables = append(task.Variables, fdr.Variable{Atoms: make([]string, 2), Derived: true, Comparison: &fdr.Comparison{Value: enough}})
		task.Init = append(task.Init, 0)
	}
	task.Actions = append(task.Actions, fdr.Action{})
	analysed := must(linear.New(t.Context(), task))
	assert.True(t, analysed.IgnoresAny())
	assert.Less(t, len(analysed.Quantities), crowd/2)
	// A plan needs the expensive action once, which the relaxation no longer sees.
	assert.EqualValues(t, 9, estimateStart(task, []int32{5, 1}, numeric.LMCut))
}
