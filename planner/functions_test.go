package planner_test

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/estimators/cache"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/planner"
)

func planFile(plan *planner.Plan) pddl.Source {
	var text strings.Builder
	for _, step := range plan.Steps {
		text.WriteString(step.Action + "\n")
	}
	return pddl.Source{Name: "plan", Data: []byte(text.String())}
}

func TestEstimatedFunctionsAgreeWithBruteForceOnTheTrueValues(t *testing.T) {
	requests := []planner.Options{
		{Anytime: true}, {FirstPlan: true}, {Within: 1.3}, {Minimize: planner.UpperBound}, {MaxCalls: []int64{-1, 4}}, {Concurrency: 4},
	}
	asked, _ := strconv.ParseUint(os.Getenv("PLANDEM_FUNCTION_SEEDS"), 10, 64)
	used, outcomes := map[string]int{}, map[string]int{}
	for seed := range cmp.Or(asked, 18) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			w := newTour(seed)
			domain, problem := w.sources(nil)
			task, err := planner.Parse(t.Context(), domain, problem)
			require.NoError(t, err)
			worlds := w.worlds(t)
			var optima []float64
			for _, world := range worlds {
				optima = append(optima, world.search(t, nil))
			}
			for _, options := range []planner.Options{{}, requests[seed%uint64(len(requests))]} {
				about := fmt.Sprintf("seed %d, %+v\n%s", seed, options, w)
				options.Estimator, options.Threads = w.estimator(), 1
				result, err := planner.Solve(t.Context(), task, options)
				require.NoError(t, err, about)
				requireTrueOfEachWorld(t, result, options, worlds, optima, about)
				if !w.isWide && options.MaxCalls == nil {
					requireComplete(t, result, options, optima[0], about)
				}
				for _, name := range usedTechniques(result) {
					used[name]++
				}
				outcomes[fmt.Sprint(result.Status, result.Optimal, w.isWide)]++
			}
		})
	}
	for _, name := range []string{"hopeful values", "intervals of values", "guessed values", "worst values"} {
		require.Positive(t, used[name], name)
	}
	for _, outcome := range []string{"solvedtrue false", "solvedtrue true", "solvedfalse true", "unsolvablefalse false"} {
		require.Positive(t, outcomes[outcome], outcomes)
	}
}

func requireTrueOfEachWorld(t *testing.T, result *planner.Result, options planner.Options, worlds []trueWorld, optima []float64, about string) {
	t.Helper()
	plan := result.Plan
	require.True(t, result.Status != planner.Solved || plan.Checked, about)
	require.True(t, !result.Optimal || plan.Checked, about)
	for i, world := range worlds {
		require.LessOrEqual(t, result.ProvenBound, optima[i], about)
		if plan == nil || !plan.Checked {
			continue
		}
		cost := world.search(t, plan.Steps)
		require.False(t, math.IsInf(cost, 1), "%v fails in world %d: %s", plan.Steps, i, about)
		require.True(t, plan.Lower <= cost && cost <= plan.Upper, "%v costs %v: %s", plan, cost, about)
		if result.Optimal && options.Minimize != planner.UpperBound {
			require.LessOrEqual(t, plan.Lower, optima[i], about)
		}
		if result.Status == planner.Solved && options.Within != 0 {
			require.LessOrEqual(t, cost, options.Within*optima[i]+1e-9, about)
		}
	}
}

// requireComplete holds where the last level is exact.
func requireComplete(t *testing.T, result *planner.Result, options planner.Options, optimum float64, about string) {
	t.Helper()
	if math.IsInf(optimum, 1) {
		require.Equal(t, planner.Unsolvable, result.Status, about)
		require.NotEmpty(t, result.Conflict, about)
		require.NotContains(t, fmt.Sprint(result.Conflict, result.Reason), ";", about)
		return
	}
	require.Equal(t, planner.Solved, result.Status, "%s: %s", result.Reason, about)
	if !options.FirstPlan && options.Within == 0 {
		require.True(t, result.Optimal, about)
		require.Equal(t, optimum, result.Plan.Lower, about)
	}
}

