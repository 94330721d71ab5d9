package planner_test

import (
	"context"
	"fmt"
	"math"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/planner"
)

// hotFrom is the temperature from which a kiln's jobs give off another heat.
const hotFrom = 14

// kilnTask has a job for each band, within which the temperature must end when it is fired.
func kilnTask(t *testing.T, bands ...[2]int) *planner.Task {
	t.Helper()
	var objects, init, goal string
	for job, band := range bands {
		objects += fmt.Sprint(" j", job)
		init += fmt.Sprintf("(= (least j%[1]d) %d) (= (most j%[1]d) %[3]d)", job, band[0], band[1])
		goal += fmt.Sprintf("(done j%d)", job)
	}
	return parseTask(t, `(:predicates (done ?j)) (:functions (total-cost) (temp) (least ?j) (most ?j) (heat ?j))
		(:action fire :parameters (?j) :precondition (and (not (done ?j)) (>= (+ (temp) (heat ?j)) (least ?j)) (<= (+ (temp) (heat ?j)) (most ?j)))
			:effect (and (done ?j) (increase (temp) (heat ?j)) (increase (total-cost) (heat ?j))))
		(:action vent :precondition (>= (temp) 5) :effect (and (decrease (temp) 5) (increase (total-cost) 2)))
		(:action burn :precondition (<= (temp) 30) :effect (and (increase (temp) 4) (increase (total-cost) 5)))`,
		"(:objects"+objects+") (:init (= (temp) 8)"+init+") (:goal (and "+goal+")) (:metric minimize (total-cost))")
}

// heats says "at least 1" at level 1. It claims that its answers for a hot kiln hold from some temperature on.
func heats(claimed int, heat func(job int, isHot bool) estimators.Answer) estimators.Estimator {
	description := estimators.Description{
		Functions: []string{"heat"}, Levels: []estimators.Scope{estimators.PerAction, estimators.PerEdge}, Latency: []time.Duration{0, time.Second},
	}
	return estimators.Func(description, 1, func(_ context.Context, request estimators.Request) (estimators.Answer, error) {
		if request.Level == 1 {
			return estimators.Answer{Lower: 1}, nil
		}
		job, err := strconv.Atoi(request.Args[0][1:])
		isHot := request.Values["(temp)"] >= hotFrom
		answer := heat(job, isHot)
		answer.Given = estimators.NewGiven(fmt.Sprintf("(< (temp) %d)", hotFrom))
		if isHot {
			answer.Given = estimators.NewGiven(fmt.Sprintf("(>= (temp) %d)", claimed))
		}
		return answer, err
	})
}

func exactHeat(job int, isHot bool) estimators.Answer {
	heat := float64(2 + job*5%7)
	if isHot {
		heat = float64(3 + job*3%5)
	}
	return between(heat, heat)
}

func TestAnUncheckedPlanHasBoundsThatAgreeAndNoRatio(t *testing.T) {
	task := kilnTask(t, [2]int{20, 24}, [2]int{9, 13}, [2]int{15, 19})
	result, _ := solveWarned(t, task, planner.Options{Estimator: heats(hotFrom, exactHeat), MaxCalls: []int64{-1, 0}})
	plan := result.Plan
	require.False(t, plan.Checked)
	var sum planner.Interval
	for _, step := range plan.Steps {
		sum.Lower += step.Lower
		sum.Upper += step.Upper
	}
	require.Equal(t, sum, planner.Interval{Lower: plan.Lower, Upper: plan.Upper})
	require.Less(t, plan.Upper, math.Inf(1))
	require.GreaterOrEqual(t, plan.Lower, result.ProvenBound)
	require.Equal(t, []string{fmt.Sprint(plan.Lower), fmt.Sprint(plan.Lower)}, []string{plan.Cost, plan.Metric})
	require.Equal(t, math.Inf(1), result.Ratio())
}

// The first job leaves the kiln at 13 or 14, and the second fits whether that is hot or not.
func TestACheckedPlanMayStraddleTheCasesOfAValue(t *testing.T) {
	task := kilnTask(t, [2]int{13, 14}, [2]int{19, 22}, [2]int{22, 28})
	estimator := heats(hotFrom, func(job int, isHot bool) estimators.Answer {
		if isHot {
			return [...]estimators.Answer{{Infeasible: true}, between(8, 8), between(2, 2)}[job]
		}
		return [...]estimators.Answer{between(5, 6), between(6, 8), {Infeasible: true}}[job]
	})
	for _, minimize := range []planner.Objective{planner.LowerBound, planner.UpperBound} {
		result, _ := solveWarned(t, task, planner.Options{Estimator: estimator, Minimize: minimize})
		require.True(t, result.Plan.Checked)
		require.Equal(t, []float64{18, 21}, []float64{result.Plan.Lower, result.Plan.Upper})
	}
}

