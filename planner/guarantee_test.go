package planner_test

import (
	"context"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/estimators"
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

func TestWithinFindsAPlanAgainAfterItsBestProvesInfeasible(t *testing.T) {
	const domain = `(define (domain d) (:predicates (done)) (:action sure :effect (done)) (:action closed :effect (done)))`
	const problem = `(define (problem p) (:domain d) (:goal (done)))`
	task, err := planner.Parse(t.Context(), pddl.Source{Data: []byte(domain)}, pddl.Source{Data: []byte(problem)})
	require.NoError(t, err)
	between := func(lower, upper float64) estimators.Answer {
		return estimators.Answer{Lower: lower, Upper: upper, HasUpper: true}
	}
	// Level 2 makes "closed" displace "sure", and level 3 removes it.
	ladders := map[string][]estimators.Answer{
		"sure":   {between(1, 30), {Lower: 10, Upper: 30, HasUpper: true, Final: true}},
		"closed": {between(2, 40), between(8, 15), {Infeasible: true}},
	}
	description := estimators.Description{Levels: slices.Repeat([]estimators.Scope{estimators.PerAction}, 3)}
	estimator := estimators.Func(description, 1, func(_ context.Context, request estimators.Request) (estimators.Answer, error) {
		return ladders[request.Action][request.Level-1], nil
	})
	for _, algorithm := range guaranteeAlgorithms {
		result, err := planner.Solve(t.Context(), task, planner.Options{Algorithm: algorithm, Within: 1.2, Estimator: estimator})
		require.NoError(t, err)
		require.NotNil(t, result.Plan, "%s: %s", algorithm, result.Reason)
		require.Equal(t, 3.0, result.Ratio(), algorithm)
	}
}

func TestExactlyPricedActionsGiveAnUpperBoundThatTheEstimatorLacks(t *testing.T) {
	const domain = `(define (domain d) (:predicates (done)) (:action walk :effect (done)) (:action drive :effect (done)))`
	const problem = `(define (problem p) (:domain d) (:goal (done)))`
	task, err := planner.Parse(t.Context(), pddl.Source{Data: []byte(domain)}, pddl.Source{Data: []byte(problem)})
	require.NoError(t, err)
	description := estimators.Description{Levels: []estimators.Scope{estimators.PerAction}, Actions: []string{"drive"}}
	estimator := estimators.Func(description, 1, func(context.Context, estimators.Request) (estimators.Answer, error) {
		return estimators.Answer{Lower: 0.5}, nil
	})
	for _, algorithm := range append(guaranteeAlgorithms, planner.Beast) {
		result, err := planner.Solve(t.Context(), task, planner.Options{Algorithm: algorithm, Minimize: planner.UpperBound, Estimator: estimator})
		require.NoError(t, err, algorithm)
		require.Equal(t, []planner.Step{{Action: "(walk)", Lower: 1, Upper: 1}}, result.Plan.Steps)
		require.Equal(t, 2.0, result.Ratio())
	}
}