// deadlineTask has a direct way from a to c and a detour by b, with a deadline of 30.
func deadlineTask(t *testing.T, goal, metric string) *planner.Task {
	t.Helper()
	return parseTask(t, `(:predicates (at ?p) (road ?a ?b) (paid)) (:functions (total-cost) (clock) (wage) (travel ?from ?to))
		(:action drive :parameters (?a ?b) :precondition (and (at ?a) (road ?a ?b) (<= (+ (clock) (travel ?a ?b)) 30))
			:effect (and (not (at ?a)) (at ?b) (increase (clock) (travel ?a ?b)) (increase (total-cost) (travel ?a ?b))))
		(:action pay :parameters (?a) :precondition (at ?a) :effect (and (paid) (increase (total-cost) 1)))`,
		"(:objects a b c) (:init (at a) (road a b) (road b c) (road a c) (= (clock) 0) (= (wage) 7)) (:goal "+goal+") (:metric "+cmp.Or(metric, "minimize (total-cost)")+")")
}

// travelTimes says "at least 5" at level 1, and then the answer for the direct way or for a leg of the detour.
func travelTimes(direct, leg estimators.Answer, changes ...func(*estimators.Description)) estimators.Estimator {
	description := estimators.Description{Name: "traffic", Functions: []string{"travel"}, Levels: []estimators.Scope{estimators.PerAction, estimators.PerAction}}
	for _, change := range changes {
		change(&description)
	}
	return estimators.Func(description, 1, func(_ context.Context, request estimators.Request) (estimators.Answer, error) {
		switch {
		case request.Action == "pay":
			price := request.Cost * map[string]float64{"a": 9, "b": 2, "c": 7}[request.Args[0]]
			return between(price, price), nil
		case request.Level == 1:
			return estimators.Answer{Lower: 5}, nil
		case slices.Equal(request.Args, []string{"a", "c"}):
			return direct, nil
		}
		return leg, nil
	})
}

func solveWarned(t *testing.T, task *planner.Task, options planner.Options) (*planner.Result, string) {
	t.Helper()
	var warnings string
	options.OnWarning = func(warning pddl.Diagnostic) { warnings += warning.Message + "\n" }
	result, err := planner.Solve(t.Context(), task, options)
	require.NoError(t, err)
	return result, warnings
}

func TestAValueThatIsTooWideIsNamed(t *testing.T) {
	task := deadlineTask(t, "(at c)", "")
	result, warnings := solveWarned(t, task, planner.Options{Estimator: travelTimes(between(20, 35), between(12, 13))})
	require.Equal(t, planner.Solved, result.Status)
	require.False(t, result.Optimal)
	require.Equal(t, []float64{20, 24, 26}, []float64{result.ProvenBound, result.Plan.Lower, result.Plan.Upper})
	require.Equal(t, map[string]planner.Interval{"(travel a b)": {Lower: 12, Upper: 13}}, result.Plan.Values[0])
	require.Contains(t, warnings, "(travel a c), 20 to 35, are too wide")

	result, _ = solveWarned(t, task, planner.Options{Estimator: travelTimes(between(20, 35), between(12, 13)), Minimize: planner.UpperBound})
	require.True(t, result.Optimal)
	require.Equal(t, 26.0, result.Plan.Upper)

	result, _ = solveWarned(t, task, planner.Options{Estimator: travelTimes(between(20, 35), between(12, 16))})
	require.Equal(t, planner.NoPlan, result.Status)
	require.False(t, result.Plan.Checked)
	require.Contains(t, result.Reason, "(travel a c), 20 to 35, are too wide")
}

// The second leg is quick only for who comes late, and nobody can wait.
func TestTheLeastValueIsNotAlwaysTheHopefulOne(t *testing.T) {
	description := estimators.Description{Functions: []string{"travel"}, Levels: []estimators.Scope{estimators.PerAction, estimators.PerEdge}}
	estimator := estimators.Func(description, 1, func(_ context.Context, request estimators.Request) (estimators.Answer, error) {
		if request.Level == 1 {
			return estimators.Answer{Lower: 1}, nil
		}
		early, late := between(25, 25), between(2, 2)
		early.Given, late.Given = estimators.NewGiven("(< (clock) 10)"), estimators.NewGiven("(>= (clock) 10)")
		if request.Args[1] == "b" {
			return between(12, 12), nil
		} else if request.Args[0] == "b" {
			return late, nil
		}
		direct := between(20, 20)
		direct.Given = estimators.NewGiven()
		direct.Also = estimators.NewAlso(estimators.Volunteered{Args: []string{"b", "c"}, Answer: early})
		return direct, nil
	})
	result, _ := solveWarned(t, deadlineTask(t, "(at c)", ""), planner.Options{Estimator: estimator})
	require.True(t, result.Optimal)
	require.Equal(t, 14.0, result.Plan.Upper)
	require.Contains(t, usedTechniques(result), "intervals of values")
}

