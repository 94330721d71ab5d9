package planner_test

import (
	"context"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/planner"
)

// cellar has a fuse to mend by the light of one match.
func cellar(t *testing.T) *planner.Task {
	t.Helper()
	return parseTexts(t, `(define (domain cellar) (:predicates (match) (light) (mended)) (:functions (burns) (takes))
		(:durative-action strike :duration (= ?duration (burns)) :condition (at start (match))
			:effect (and (at start (not (match))) (at start (light)) (at end (not (light)))))
		(:durative-action mend :duration (= ?duration (takes)) :condition (over all (light)) :effect (at end (mended))))`,
		"(define (problem p) (:domain cellar) (:init (match)) (:goal (mended)))")
}

// byName says "at least 1" at level 1, and then answers by the function, whatever its arguments.
func byName(answers map[string]estimators.Answer) estimators.Estimator {
	description := estimators.Description{Name: "named", Levels: []estimators.Scope{estimators.PerAction, estimators.PerAction}}
	for name := range answers {
		description.Functions = append(description.Functions, name)
	}
	return estimators.Func(description, 1, func(_ context.Context, request estimators.Request) (estimators.Answer, error) {
		if request.Level == 1 {
			return estimators.Answer{Lower: 1}, nil
		}
		return answers[request.Function], nil
	})
}

func burning(burns, takes estimators.Answer) planner.Options {
	return planner.Options{Estimator: byName(map[string]estimators.Answer{"burns": burns, "takes": takes}), Threads: 1, Latency: new(time.Second)}
}

func TestAScheduleIsCheckedOnlyIfAStepMayEndEarly(t *testing.T) {
	result, _ := solveWarned(t, cellar(t), burning(between(5, 8), between(2, 4)))
	require.True(t, result.Optimal)
	require.ElementsMatch(t, []planner.StepTime{{Duration: 8}, {Duration: 4}}, result.Plan.Schedule)
	require.Equal(t, []float64{5, 5, 8, 8}, []float64{result.ProvenBound, result.Plan.Lower, result.Plan.Upper, result.Plan.Makespan})

	result, _ = solveWarned(t, cellar(t), burning(between(3, 8), between(4, 4)))
	require.Equal(t, planner.NoPlan, result.Status)
	require.False(t, result.Plan.Checked)
	require.Contains(t, result.Reason, "the bounds on (burns), 3 to 8, are too wide")

	result, _ = solveWarned(t, cellar(t), burning(between(3, 3), between(4, 5)))
	require.Equal(t, planner.Unsolvable, result.Status)
}

func TestAStepThatIsWrittenWithNoTimeMayStillTakeSome(t *testing.T) {
	estimator := estimators.Func(byName(map[string]estimators.Answer{"burns": {}, "takes": {}}).Describe(), 1,
		func(context.Context, estimators.Request) (estimators.Answer, error) { return between(0, 4), nil })
	plan, err := planner.Validate(t.Context(), cellar(t), pddl.Source{Data: []byte("0: (mend) [0]\n")}, planner.Options{Estimator: estimator})
	require.NoError(t, err)
	require.False(t, plan.Checked)
}

func TestValidateKeepsTheStartsOfAnEstimatedSchedule(t *testing.T) {
	validate := func(plan string) (*planner.Plan, error) {
		return planner.Validate(t.Context(), cellar(t), pddl.Source{Name: "plan", Data: []byte(plan)}, burning(between(5, 8), between(4, 4)))
	}
	for start, isChecked := range map[string]bool{"0": true, "1": true, "1.5": false} {
		plan, err := validate("0: (strike) [8]\n" + start + ": (mend)\n")
		require.NoError(t, err)
		require.Equal(t, isChecked, plan.Checked, start)
		require.Equal(t, 8.0, plan.Makespan)
	}
	for plan, fault := range map[string]string{
		"0: (strike) [8]\n5: (mend) [4]\n": "plan:2:4: step 2, (mend), cannot go on at 8: over all, (light) is false",
		"0: (strike) [9]\n0: (mend) [4]\n": "it lasts 9, but must last at most 8",
		"0: (strike) [8]\n0: (mend) [3]\n": "it lasts 3, but must last 4",
		"(strike)\n(mend)\n":               "this step has no time",
	} {
		_, err := validate(plan)
		require.ErrorContains(t, err, fault)
	}
}

// rover must recharge between its two drives, for as long as the first has drained it.
func rover(t *testing.T) *planner.Task {
	t.Helper()
	return parseTexts(t, `(define (domain rover) (:predicates (at ?p) (road ?a ?b) (dock ?p)) (:functions (battery) (travel ?a ?b) (drain ?a ?b))
		(:durative-action drive :parameters (?a ?b) :duration (= ?duration (/ (travel ?a ?b) 3))
			:condition (and (at start (at ?a)) (over all (road ?a ?b)) (at start (>= (battery) (drain ?a ?b))))
			:effect (and (at start (not (at ?a))) (at end (at ?b)) (at end (decrease (battery) (drain ?a ?b)))))
		(:durative-action charge :parameters (?p) :duration (= ?duration (/ (- 10 (battery)) 2))
			:condition (and (over all (at ?p)) (at start (dock ?p))) :effect (at end (increase (battery) (* 2 ?duration)))))`,
		"(define (problem p) (:domain rover) (:objects a b c) (:init (at a) (road a b) (road b c) (dock b) (= (battery) 10)) (:goal (at c)))")
}

