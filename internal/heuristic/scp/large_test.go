package scp

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/testutil/oracle"
)

// tour is a walker on a line who has to light a lamp at every place. It has
// more values, variables and landmarks than fit in a word.
func tour(places int32) (*fdr.Task, []int32) {
	task := &fdr.Task{Variables: []fdr.Variable{{Atoms: make([]string, places)}}, Init: make([]int32, places+1)}
	add := func(pre []fdr.Fact, effects ...fdr.Fact) {
		task.Operators = append(task.Operators, fdr.Operator{Action: int32(len(task.Actions)), Pre: pre, Effects: effects})
		task.Actions = append(task.Actions, fdr.Action{Cost: 1})
	}
	for place := range places {
		here, lit := fdr.Fact{Value: place}, fdr.Fact{Var: place + 1, Value: 1}
		task.Variables = append(task.Variables, fdr.Variable{Atoms: make([]string, 2)})
		task.Goal = append(task.Goal, lit)
		add([]fdr.Fact{here}, lit)
		if place > 0 {
			add([]fdr.Fact{here}, fdr.Fact{Value: place - 1})
			add([]fdr.Fact{{Value: place - 1}}, here)
		}
	}
	return task, slices.Repeat([]int32{1}, len(task.Actions))
}

// tourDistance lights the dark lamps, going first to the nearer end of them.
func tourDistance(state []int32) int32 {
	at, dark, left, right := state[0], int32(0), state[0], state[0]
	for place, lit := range state[1:] {
		if lit == 0 {
			dark, left, right = dark+1, min(left, int32(place)), max(right, int32(place))
		}
	}
	return dark + right - left + min(at-left, right-at)
}

// tourStates returns states of which most differ little from the one before.
func tourStates(places int32, count int) (states [][]int32) {
	random, state := rand.New(rand.NewPCG(1, 1)), make([]int32, places+1)
	for i := range count {
		state = slices.Clone(state)
		for range 1 + i%7/6*random.IntN(100) {
			state[1+random.Int32N(places)] = min(1, random.Int32N(4))
		}
		if i%3 == 0 {
			state[0] = random.Int32N(places)
		}
		states = append(states, state)
	}
	return states
}

func TestLargeTask(t *testing.T) {
	const places = 70
	task, costs := tour(places)
	h, states := New(task, costs, 2), tourStates(places, 600)
	for _, budget := range []heuristic.Work{1e6, 1e7, 1e8} {
		require.Less(t, improve(t, h, budget, states), budget*3/2)
		evaluator := h.Evaluator()
		for _, state := range states {
			estimate := evaluator.Estimate(state)
			require.LessOrEqual(t, estimate, tourDistance(state))
			require.Equal(t, h.Evaluator().Estimate(state), estimate, "depends on earlier calls")
		}
	}
	require.False(t, h.Exact())
	require.Equal(t, tourDistance(task.Init), h.Evaluator().Estimate(task.Init))
}

func TestHugeDistancesAreCut(t *testing.T) {
	const places = 600
	task := &fdr.Task{Variables: []fdr.Variable{{Atoms: make([]string, places)}}, Init: []int32{0}, Goal: []fdr.Fact{{Value: places - 1}}}
	for place := range int32(places - 1) {
		task.Actions = append(task.Actions, fdr.Action{Cost: fixed.Cost(heuristic.MaxCost)})
		task.Operators = append(task.Operators, fdr.Operator{Action: place, Pre: []fdr.Fact{{Value: place}}, Effects: []fdr.Fact{{Value: place + 1}}})
	}
	for _, wholeTooLarge := range []bool{false, true} {
		h := New(task, slices.Repeat([]int32{heuristic.MaxCost}, places-1), 1)
		h.wholeTooLarge = wholeTooLarge
		improve(t, h, 2e7, nil)
		require.Equal(t, heuristic.MaxValue, h.Evaluator().Estimate([]int32{0}))
		require.Equal(t, 2*heuristic.MaxCost, h.Evaluator().Estimate([]int32{places - 3}))
	}
}

func TestDegenerateTasks(t *testing.T) {
	noGoal, noOperators := oracle.RandomTask(3), oracle.RandomTask(0)
	noGoal.Goal, noOperators.Operators = nil, nil
	for _, task := range []*fdr.Task{{}, noGoal, noOperators} {
		tr := trial{Space: oracle.Explore(task), costs: slices.Repeat([]int32{1}, len(task.Actions))}
		for _, h := range []*Heuristic{New(task, tr.costs, 2), inexact(tr, 2)} {
			improve(t, h, 1e6, tr.States)
			require.Equal(t, tr.Distances(tr.edgeCost), tr.estimates(h))
		}
	}
}

func BenchmarkEstimate(b *testing.B) {
	task, costs := tour(70)
	h, states := New(task, costs, 1), tourStates(70, 600)
	_, err := h.Improve(b.Context(), 1e8, states)
	require.NoError(b, err)
	evaluator := h.Evaluator()
	for i := 0; b.Loop(); i++ {
		evaluator.Estimate(states[i%len(states)])
	}
	b.ReportMetric(float64(evaluator.Work())/float64(b.N), "work/op")
}

func BenchmarkImprove(b *testing.B) {
	task, costs := tour(70)
	total := heuristic.Work(0)
	for b.Loop() {
		spent, err := New(task, costs, 1).Improve(b.Context(), 1e8, nil)
		require.NoError(b, err)
		total += spent
	}
	b.ReportMetric(float64(total)/float64(b.N), "work/op")
}
