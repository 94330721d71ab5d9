package learning_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/testutil/oracle"
	"github.com/plandem-go/plandem/internal/testutil/spacetest"
	"github.com/plandem-go/plandem/planner/internal/optimal/reduction"
	"github.com/plandem-go/plandem/planner/internal/problem"
)

func (w *world) requireOptimum(t *testing.T, terms terms) run {
	t.Helper()
	r := w.solve(t, terms)
	if optimum := w.distances(lastLevel)[0]; optimum >= fixed.Infinite {
		require.Nil(t, r.Best.Plan(), "seed %d", w.seed)
	} else {
		require.True(t, r.Best.IsOptimal(), "seed %d", w.seed)
		require.Equal(t, optimum, w.weigh(r.Best.Plan().Path), "seed %d", w.seed)
	}
	return r
}

func TestItFindsTheOptimumOnAnyTerms(t *testing.T) {
	solvable, surveys := 0, 0
	for seed := range uint64(48) {
		w := newWorld(oracle.RandomTask(seed), seed/4)
		heuristic := []problem.Heuristic{problem.AutoHeuristic, problem.LMCut, problem.HMax}[seed%3]
		for _, terms := range []terms{{width: 1}, {width: 4}, {width: 4, price: 1}, {width: 4, hurried: true}} {
			terms.heuristic = heuristic
			r := w.requireOptimum(t, terms)
			if r.Best.Plan() != nil {
				solvable++
			}
			if r.hasSurveyed() {
				surveys++
			}
		}
	}
	require.Greater(t, solvable, 50)
	require.Greater(t, surveys, 20)
}

func TestItProvesTheOptimumOfTheFirstLevelsWithoutTheLast(t *testing.T) {
	for seed := range uint64(20) {
		r := newWorld(oracle.RandomTask(seed), seed).solve(t, terms{width: 4, hurried: true, skipLevels: 1, heuristic: problem.HMax})
		require.Zero(t, r.Costs.Calls[lastLevel-1])
	}
}

func TestWhatItHasLearntIsAnAdmissibleHeuristic(t *testing.T) {
	for seed := range uint64(12) {
		w := newWorld(orders(6), seed)
		r := w.solve(t, terms{width: 4, heuristic: problem.HMax})
		evaluator, distances := r.Heuristic().NewEvaluator(), w.distances(lastLevel)
		vertex := r.Space.Start()
		start, _ := evaluator.Estimate(vertex)
		require.Equal(t, distances[0], start, "seed %d", seed)
		for i, state := range w.space.States {
			r.Space.Pack(state, vertex)
			h, _ := evaluator.Estimate(vertex)
			require.LessOrEqual(t, h, distances[i], "seed %d", seed)
		}
	}
}

func TestSymmetriesKeepTheOptimumWhereTheySwapActionsThatShareAnswers(t *testing.T) {
	symmetric := 0
	for seed := range uint64(16) {
		task := spacetest.Shape{Copies: []int{3}}.Task(seed)
		w := newWorld(task, seed)
		w.reads = make([][]int32, len(task.Actions))
		w.class = func(action int32) int32 { return 1 + action/3 }
		r := w.requireOptimum(t, terms{width: 4, hurried: seed%4 == 0, heuristic: problem.AutoHeuristic})
		if slices.Contains(r.Aids(), reduction.Symmetries) {
			symmetric++
		}
	}
	require.Positive(t, symmetric)
}

func TestWaitsAreFilledUnlessCallsHaveAPrice(t *testing.T) {
	const width = 8
	var alone, free, paid struct{ calls, waits int64 }
	for seed := range uint64(8) {
		w := newWorld(orders(8), 4*seed)
		for total, terms := range map[*struct{ calls, waits int64 }]terms{
			&alone: {width: 1}, &free: {width: width}, &paid: {width: width, price: 1, hurried: true},
		} {
			terms.heuristic = problem.HMax
			r := w.requireOptimum(t, terms)
			total.calls += r.Costs.Calls[lastLevel-1]
			total.waits += r.Costs.Waits[lastLevel-1]
			require.False(t, r.hasSurveyed())
		}
	}
	require.Less(t, free.waits, paid.waits)
	require.Greater(t, free.calls, free.waits*width*2/3)
	require.Less(t, paid.calls, free.calls)
	require.LessOrEqual(t, paid.calls, alone.calls*11/10)
}

func TestAskingAboutEverythingAnswersEachCaseInFewWaits(t *testing.T) {
	for seed := range uint64(8) {
		w := newWorld(orders(6), 4*seed)
		r := w.requireOptimum(t, terms{width: 16, hurried: true, heuristic: problem.HMax})
		cases := map[[3]int32]bool{}
		for _, edge := range w.space.Edges {
			key := [3]int32{edge.Action}
			for i, variable := range w.reads[edge.Action] {
				key[i+1] = w.space.States[edge.From][variable]
			}
			cases[key] = true
		}
		require.True(t, r.hasSurveyed())
		require.EqualValues(t, len(cases), r.Costs.Calls[lastLevel-1], "seed %d", seed)
		require.LessOrEqual(t, r.Costs.Waits[lastLevel-1], int64(4), "seed %d", seed)
	}
}