func TestAValueThatIsLoadedAndUnloadedCancels(t *testing.T) {
	task := parseTask(t, `(:predicates (held ?c) (moved ?c)) (:functions (load) (weight ?c))
		(:action lift :parameters (?c) :precondition (and (not (held ?c)) (<= (+ (load) (weight ?c)) 9)) :effect (and (held ?c) (increase (load) (weight ?c))))
		(:action drop :parameters (?c) :precondition (held ?c) :effect (and (not (held ?c)) (moved ?c) (decrease (load) (weight ?c))))`,
		"(:objects a b) (:init (= (load) 0)) (:goal (and (moved a) (moved b)))")
	weighing := func(scope estimators.Scope) planner.Options {
		description := estimators.Description{Functions: []string{"weight"}, Levels: []estimators.Scope{scope}}
		return planner.Options{Estimator: estimators.Func(description, 1, func(context.Context, estimators.Request) (estimators.Answer, error) {
			answer := between(6, 9)
			answer.Given = estimators.NewGiven()
			return answer, nil
		})}
	}
	result, _ := solveWarned(t, task, weighing(estimators.PerAction))
	require.True(t, result.Optimal)
	require.Len(t, result.Plan.Steps, 4)

	// What may differ by state does not cancel.
	plan, err := planner.Validate(t.Context(), task, planFile(result.Plan), weighing(estimators.PerEdge))
	require.NoError(t, err)
	require.False(t, plan.Checked)
}

func TestLongRoundsOnIntervalsGiveWayToAsking(t *testing.T) {
	const jobs = 24
	var bands [][2]int
	for job := range jobs {
		bands = append(bands, [2]int{8 + job*7%15, 12 + job*7%15})
	}
	bands[jobs/2] = [2]int{1, 1} // below any heat that it has
	result, _ := solveWarned(t, kilnTask(t, bands...), planner.Options{Estimator: heats(hotFrom, exactHeat), Threads: 1})
	require.Equal(t, planner.Unsolvable, result.Status)
	require.Equal(t, int64(2*jobs), result.Calls[1])
	rounds, err := strconv.Atoi(strings.Fields(result.Strategy)[0])
	require.NoError(t, err)
	require.Less(t, rounds, jobs/2, "each would bring an answer or two")
}

func TestProbeTriesBothEndsOfAGivenRange(t *testing.T) {
	task := kilnTask(t, [2]int{21, 27}, [2]int{6, 10})
	for claimed, findings := range map[int]int{hotFrom: 0, hotFrom - 1: 1, 0: 1} {
		report, err := planner.Probe(t.Context(), task, heats(claimed, exactHeat), planner.ProbeOptions{})
		require.NoError(t, err)
		require.Len(t, report.Findings, findings, claimed)
	}
}

func TestAFunctionThatNobodySuppliesIsNamed(t *testing.T) {
	task := parseTask(t, `(:predicates (done)) (:functions (total-cost) (heat ?j) (secs ?j))
		(:action fire :parameters (?j) :precondition (< (heat ?j) 9) :effect (and (done) (increase (total-cost) (secs ?j))))`,
		"(:objects j0) (:goal (done)) (:metric minimize (total-cost))")
	result, warnings := solveWarned(t, task, planner.Options{Estimator: heats(hotFrom, exactHeat)})
	require.Equal(t, planner.Unsolvable, result.Status)
	require.Contains(t, result.Reason, "(secs j0) is undefined")
	require.Contains(t, warnings, "(fire j0) is dropped")
}

func TestARunThatEndsBetweenRoundsBlamesNoAction(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	options := planner.Options{Estimator: heats(hotFrom, exactHeat)}
	options.OnProgress = func(progress planner.Progress) {
		if progress.Phase == "searching" {
			cancel()
		}
	}
	result, err := planner.Solve(ctx, kilnTask(t, [2]int{9, 13}), options)
	require.NoError(t, err)
	require.Equal(t, planner.Interrupted, result.Status)
	require.NotContains(t, result.Reason, "grounding")
}