func TestGoalsThatTheValuesKeepApartAreNamed(t *testing.T) {
	task := deadlineTask(t, "(and (paid) (at c) (>= (clock) 27))", "")
	result, _ := solveWarned(t, task, planner.Options{Estimator: travelTimes(between(20, 26), between(12, 13))})
	require.Equal(t, planner.Unsolvable, result.Status)
	require.Equal(t, []string{"(>= (clock) 27)"}, result.Conflict)
}

func TestTheLeastUpperBoundOfValuesNeedNotBeTheLeastLowerOne(t *testing.T) {
	options := planner.Options{Estimator: travelTimes(between(10, 29), between(12, 13))}
	result, _ := solveWarned(t, deadlineTask(t, "(at c)", ""), options)
	require.True(t, result.Optimal)
	require.Len(t, result.Plan.Steps, 1)
	options.Minimize = planner.UpperBound
	result, _ = solveWarned(t, deadlineTask(t, "(at c)", ""), options)
	require.True(t, result.Optimal)
	require.Len(t, result.Plan.Steps, 2)
}

func TestAnUnknownValueIsAvoidedAndProvesNothing(t *testing.T) {
	leg := between(12, 12)
	leg.Data = `"way"`
	result, warnings := solveWarned(t, deadlineTask(t, "(at c)", ""), planner.Options{Estimator: travelTimes(estimators.Answer{Unknown: true}, leg), Attempts: 2})
	require.Equal(t, planner.Solved, result.Status)
	require.False(t, result.Optimal)
	require.Equal(t, []float64{5, 24}, []float64{result.ProvenBound, result.Plan.Upper})
	require.Equal(t, []int64{3, 4}, result.Calls)
	require.Equal(t, `"way"`, result.Plan.Checks[0].Data)
	require.Contains(t, warnings, `"unknown" for (travel a c)`)
}

func TestFunctionsAndPricedActionsMix(t *testing.T) {
	estimator := travelTimes(between(22, 22), between(12, 12), func(d *estimators.Description) { d.Actions = []string{"pay"} })
	result, warnings := solveWarned(t, deadlineTask(t, "(and (at c) (paid))", ""), planner.Options{Estimator: estimator})
	require.True(t, result.Optimal)
	require.Equal(t, planner.Step{Action: "(pay b)", Lower: 2, Upper: 2}, result.Plan.Steps[1])
	require.Equal(t, 26.0, result.Plan.Lower)
	require.Equal(t, "25", result.Plan.Cost)
	require.Empty(t, result.Plan.Values[1])
	require.Empty(t, warnings)
}

func TestALaterValueMayOverruleAnEarlierOne(t *testing.T) {
	task, options := deadlineTask(t, "(at c)", ""), planner.Options{Estimator: travelTimes(between(29, 29), between(1, 1))}
	_, err := planner.Solve(t.Context(), task, options)
	require.ErrorContains(t, err, "contradicts itself on (travel a b)")
	options.OnConflict = planner.TrustLater
	result, _ := solveWarned(t, task, options)
	require.True(t, result.Optimal)
	require.Equal(t, []float64{2, 2}, []float64{result.ProvenBound, result.Plan.Upper})
}

func TestMetricsOverEstimatedFunctions(t *testing.T) {
	options := planner.Options{Estimator: travelTimes(between(26, 26), between(12, 12))}
	for metric, want := range map[string]string{"minimize (clock)": "24", "maximize (- 100 (* 2 (total-cost)))": "52"} {
		result, _ := solveWarned(t, deadlineTask(t, "(at c)", metric), options)
		require.True(t, result.Optimal, metric)
		require.Equal(t, []string{want, want}, []string{result.Plan.Metric, result.MetricBound}, metric)
	}
	options.Anytime = true
	result, _ := solveWarned(t, deadlineTask(t, "(at c)", "minimize (* (clock) (clock))"), options)
	require.Equal(t, planner.Solved, result.Status)
	require.False(t, result.Optimal)
	require.Equal(t, "576", result.Plan.Metric)
}

func TestTheMetricMayReadAnEstimatedValue(t *testing.T) {
	description := estimators.Description{Functions: []string{"travel", "wage"}, Levels: []estimators.Scope{estimators.PerAction}}
	estimator := estimators.Func(description, 1, func(_ context.Context, request estimators.Request) (estimators.Answer, error) {
		value := map[string]float64{"wage": 2, "travelac": 26, "travelab": 12, "travelbc": 12}[request.Function+strings.Join(request.Args, "")]
		return between(value, value), nil
	})
	result, _ := solveWarned(t, deadlineTask(t, "(at c)", "minimize (+ (wage) (total-cost) (* (wage) (clock)))"), planner.Options{Estimator: estimator})
	require.True(t, result.Optimal)
	require.Equal(t, 72.0, result.Plan.Lower)
	require.Equal(t, []string{"74", "74"}, []string{result.Plan.Metric, result.MetricBound})

	_, err := planner.Solve(t.Context(), deadlineTask(t, "(at c)", "minimize (* (- (wage) 7) (clock))"), planner.Options{Estimator: estimator})
	require.ErrorContains(t, err, "the weight 0")
}

