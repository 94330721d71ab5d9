package planner_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/planner"
)

// hesitant is a fleet's estimator that needs up to three attempts for an answer.
func (f *fleet) hesitant(hasGivens bool) estimators.Estimator {
	asked, description := map[string]bool{}, f.Description
	if !hasGivens { // only a given says that an answer is about the van's own load
		description.Ignores = nil
	}
	return estimators.Func(description, 1, func(_ context.Context, request estimators.Request) (estimators.Answer, error) {
		key := fmt.Sprintf("%#v", request)
		if asked[key] || request.Retry > 2 {
			return estimators.Answer{}, fmt.Errorf("asked too often: %s", key)
		}
		asked[key] = true
		if request.Retry < f.roll(3, request.String()) {
			return estimators.Answer{Unknown: true}, nil
		}
		answer := f.answer(request)
		if !hasGivens {
			answer.Given = estimators.Given{}
		}
		return answer, nil
	})
}

func TestUnknownStepsBoundTheOptimumAndAreInNoCheckedPlan(t *testing.T) {
	outcomes := map[string]int{}
	forFleets(t, 50, func(t *testing.T, f *fleet) {
		f.samples = true
		hopeful, hopefulUpper := f.least(false), f.least(true)
		f.avoids = true
		checkable, safest := f.least(false), f.least(true)
		for i, options := range append(f.everyObjective(), planner.Options{FirstPlan: true}, planner.Options{Concurrency: 8}) {
			if f.roll(3, fmt.Sprint(i)) > 0 {
				continue
			}
			if options.Estimator = f.hesitant(f.seed%5 != 0); f.seed%4 == 3 {
				options.Estimator = f.talkative()
			}
			about := fmt.Sprint(i, options.Algorithm)
			result, err := planner.Solve(t.Context(), f.task, options)
			require.NoError(t, err, about)
			outcomes[fmt.Sprint(result.Status, " ", result.Optimal)]++
			require.Equal(t, hopeful == nil, result.Status == planner.Unsolvable, about)
			require.LessOrEqual(t, result.ProvenBound, fixed.ToFloat(hopeful), about)
			if options.FirstPlan && result.Status == planner.Solved { // an earlier level's upper bound may have checked a step
				require.False(t, slices.ContainsFunc(result.Plan.Checks, func(check planner.StepCheck) bool { return check.Unknown }), about)
				continue
			}
			if checkable == nil {
				require.False(t, result.Optimal || result.Status == planner.Solved, about)
				require.True(t, result.Plan == nil || !result.Plan.Checked, about)
				continue
			}
			require.True(t, result.Status == planner.Solved && result.Plan.Checked, about)
			require.Equal(t, fixed.ToFloat(hopeful), result.ProvenBound, about)
			lower, upper := f.weigh(t, result.Plan)
			require.NotNil(t, lower, "%s: %+v", about, result.Plan)
			if options.Minimize == planner.UpperBound {
				require.Equal(t, safest.String(), upper.String(), about)
				require.Equal(t, safest.Cmp(hopefulUpper) == 0, result.Optimal, about)
				outcomes[fmt.Sprint("upper ", result.Optimal)]++
				continue
			}
			require.Equal(t, checkable.String(), lower.String(), about)
			require.Equal(t, checkable.Cmp(hopeful) == 0, result.Optimal, about)
		}
	})
	for _, outcome := range []string{"solved true", "solved false", "no_plan false", "upper true", "upper false"} {
		require.Positive(t, outcomes[outcome], outcome)
	}
}

func TestAnUnknownIsNeitherCachedNorAProofOfAnything(t *testing.T) {
	task, options := triangle(t), planner.Options{Cache: openCache(t), Attempts: 2}
	options.Estimator = roadLadder(estimators.PerAction, func(_ string, request estimators.Request) estimators.Answer {
		if request.Retry < 2 {
			return estimators.Answer{Unknown: true, Lower: 1.5}
		}
		return estimators.Answer{Upper: 5, HasUpper: true}
	})
	result, err := planner.Solve(t.Context(), task, options)
	require.NoError(t, err)
	require.Equal(t, planner.NoPlan, result.Status)
	require.Contains(t, result.Reason, `"unknown", such as (move a c)`)
	require.Equal(t, []planner.StepCheck{{Level: 2, Unknown: true}}, result.Plan.Checks)
	require.Equal(t, 1.5, result.ProvenBound)

	validated, err := planner.Validate(t.Context(), task, pddl.Source{Data: []byte("(move a c)\n")}, options)
	require.NoError(t, err)
	require.True(t, validated.Checks[0].Unknown && !validated.Checked)

	options.Attempts = 0
	result, err = planner.Solve(t.Context(), task, options)
	require.NoError(t, err)
	require.True(t, result.Optimal && result.Plan.Checked)
	require.Equal(t, planner.Step{Action: "(move a c)", Lower: 1.5, Upper: 5}, result.Plan.Steps[0])
}

