package planner_test

import (
	"context"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/estimators/table"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/planner"
)

func TestGuaranteesOnThePapersExample(t *testing.T) {
	task := loadExample(t, "paper", "problem")
	estimates, err := table.Read("../examples/paper/estimates.csv", table.Options{})
	require.NoError(t, err)
	solve := func(options planner.Options) *planner.Result {
		options.Estimator = estimates
		result, err := planner.Solve(t.Context(), task, options)
		require.NoError(t, err)
		return result
	}
	throughV1 := []planner.Step{{Action: "(move v0 v1)", Lower: 4, Upper: 4}, {Action: "(move v1 v4)", Lower: 4, Upper: 6}}

	for _, algorithm := range append(guaranteeAlgorithms, planner.Beast) {
		result := solve(planner.Options{Algorithm: algorithm, Minimize: planner.UpperBound})
		require.True(t, result.Optimal)
		require.Equal(t, throughV1, result.Plan.Steps)
		require.Equal(t, 10.0/7, result.Ratio())
	}
	for _, algorithm := range guaranteeAlgorithms {
		require.Equal(t, planner.Solved, solve(planner.Options{Algorithm: algorithm, Within: 1.5}).Status)
		missed := solve(planner.Options{Algorithm: algorithm, Within: 1.2})
		require.Equal(t, planner.NoPlan, missed.Status)
		require.Equal(t, 10.0/7, missed.Ratio())
	}

	throughV3, err := planner.Validate(t.Context(), task, pddl.Source{Data: []byte("(move v0 v2)\n(move v2 v3)")}, planner.Options{Estimator: estimates})
	require.NoError(t, err)
	require.Equal(t, 13.0/7, throughV3.Ratio(solve(planner.Options{}).ProvenBound))
}

func TestWithinBoundsSuboptimalityWithExactCosts(t *testing.T) {
	const optimum = 120
	task := loadExample(t, "bartending", "three-drinks")
	optimal, err := planner.Solve(t.Context(), task, planner.Options{Heuristic: planner.HMax})
	require.NoError(t, err)
	bounded, err := planner.Solve(t.Context(), task, planner.Options{Heuristic: planner.HMax, Within: 2})
	require.NoError(t, err)
	require.EqualValues(t, optimum, optimal.Plan.Lower)
	require.Equal(t, planner.Solved, bounded.Status)
	require.LessOrEqual(t, bounded.Ratio(), 2.0)
	require.LessOrEqual(t, bounded.ProvenBound, float64(optimum))
	require.Less(t, bounded.Expanded, optimal.Expanded)
}

func TestWithinFindsAPlanAgainAfterItsBestProvesInfeasible(t *testing.T) {
	// Level 2 makes a1 displace a0, and level 3 removes it.
	estimator := ladders(map[string][]estimators.Answer{
		"a0": {between(1, 30), between(10, 30)},
		"a1": {between(2, 40), between(8, 15), {Infeasible: true}},
	})
	for _, algorithm := range guaranteeAlgorithms {
		result, err := planner.Solve(t.Context(), choices(t, "1", "1"), planner.Options{Algorithm: algorithm, Within: 1.2, Estimator: estimator})
		require.NoError(t, err)
		require.NotNil(t, result.Plan, "%s: %s", algorithm, result.Reason)
		require.Equal(t, 3.0, result.Ratio(), algorithm)
	}
}

func TestAPlanIsFoundWhenTheBudgetEndsWithTheAnswerThatRulesOutTheBest(t *testing.T) {
	task := parseTask(t, `(:predicates (half) (done)) (:action first :effect (half))
		(:action second :precondition (half) :effect (done)) (:action other :effect (done))`, "(:goal (done))")
	estimator := ladders(map[string][]estimators.Answer{
		"first": {between(1, 5), {Infeasible: true}}, "second": {between(1, 5), between(2, 2)}, "other": {between(20, 40), between(20, 40)},
	})
	result, err := planner.Solve(t.Context(), task, planner.Options{Within: 1.5, Estimator: estimator, MaxCalls: []int64{-1, 1}, Concurrency: 4})
	require.NoError(t, err)
	require.NotNil(t, result.Plan, result.Reason)
	require.Equal(t, 2.0, result.Ratio())
}

func TestExactlyPricedActionsGiveAnUpperBoundThatTheEstimatorLacks(t *testing.T) {
	estimator := ladders(map[string][]estimators.Answer{"a1": {{Lower: 0.5}}})
	for _, algorithm := range append(guaranteeAlgorithms, planner.Beast) {
		result, err := planner.Solve(t.Context(), choices(t, "1", "1"), planner.Options{Algorithm: algorithm, Minimize: planner.UpperBound, Estimator: estimator})
		require.NoError(t, err, algorithm)
		require.Equal(t, []planner.Step{{Action: "(a0)", Lower: 1, Upper: 1}}, result.Plan.Steps)
		require.Equal(t, 2.0, result.Ratio())
	}
}

func TestAGuaranteeSkipsNoLevelOfANestedLadder(t *testing.T) {
	description := estimators.Description{Levels: []estimators.Scope{estimators.PerAction, estimators.PerAction}, Nested: true}
	estimator := estimators.Func(description, 1, func(_ context.Context, request estimators.Request) (estimators.Answer, error) {
		return estimators.Answer{Lower: float64(request.Level), Upper: 10, HasUpper: request.Level == 1}, nil
	})
	options := planner.Options{Minimize: planner.UpperBound, Estimator: estimator, Heuristic: planner.Blind, Latency: new(time.Duration(0))}
	result, err := planner.Solve(t.Context(), choices(t, "1"), options)
	require.NoError(t, err)
	require.EqualValues(t, 10, result.Plan.Upper)
}