func TestValidateAndAStartPlanGoByTheEstimatedValues(t *testing.T) {
	task, options := deadlineTask(t, "(at c)", ""), planner.Options{Estimator: travelTimes(between(40, 40), between(12, 12))}
	direct := pddl.Source{Name: "plan", Data: []byte("(drive a c)\n")}
	_, err := planner.Validate(t.Context(), task, direct, options)
	require.ErrorContains(t, err, "step 1, (drive a c), cannot be applied")
	require.ErrorContains(t, err, "(travel a c) is 40")

	options.StartPlan = &direct
	result, warnings := solveWarned(t, task, options)
	require.True(t, result.Optimal)
	require.Contains(t, warnings, "is being repaired")

	plan, err := planner.Validate(t.Context(), task, planFile(result.Plan), planner.Options{Estimator: options.Estimator})
	require.NoError(t, err)
	require.Equal(t, result.Plan, plan)

	plan, err = planner.Validate(t.Context(), task, direct, planner.Options{Estimator: travelTimes(between(20, 35), between(12, 12))})
	require.NoError(t, err)
	require.False(t, plan.Checked)
}

func TestASecondRunFindsItsValuesInTheCache(t *testing.T) {
	for seed := range uint64(3) {
		w := newTour(seed)
		domain, problem := w.sources(nil)
		task, err := planner.Parse(t.Context(), domain, problem)
		require.NoError(t, err)
		stored, err := cache.Open(filepath.Join(t.TempDir(), "cache"), cache.Options{})
		require.NoError(t, err)
		options := planner.Options{Estimator: w.estimator(), Cache: stored, Threads: 1}
		first, _ := solveWarned(t, task, options)
		second, _ := solveWarned(t, task, options)
		require.NoError(t, stored.Close())
		require.Equal(t, []int64{0, 0}, second.Calls, seed)
		require.Equal(t, first.ProvenBound, second.ProvenBound, seed)
	}
}

func TestWhatCannotBeEstimatedIsRefusedByName(t *testing.T) {
	task, exact := deadlineTask(t, "(at c)", ""), between(12, 12)
	supplying := func(name string) estimators.Estimator {
		return travelTimes(exact, exact, func(d *estimators.Description) { d.Functions = []string{name} })
	}
	for want, estimator := range map[string]estimators.Estimator{
		"the function travell, which the domain does not have":  supplying("travell"),
		"the function clock, but the action drive changes it":   supplying("clock"),
		"function total-cost, but the action drive changes it":  supplying("total-cost"),
		"for (travel a c) at level 2: the bound -3 is negative": travelTimes(between(-3, -3), exact),
	} {
		_, err := planner.Solve(t.Context(), task, planner.Options{Estimator: estimator})
		require.ErrorAs(t, err, new(*planner.EstimatorError))
		require.ErrorContains(t, err, want)
		report, err := planner.Probe(t.Context(), task, estimator, planner.ProbeOptions{})
		require.NoError(t, err)
		require.Len(t, report.Findings, 1, want)
	}
	for _, algorithm := range []planner.Algorithm{planner.EIUCS, planner.Beauty, planner.ABeauty} {
		_, err := planner.Solve(t.Context(), task, planner.Options{Estimator: supplying("travel"), Algorithm: algorithm})
		require.ErrorAs(t, err, new(*planner.UsageError))
		require.ErrorContains(t, err, string(algorithm))
	}
}

func TestASuppliedFunctionNeedsNoValuesAndIsProbed(t *testing.T) {
	task, estimator := deadlineTask(t, "(at c)", ""), travelTimes(between(12, 12), between(12, 12))
	require.Contains(t, fmt.Sprint(task.Warnings()), "travel never has a value")
	require.NotContains(t, fmt.Sprint(task.WarningsWith(t.Context(), estimator)), "travel")
	report, err := planner.Probe(t.Context(), task, estimator, planner.ProbeOptions{})
	require.NoError(t, err)
	require.Empty(t, report.Findings)
	require.GreaterOrEqual(t, report.Calls[1], int64(3))
}