func TestAVolunteeredAnswerDecidesAnUnknownStep(t *testing.T) {
	for _, scope := range []estimators.Scope{estimators.PerAction, estimators.PerEdge} {
		for _, given := range []estimators.Given{{}, estimators.NewGiven()} {
			estimator := roadLadder(scope, func(road string, _ estimators.Request) estimators.Answer {
				if road == "ac" {
					return estimators.Answer{Unknown: true, Given: given}
				}
				direct, answer := between(4, 4), between(3, 3)
				direct.Given = estimators.NewGiven()
				answer.Also = estimators.NewAlso(estimators.Volunteered{Args: []string{"a", "c"}, Answer: direct})
				return answer
			})
			result, err := planner.Solve(t.Context(), triangle(t), planner.Options{Estimator: estimator})
			require.NoError(t, err)
			require.True(t, result.Optimal)
			require.Equal(t, []float64{4, 4}, []float64{result.Plan.Upper, result.ProvenBound})
		}
	}
}

func solveTriangle(t *testing.T, options planner.Options) (result *planner.Result, warnings string) {
	t.Helper()
	options.OnWarning = func(warning pddl.Diagnostic) { warnings += warning.Message + "\n" }
	result, err := planner.Solve(t.Context(), triangle(t), options)
	require.NoError(t, err)
	return result, warnings
}

func TestAnInfiniteUpperBoundInGoLeavesALowerBoundOf0(t *testing.T) {
	result, warnings := solveTriangle(t, planner.Options{Estimator: roadLadder(estimators.PerAction, func(string, estimators.Request) estimators.Answer {
		return estimators.Answer{Upper: math.Inf(1), HasUpper: true}
	})})
	require.True(t, result.Plan.Checked && result.Optimal, "at least 0 is an answer")
	require.Empty(t, warnings)
}

func TestAnUnknownLeavesAnEarlierUpperBound(t *testing.T) {
	for _, nested := range []bool{false, true} {
		for _, scope := range []estimators.Scope{estimators.PerAction, estimators.PerEdge} {
			description := estimators.Description{Name: "roads", Actions: []string{"move"}, Levels: []estimators.Scope{scope, scope}, Nested: nested}
			estimator := estimators.Func(description, 1, func(_ context.Context, request estimators.Request) (estimators.Answer, error) {
				if request.Level == 1 {
					return between(1, 9), nil
				}
				return estimators.Answer{Unknown: true, Lower: 2}, nil
			})
			result, _ := solveTriangle(t, planner.Options{Estimator: estimator})
			require.True(t, result.Status == planner.Solved && result.Optimal)
			require.Equal(t, []planner.Step{{Action: "(move a c)", Lower: 2, Upper: 9}}, result.Plan.Steps)
			require.Equal(t, []planner.StepCheck{{Level: 2, Checked: true}}, result.Plan.Checks)
		}
	}
}

func TestTheLeastUpperBoundIsOptimalUnlessAnUnknownStepCouldBeatIt(t *testing.T) {
	// The way through b costs at most 6.0000002, which the search rounds up.
	for lower, isOptimal := range map[float64]bool{1000: true, 6.0000002: true, 6.0000001: false, 5: false, 0: false} {
		estimator := roadLadder(estimators.PerAction, func(road string, _ estimators.Request) estimators.Answer {
			if road == "ac" {
				return estimators.Answer{Unknown: true, Lower: lower}
			}
			return between(0, 3.0000001)
		})
		result, warnings := solveTriangle(t, planner.Options{Estimator: estimator, Minimize: planner.UpperBound})
		require.Equal(t, planner.Solved, result.Status, lower)
		require.Equal(t, isOptimal, result.Optimal, lower)
		require.Equal(t, !isOptimal, strings.Contains(warnings, "a better plan may exist"), lower)
	}
}

func TestAnOptimumOfGuessesAloneGetsAWarning(t *testing.T) {
	for lower, warns := range map[float64]bool{0: true, 1: false} {
		description := estimators.Description{Name: "model", Actions: []string{"move"}, Levels: []estimators.Scope{estimators.PerAction}}
		_, warnings := solveTriangle(t, planner.Options{Estimator: estimators.Func(description, 1, func(context.Context, estimators.Request) (estimators.Answer, error) {
			return estimators.Answer{Lower: lower, Guess: 4, HasGuess: true}, nil
		})})
		require.Equal(t, warns, strings.Contains(warnings, "only a guess, which is no bound, for 1 step"), warnings)
	}
}
