package planner

import (
	"context"
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/pddl"
)

const workshop = `(define (domain workshop) (:types worker job)
  (:predicates (idle ?w - worker) (done ?j - job)) (:functions (length ?j - job))
  (:durative-action work :parameters (?w - worker ?j - job) :duration (= ?duration (length ?j))
    :condition (at start (idle ?w)) :effect (and (at start (not (idle ?w))) (at end (idle ?w)) (at end (done ?j)))))`

// workshopTask has two workers, and jobs of some lengths.
func workshopTask(t *testing.T, lengths ...int) *Task {
	t.Helper()
	var jobs, init, goal string
	for i, length := range lengths {
		jobs += fmt.Sprintf(" j%d", i)
		init += fmt.Sprintf(" (= (length j%d) %d)", i, length)
		goal += fmt.Sprintf(" (done j%d)", i)
	}
	problem := fmt.Sprintf("(define (problem p) (:domain workshop) (:objects a b - worker%s - job) (:init (idle a) (idle b)%s) (:goal (and%s)))", jobs, init, goal)
	task, err := Parse(t.Context(), pddl.Source{Name: "domain", Data: []byte(workshop)}, pddl.Source{Name: "problem", Data: []byte(problem)})
	require.NoError(t, err)
	return task
}

func TestAScheduleIsProvenForItsSeparation(t *testing.T) {
	for epsilon, makespan := range map[float64]float64{0: 6.002, 0.25: 6.5, 2: 10} {
		var announced []float64
		result, err := Solve(t.Context(), workshopTask(t, 3, 3, 2, 2, 2), Options{
			Epsilon: epsilon, OnPlan: func(r *Result) { announced = append(announced, r.Plan.Makespan) },
		})
		require.NoError(t, err)
		require.Equal(t, Solved, result.Status)
		require.True(t, result.Optimal)
		require.Equal(t, []float64{makespan, makespan, makespan}, []float64{result.Plan.Makespan, result.ProvenBound, announced[len(announced)-1]})
		require.Len(t, result.Plan.Schedule, 5)
		require.False(t, slices.ContainsFunc(result.Techniques, func(use Technique) bool { return use.Used == (use.Why != "") }))
	}
}

func TestAnInterruptedRunKeepsItsScheduleAndItsBound(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	result, err := Solve(ctx, workshopTask(t, 3, 3, 2, 2, 2), Options{OnPlan: func(*Result) { stop() }})
	require.NoError(t, err)
	require.Equal(t, Interrupted, result.Status)
	require.False(t, result.Optimal)
	require.GreaterOrEqual(t, result.ProvenBound, 3.0)
	require.Greater(t, result.Plan.Makespan, result.ProvenBound)
}

func TestAStartPlanIsKeptOrScheduled(t *testing.T) {
	for name, plan := range map[string]string{
		"timed":      "0: (work b j1) [4]\n0: (work b j0) [3]",
		"untimed":    "(work b j1)\n(work b j0)",
		"valid":      "0: (work b j1) [4]\n10: (work b j0) [3]",
		"incomplete": "0: (work b j1) [4]",
	} {
		result, err := Solve(t.Context(), workshopTask(t, 3, 4), Options{FirstPlan: true, Threads: 1, StartPlan: &pddl.Source{Name: "start", Data: []byte(plan)}})
		require.NoError(t, err, name)
		require.Equal(t, Solved, result.Status, name)
		require.True(t, slices.ContainsFunc(result.Plan.Steps, func(step Step) bool { return step.Action == "(work b j1)" }), name)
		require.Equal(t, name == "valid", result.Plan.Makespan == 13, name)
	}
}

func TestAFactorEndsARunWithTimeBeforeItsProof(t *testing.T) {
	result, err := Solve(t.Context(), workshopTask(t, 31, 37, 41, 43, 47, 53, 59, 61, 67, 71, 73, 79, 83, 89, 97, 102), Options{Within: 1.05})
	require.NoError(t, err)
	require.Equal(t, Solved, result.Status)
	require.False(t, result.Optimal)
	require.LessOrEqual(t, result.Ratio(), 1.05)
	require.Contains(t, result.Strategy, "work of resources")
}

func TestOtherAlgorithmsDoNotTakeTime(t *testing.T) {
	_, err := Solve(t.Context(), workshopTask(t, 1), Options{Algorithm: Beauty})
	require.ErrorAs(t, err, new(*UsageError))
}
