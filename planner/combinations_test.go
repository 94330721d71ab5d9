package planner_test

import (
	"context"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/planner"
)

// solveOrHang takes a tiny task that is not done in time for an endless loop.
func solveOrHang(t *testing.T, task *planner.Task, options planner.Options) *planner.Result {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	result, err := planner.Solve(ctx, task, options)
	require.NoError(t, err)
	require.NoError(t, ctx.Err(), "the run does not end")
	return result
}

func TestARunEndsWhenItsFirstLevelRunsOut(t *testing.T) {
	forFleets(t, 5, func(t *testing.T, f *fleet) {
		for _, calls := range []int64{0, 4} {
			for _, options := range []planner.Options{{}, {Anytime: true}, {FirstPlan: true}} {
				options.Estimator, options.MaxCalls = f.strict(), []int64{calls}
				result := solveOrHang(t, f.task, options)
				require.LessOrEqual(t, slices.Max(result.Calls), calls)
				f.requireHonest(t, result, fmt.Sprint(calls))
			}
		}
	})
}

func TestIgnoresWorksWithoutGiven(t *testing.T) {
	forFleets(t, 12, func(t *testing.T, f *fleet) {
		if f.seed%3 == 0 {
			return
		}
		estimator := estimators.Func(f.Description, 1, func(_ context.Context, r estimators.Request) (estimators.Answer, error) {
			answer := f.answer(r)
			answer.Given = estimators.Given{}
			return answer, nil
		})
		result := solveOrHang(t, f.task, planner.Options{Estimator: estimator})
		require.LessOrEqual(t, result.ProvenBound, fixed.ToFloat(f.optimum(false)))
		require.Equal(t, f.optimum(false) != nil, result.Optimal)
	})
}

func TestAnAnswerAboutOneVanIsTakenForItsTwin(t *testing.T) {
	task := parseTask(t, `(:predicates (done)) (:action go :parameters (?v) :effect (done))`, "(:objects v0 v1) (:goal (done))")
	description := estimators.Description{Levels: []estimators.Scope{estimators.PerEdge}, Ignores: map[string][]string{"go": {"?v"}}}
	estimator := estimators.Func(description, 1, func(context.Context, estimators.Request) (estimators.Answer, error) { return between(5, 5), nil })
	result := solveOrHang(t, task, planner.Options{Estimator: estimator, Heuristic: planner.HMax})
	require.True(t, result.Optimal && result.ProvenBound == 5)
	require.Equal(t, []int64{1}, result.Calls)
}

func TestAnAnswerThatTellsTwinsApartEndsSymmetryBeforeAnyProof(t *testing.T) {
	const domain = `(:predicates (out ?v) (done))
		(:action start :parameters (?v) :effect (out ?v))
		(:action finish :parameters (?v) :effect (done))`
	task := parseTask(t, domain, "(:objects v0 v1 v2 v3) (:goal (done))")
	description := estimators.Description{
		Levels: []estimators.Scope{estimators.PerEdge, estimators.PerEdge}, Actions: []string{"finish"}, Ignores: map[string][]string{"finish": {"?v"}},
	}
	for _, quick := range []string{"(out v0)", "(out v1)", "(out v2)", "(out v3)"} {
		for _, slow := range []estimators.Answer{between(50, 50), {Infeasible: true}} {
			estimator := estimators.Func(description, 1, func(_ context.Context, r estimators.Request) (estimators.Answer, error) {
				answer, literal := slow, "(not "+quick+")"
				if !slices.Contains(r.State, "(out "+r.Args[0]+")") { // the first answer is the same for all
					return estimators.Answer{Infeasible: true, Given: estimators.NewGiven("(not (out ?v))")}, nil
				} else if slices.Contains(r.State, quick) {
					answer, literal = between(20, 20), quick
				}
				answer.Given = estimators.NewGiven("(out ?v)", literal)
				return answer, nil
			})
			result := solveOrHang(t, task, planner.Options{Estimator: estimator})
			require.True(t, result.Optimal, quick)
			require.Equal(t, []float64{21, 21}, []float64{result.Plan.Lower, result.ProvenBound}, quick)
		}
	}
}

func TestNoProofOutlivesAnOverruledAnswerWhenItsWaveFails(t *testing.T) {
	const domain = `(:predicates (half) (done))
		(:action a :effect (half)) (:action b :precondition (half) :effect (done))`
	description := estimators.Description{Levels: []estimators.Scope{estimators.PerAction, estimators.PerAction}}
	estimator := estimators.Func(description, 1, func(_ context.Context, r estimators.Request) (estimators.Answer, error) {
		if r.Level == 1 {
			return between(10, 11), nil
		} else if r.Action == "a" {
			return between(1, 1), nil
		}
		return between(-1, -1), nil
	})
	options := planner.Options{Algorithm: planner.LazySP, Estimator: estimator, OnConflict: planner.TrustLater}
	result, err := planner.Solve(t.Context(), parseTask(t, domain, "(:goal (done))"), options)
	require.ErrorContains(t, err, "negative")
	require.EqualValues(t, 1, result.Conflicts)
	require.LessOrEqual(t, result.ProvenBound, 11.0)
}

func TestAStepThatIsInfeasibleForItsTwinIsInNoPlan(t *testing.T) {
	const domain = `(:predicates (done)) (:action go :parameters (?v) :effect (done)) (:action walk :effect (done))`
	task := parseTask(t, domain, "(:objects v0 v1) (:goal (done))")
	description := estimators.Description{Levels: []estimators.Scope{estimators.PerAction, estimators.PerEdge}, Ignores: map[string][]string{"go": {"?v"}}}
	estimator := estimators.Func(description, 1, func(_ context.Context, r estimators.Request) (estimators.Answer, error) {
		if r.Action == "walk" {
			return between(20, 20), nil
		}
		answer := between(5, 6)
		answer.Infeasible = r.Level == 2
		return answer, nil
	})
	for _, options := range everyAlgorithm(0) {
		options.Estimator, options.OnPlan = estimator, func(found *planner.Result) {
			require.True(t, found.Calls[1] == 0 || found.Plan.Steps[0].Action == "(walk)", options.Algorithm)
		}
		require.Equal(t, 20.0, solveOrHang(t, task, options).Plan.Lower)
	}
}
