package planner_test

import (
	"context"
	"errors"
	"math"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/planner"
)

func TestThreadsChangeNeitherPlanNorCounters(t *testing.T) {
	task := loadExample(t, "lift", "rush-hour")
	for _, options := range []planner.Options{
		{},
		{Within: 1.2},
		{Hash: &estimators.Hash{}},
		{Hash: &estimators.Hash{Scope: estimators.PerAction}},
		{Hash: &estimators.Hash{}, Algorithm: planner.ABeauty, Iterations: 2},
	} {
		var results []*planner.Result
		for _, options.Threads = range []int{1, 3} {
			result, err := planner.Solve(t.Context(), task, options)
			require.NoError(t, err)
			require.Equal(t, planner.Solved, result.Status)
			result.Times = planner.Times{}
			results = append(results, result)
		}
		require.Equal(t, results[0], results[1])
	}
}

func TestAutoAsksLessTheSlowerTheEstimator(t *testing.T) {
	task := loadExample(t, "lift", "three-people")
	for _, scope := range []estimators.Scope{estimators.PerEdge, estimators.PerAction} {
		var calls []int64
		for _, latency := range []time.Duration{0, 100 * time.Millisecond} {
			result, err := planner.Solve(t.Context(), task, planner.Options{Hash: &estimators.Hash{Scope: scope}, Latency: &latency})
			require.NoError(t, err)
			calls = append(calls, result.Calls[2])
		}
		require.Less(t, calls[1], calls[0], scope)
	}
}

// twoLevels answers [10, 20] at level 1, and as told at level 2.
func twoLevels(second estimators.Answer, err error) estimators.Estimator {
	description := estimators.Description{Levels: []estimators.Scope{estimators.PerAction, estimators.PerAction}}
	return estimators.Func(description, 1, func(_ context.Context, r estimators.Request) (estimators.Answer, error) {
		if r.Level == 1 {
			return estimators.Answer{Lower: 10, Upper: 20, HasUpper: true}, nil
		}
		return second, err
	})
}

func TestBadAnswersNameTheActionAndLevel(t *testing.T) {
	for cause, estimator := range map[string]estimators.Estimator{
		"nothing in common":     twoLevels(estimators.Answer{Lower: 21}, nil),
		"negative":              twoLevels(estimators.Answer{Lower: -1}, nil),
		"not a number":          twoLevels(estimators.Answer{Lower: math.NaN()}, nil),
		"infinite":              twoLevels(estimators.Answer{Lower: math.Inf(1)}, nil),
		"too large":             twoLevels(estimators.Answer{Lower: 1e30}, nil),
		"above the upper bound": twoLevels(estimators.Answer{Lower: 15, Upper: 14, HasUpper: true}, nil),
		"quota":                 twoLevels(estimators.Answer{}, errors.New("quota")),
	} {
		for _, options := range everyAlgorithm(0) {
			options.Estimator = estimator
			result, err := planner.Solve(t.Context(), roads(), options)
			require.ErrorAs(t, err, new(*planner.EstimatorError))
			require.ErrorContains(t, err, cause)
			require.Regexp(t, `\(drive . .\) at level 2`, err.Error())
			require.True(t, result.Status == planner.Failed && !result.Optimal)
		}
	}
}

func TestOverlappingAnswersAreIntersectedAndWarnedOfOnlyIfTheyWereToNest(t *testing.T) {
	for _, nested := range []bool{false, true} {
		overlapping := twoLevels(estimators.Answer{Lower: 12, Upper: 30, HasUpper: true}, nil)
		description := overlapping.Describe()
		description.Nested = nested
		var warnings []pddl.Diagnostic
		result, err := planner.Solve(t.Context(), roads(), planner.Options{
			Algorithm: planner.Beauty, Estimator: redescribed{overlapping, description},
			OnWarning: func(warning pddl.Diagnostic) { warnings = append(warnings, warning) },
		})
		require.NoError(t, err)
		require.Equal(t, []planner.Step{{Action: "(drive a c)", Lower: 12, Upper: 20}}, result.Plan.Steps)
		require.Len(t, warnings, map[bool]int{true: 1}[nested])
	}
}

type redescribed struct {
	estimators.Estimator
	description estimators.Description
}

func (r redescribed) Describe() estimators.Description { return r.description }

func TestAGuaranteeNeedsUpperBounds(t *testing.T) {
	lowerOnly := estimators.Func(estimators.Description{Levels: []estimators.Scope{estimators.PerEdge}}, 1,
		func(_ context.Context, r estimators.Request) (estimators.Answer, error) {
			return estimators.Answer{Lower: r.Cost}, nil
		})
	for _, options := range []planner.Options{
		{Hash: &estimators.Hash{}, Within: 2},
		{Estimator: lowerOnly, Within: 2},
		{Estimator: lowerOnly, Minimize: planner.UpperBound},
		{Estimator: lowerOnly, Algorithm: planner.Beast},
		{Estimator: lowerOnly, Algorithm: planner.ACE, Within: 2},
	} {
		_, err := planner.Solve(t.Context(), roads(), options)
		require.ErrorAs(t, err, new(*planner.UsageError))
		require.ErrorContains(t, err, "needs upper bounds")
	}
}

func TestAnInterruptedAutoHasAPlanAndAGap(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	result, err := planner.Solve(ctx, loadExample(t, "bartending", "three-drinks"), planner.Options{
		Heuristic: planner.Blind,
		OnProgress: func(progress planner.Progress) {
			if progress.Result.Plan != nil {
				cancel()
			}
		},
	})
	require.NoError(t, err)
	require.Equal(t, planner.Interrupted, result.Status)
	require.False(t, result.Optimal)
	require.True(t, 0 < result.ProvenBound && result.ProvenBound < 120 && 120 <= result.Plan.Lower)
}

func TestTheFirstPlanSurvivesAFailureWhileItIsTightened(t *testing.T) {
	for _, algorithm := range []planner.Algorithm{planner.Auto, planner.LazySP} {
		options := planner.Options{Algorithm: algorithm, Estimator: twoLevels(estimators.Answer{}, errors.New("out of order"))}
		result, err := planner.Solve(t.Context(), choices(t, "1"), options)
		require.ErrorContains(t, err, "out of order")
		require.NotNil(t, result.Plan, algorithm)
		require.False(t, result.Optimal)
		require.Equal(t, 2.0, result.Ratio())
	}
}

func TestASymbolicSearchProvesWhatAStarDoes(t *testing.T) {
	task := loadExample(t, "lift", "rush-hour")
	for _, options := range []planner.Options{{}, {Hash: &estimators.Hash{Scope: estimators.PerAction}, Latency: new(time.Duration)}} {
		plain, err := planner.SolveHurried(t.Context(), task, options, false)
		require.NoError(t, err)
		raced, err := planner.SolveHurried(t.Context(), task, options, true)
		require.NoError(t, err)
		require.True(t, plain.Optimal && raced.Optimal)
		require.Equal(t, plain.ProvenBound, raced.ProvenBound)
		require.Contains(t, raced.Strategy, "symbolic search")
		require.NotContains(t, plain.Strategy, "symbolic search")
	}
}
