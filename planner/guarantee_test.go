package planner_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/internal/table"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/planner"
)

func loadExample(t *testing.T, folder, problem string) *planner.Task {
	t.Helper()
	task, err := planner.Load(t.Context(), "../examples/"+folder+"/domain.pddl", "../examples/"+folder+"/"+problem+".pddl")
	require.NoError(t, err)
	return task
}

func TestGuaranteesOnThePapersExample(t *testing.T) {
	task := loadExample(t, "paper", "problem")
	estimates, err := table.Read("../examples/paper/estimates.csv")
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