func roving() planner.Options {
	estimator := byName(map[string]estimators.Answer{"travel": between(20, 20), "drain": between(6, 6)})
	return planner.Options{Estimator: estimator, Threads: 1, Latency: new(time.Second)}
}

func TestABatteryThatEstimatesDrainSetsADuration(t *testing.T) {
	for _, start := range []string{"", "(drive a b)\n(charge b)\n(drive b c)\n", "0: (drive a b) [1]\n2: (drive b c) [1]\n"} {
		options := roving()
		if start != "" {
			options.StartPlan = &pddl.Source{Name: "start", Data: []byte(start)}
		}
		result, _ := solveWarned(t, rover(t), options)
		require.True(t, result.Optimal, start)
		require.Equal(t, []planner.StepTime{{Duration: 6.666666}, {Start: 6.667666, Duration: 3}, {Start: 9.668666, Duration: 6.666666}}, result.Plan.Schedule)
		require.Equal(t, planner.Interval{Lower: 6, Upper: 6}, result.Plan.Values[2]["(drain b c)"])
		require.False(t, slices.ContainsFunc(result.Techniques, func(use planner.Technique) bool { return use.Used == (use.Why != "") }))
	}
}

func TestASessionAdvancesByEstimatedDurations(t *testing.T) {
	session := newSession(t, rover(t), roving())
	solveAgain(t, session)
	require.ErrorContains(t, session.Advance(t.Context(), "(drive b c)"), "(at b) is false")
	require.NoError(t, session.Advance(t.Context(), "(drive a b)"))
	problem, err := session.Problem(t.Context())
	require.NoError(t, err)
	require.Contains(t, problem, "(= (battery) 4)")
	rest := solveAgain(t, session)
	require.True(t, rest.Optimal)
	require.False(t, hasSearched(rest))
	require.Equal(t, 9.667666, rest.Plan.Makespan)
}

func TestABudgetLeavesAScheduleUnchecked(t *testing.T) {
	options := roving()
	options.MaxCalls = []int64{-1, 2}
	result, _ := solveWarned(t, rover(t), options)
	require.Equal(t, planner.NoPlan, result.Status)
	require.Equal(t, int64(2), result.Calls[1])
	require.False(t, result.Plan != nil && result.Plan.Checked)
}

// A door that is shut at first makes the way long, and another robot can open it.
func TestAnEdgeLevelSeesTheStateAtAStepsStart(t *testing.T) {
	task := parseTexts(t, `(define (domain door) (:predicates (open) (here) (there)) (:functions (travel))
		(:durative-action unlock :duration (= ?duration 2) :condition (at start (not (open))) :effect (at end (open)))
		(:durative-action go :duration (= ?duration (travel)) :condition (at start (here))
			:effect (and (at start (not (here))) (at end (there)))))`,
		"(define (problem p) (:domain door) (:init (here)) (:goal (there)))")
	for _, hasGiven := range []bool{true, false} {
		description := estimators.Description{Name: "door", Functions: []string{"travel"}, Levels: []estimators.Scope{estimators.PerEdge}}
		estimator := estimators.Func(description, 1, func(_ context.Context, request estimators.Request) (estimators.Answer, error) {
			answer, literal := between(10, 10), "(not (open))"
			if slices.Contains(request.State, "(open)") {
				answer, literal = between(3, 3), "(open)"
			}
			if hasGiven {
				answer.Given = estimators.NewGiven(literal)
			}
			return answer, nil
		})
		result, _ := solveWarned(t, task, planner.Options{Estimator: estimator, Threads: 1})
		require.True(t, result.Optimal)
		require.Equal(t, []planner.StepTime{{Duration: 2}, {Start: 2.001, Duration: 3}}, result.Plan.Schedule)

		report, err := planner.Probe(t.Context(), task, estimator, planner.ProbeOptions{})
		require.NoError(t, err)
		require.Empty(t, report.Findings)
		require.Positive(t, report.Calls[0])
	}
}

func TestAnEstimatorOfActionsIsPointedToFunctionsInATaskWithTime(t *testing.T) {
	description := estimators.Description{Name: "prices", Levels: []estimators.Scope{estimators.PerAction}}
	options := planner.Options{Estimator: estimators.Func(description, 1, func(context.Context, estimators.Request) (estimators.Answer, error) {
		return between(1, 1), nil
	})}
	_, err := planner.Solve(t.Context(), cellar(t), options)
	require.ErrorContains(t, err, `list that under "functions"`)
	_, err = planner.Validate(t.Context(), cellar(t), pddl.Source{Data: []byte("0: (strike) [1]\n")}, options)
	require.ErrorContains(t, err, `list that under "functions"`)
}
