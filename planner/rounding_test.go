package planner_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/planner"
)

func TestCostsThatRoundingBlursAreNotCalledOptimal(t *testing.T) {
	result, err := planner.Solve(t.Context(), choices(t, "0.0000000000009", "0.0000000000001"), planner.Options{})
	require.NoError(t, err)
	require.NotNil(t, result.Plan)
	require.False(t, result.Optimal)
	require.Equal(t, planner.NoPlan, result.Status)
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
