package planner_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/planner"
)

// requireHonest checks what a run that was cut short says of its plan.
func (f *fleet) requireHonest(t *testing.T, result *planner.Result, about string) {
	t.Helper()
	require.LessOrEqual(t, result.ProvenBound, fixed.ToFloat(f.optimum(false)), about)
	if result.Plan == nil {
		require.NotEqual(t, planner.Solved, result.Status, about)
		return
	}
	lower, _ := f.weigh(t, result.Plan)
	require.True(t, lower != nil || !result.Plan.Checked, "%s: a checked plan cannot be carried out", about)
	require.True(t, result.Plan.Checked || result.Status != planner.Solved, about)
	require.Equal(t, result.Plan.Checked, !slices.ContainsFunc(result.Plan.Checks, func(c planner.StepCheck) bool { return !c.Checked }), about)
	require.True(t, !result.Optimal || lower.Cmp(f.optimum(false)) == 0, about)
}

func TestNoBudgetOrFaultHandsOverAnInfeasiblePlanAsChecked(t *testing.T) {
	checked, unchecked := 0, 0
	forFleets(t, 20, func(t *testing.T, f *fleet) {
		for _, point := range []int64{0, 1, 2, 3, 5, 8, 13, 21} {
			for _, options := range everyAlgorithm(f.seed)[:6] {
				about := fmt.Sprint(options.Algorithm, " cut at ", point)
				budgeted := options
				budgeted.Estimator, budgeted.MaxCalls = f.strict(), append([]int64{-1, -1}[:len(f.Levels)-1], point)
				result, err := planner.Solve(t.Context(), f.task, budgeted)
				require.NoError(t, err, about)
				require.LessOrEqual(t, result.Calls[len(f.Levels)-1], point)
				if f.requireHonest(t, result, about); result.Plan != nil && result.Plan.Checked {
					checked++
				} else if result.Plan != nil {
					unchecked++
				}
				left := point
				options.Estimator = estimators.Func(f.Description, 1, func(_ context.Context, r estimators.Request) (estimators.Answer, error) {
					if left--; left < 0 {
						return estimators.Answer{}, errors.New("quota")
					}
					return f.answer(r), nil
				})
				result, _ = planner.Solve(t.Context(), f.task, options)
				f.requireHonest(t, result, about)
			}
		}
	})
	require.True(t, checked > 0 && unchecked > 0)
}

// lowerOnly promises no step's existence, so a plan is checked only by its last level.
func lowerOnly() estimators.Estimator {
	description := estimators.Description{Levels: []estimators.Scope{estimators.PerAction, estimators.PerEdge}}
	return estimators.Func(description, 1, func(_ context.Context, r estimators.Request) (estimators.Answer, error) {
		return estimators.Answer{Lower: r.Cost * float64(r.Level)}, nil
	})
}

func TestABudgetKeepsEnoughBackToCheckAPlan(t *testing.T) {
	task := loadExample(t, "lift", "three-people")
	for _, options := range everyAlgorithm(0) {
		for _, budget := range []planner.Options{{MaxCalls: []int64{-1, 40}}, {Price: []float64{0, 0.1}, MaxSpend: new(4.0)}} {
			options.Estimator, options.MaxCalls, options.Price, options.MaxSpend = lowerOnly(), budget.MaxCalls, budget.Price, budget.MaxSpend
			result, err := planner.Solve(t.Context(), task, options)
			require.NoError(t, err)
			require.True(t, result.Plan.Checked && !result.Optimal && result.Status == planner.NoPlan, options.Algorithm)
			require.True(t, result.Calls[1] <= 40 && result.Spent <= 4+1e-9)
		}
	}
}

func TestAnytimeIsContentWithACheckedPlanAtALimit(t *testing.T) {
	var costs []float64
	result, err := planner.Solve(t.Context(), loadExample(t, "lift", "three-people"), planner.Options{
		Anytime: true, Estimator: lowerOnly(), MaxCalls: []int64{-1, 60},
		OnPlan: func(found *planner.Result) {
			require.True(t, found.Plan.Checked)
			costs = append(costs, found.Plan.Lower)
		},
	})
	require.NoError(t, err)
	require.True(t, result.Status == planner.Solved && !result.Optimal && result.ProvenBound > 0)
	require.Equal(t, result.Plan.Lower, costs[len(costs)-1])
	require.Equal(t, result.Plan.Lower, slices.Min(costs))
}

func TestFirstPlanStopsAtACheckedPlan(t *testing.T) {
	forFleets(t, 20, func(t *testing.T, f *fleet) {
		result, err := planner.Solve(t.Context(), f.task, planner.Options{FirstPlan: true, Estimator: f.strict()})
		require.NoError(t, err)
		f.requireHonest(t, result, "")
		require.Equal(t, f.optimum(false) != nil, result.Status == planner.Solved)
	})
}

func TestAStartPlanIsKeptIfItFitsAndRepairedIfNot(t *testing.T) {
	const detour = "(drive v0 p0 p1) (drive v0 p1 p0) (drive v0 p0 p2)"
	f := newFleet(t, 0)
	for start, kept := range map[string]bool{detour + "(drive v0 p2 p3)": true, detour: false, detour + "(fly v0 p9)": false} {
		result, err := planner.Solve(t.Context(), f.task, planner.Options{FirstPlan: true, Threads: 4, StartPlan: &pddl.Source{Data: []byte(start)}})
		require.NoError(t, err)
		require.Equal(t, planner.Solved, result.Status)
		f.weigh(t, result.Plan)
		require.True(t, !kept || len(result.Plan.Steps) == 4)
		require.Equal(t, "(drive v0 p0 p1)", result.Plan.Steps[0].Action)
	}
}

func TestAMissingTaskIsNamed(t *testing.T) {
	for _, task := range []*planner.Task{nil, {}} {
		result, solveErr := planner.Solve(t.Context(), task, planner.Options{})
		_, validateErr := planner.Validate(t.Context(), task, pddl.Source{}, planner.Options{})
		_, _, groundErr := planner.Ground(t.Context(), task)
		require.Equal(t, planner.Failed, result.Status)
		for _, err := range []error{solveErr, validateErr, groundErr} {
			require.ErrorAs(t, err, new(*planner.UsageError))
			require.ErrorContains(t, err, "needs a Task from Load or Parse")
		}
	}
}
