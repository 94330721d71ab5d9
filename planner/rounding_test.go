package planner_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/planner"
)

func TestCostsThatRoundingBlursAreComparedExactly(t *testing.T) {
	for _, costs := range [][]string{{"0.0000000000009", "0.0000000000001"}, {"1.4142135623730952", "1.4142135623730951"}, {"0.33333333333333334", "(/ 1 3)"}} {
		for _, options := range append(everyAlgorithm(0), planner.Options{Within: 1}, planner.Options{Minimize: planner.UpperBound}) {
			result, err := planner.Solve(t.Context(), choices(t, costs[0], costs[1], costs[0]), options)
			require.NoError(t, err)
			require.True(t, result.Optimal && result.Status == planner.Solved, options)
			require.Equal(t, "(a1)", result.Plan.Steps[0].Action, options)
		}
	}
}

func TestRoundingOneCostLeavesTheOthersExact(t *testing.T) {
	result, err := planner.Solve(t.Context(), choices(t, "1.4142135623730951", "0"), planner.Options{Within: 2})
	require.NoError(t, err)
	require.Equal(t, planner.Solved, result.Status)
	require.Zero(t, result.Plan.Upper)
}

func TestAPrintedFloatLeavesRoomForLargeAnswers(t *testing.T) {
	estimator := ladders(map[string][]estimators.Answer{"a0": {between(60_000, 80_000)}, "a1": {between(1, 120_000)}})
	result, err := planner.Solve(t.Context(), choices(t, "1.4142135623730951", "1"), planner.Options{Estimator: estimator, Minimize: planner.UpperBound})
	require.NoError(t, err)
	require.True(t, result.Optimal)
	require.EqualValues(t, 80_000, result.Plan.Upper)
}
