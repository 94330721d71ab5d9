package grounding_test

import (
	"context"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/grounding"
	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/testutil/oracle"
)

func TestALimitNamesTheActionThatIsTooLarge(t *testing.T) {
	task := parse(t, `(define (domain d) (:predicates (p ?a) (q ?a ?b ?c ?d ?e))
		(:action small :parameters (?a) :effect (p ?a))
		(:action huge :parameters (?a ?b ?c ?d ?e) :effect (q ?a ?b ?c ?d ?e))
		(:action tiny :effect (p o1)))`, "(define (problem p) (:domain d) (:objects"+each(40, " o%[1]d")+") (:init) (:goal (p o1)))")
	_, _, err := grounding.Ground(&countdown{t.Context(), 50}, task, grounding.Options{})
	require.ErrorIs(t, err, context.Canceled)
	assert.ErrorContains(t, err, "while grounding, before any search: the action huge (5 parameters)")
}

func TestOnePlanOfATaskTooLargeToGround(t *testing.T) {
	// If nothing were deleted, the token would be everywhere, and mark would have 40^6 instances.
	const domain = `(define (domain d) (:predicates (at ?a) (next ?a ?b) (marked ?a))
		(:action step :parameters (?a ?b) :precondition (and (at ?a) (next ?a ?b)) :effect (and (not (at ?a)) (at ?b)))
		(:action mark :parameters (?a ?b ?c ?d ?e ?f)
			:precondition (and (at ?a) (at ?b) (at ?c) (at ?d) (at ?e) (at ?f)) :effect (marked ?a)))`
	problem := "(define (problem p) (:domain d) (:objects" + each(40, " o%[1]d") + ") (:init (at o1)" + each(39, "(next o%[1]d o%[2]d)")
	task, _, err := grounding.Ground(t.Context(), parse(t, domain, problem+") (:goal (and (marked o2) (at o4))))"), grounding.Options{OnePlan: true})
	require.NoError(t, err)
	oracle.RequireWellFormed(t, task)
	var steps []string
	for _, action := range task.Actions {
		steps = append(steps, action.String())
	}
	assert.Equal(t, []string{"(step o1 o2)", "(mark o2 o2 o2 o2 o2 o2)", "(step o2 o3)", "(step o3 o4)"}, steps)
	space := oracle.Explore(task)
	assert.EqualValues(t, 4, space.Distances(space.PDDLCost)[0])
	assert.Equal(t, fdr.Lifted{Ran: true, Settled: true, Plan: []int32{0, 1, 2, 3}, Cost: 4}, task.Lifted)
}

func TestTheLiftedSearchStartsBeforeGroundingFillsTheMemory(t *testing.T) {
	task := parse(t, `(define (domain d) (:predicates (left) (right) (done) (mess ?a ?b ?c ?d ?e ?f))
		(:action flip :precondition (left) :effect (and (not (left)) (right)))
		(:action finish :precondition (right) :effect (done))
		(:action never :parameters (?a ?b ?c ?d ?e ?f) :precondition (and (left) (right)) :effect (and (mess ?a ?b ?c ?d ?e ?f) (done))))`,
		"(define (problem p) (:domain d) (:objects"+each(40, " o%[1]d")+") (:init (left)) (:goal (done)))")
	// The context is checked every 2,048 steps, so these are 2 million steps, or some 60 MB.
	result, _, err := grounding.Ground(&countdown{t.Context(), 1000}, task, grounding.Options{OnePlan: true, MemoryLimit: 300 << 20})
	require.NoError(t, err)
	assert.Equal(t, fdr.Lifted{Ran: true, Settled: true, Plan: []int32{0, 1}, Cost: 2}, result.Lifted)
}

func TestTheTaskSaysWhyTheLiftedSearchWasLeftOut(t *testing.T) {
	task := parse(t, "(define (domain d) (:predicates (p)) (:action a :effect (p)))", "(define (problem p) (:domain d) (:init) (:goal (p)))")
	for onePlan, why := range map[bool]string{true: "before its first turn", false: "only one cheapest plan"} {
		result, _, err := grounding.Ground(t.Context(), task, grounding.Options{OnePlan: onePlan})
		require.NoError(t, err)
		assert.False(t, result.Lifted.Ran)
		assert.Contains(t, result.Lifted.LeftOut, why)
	}
}

func TestWorkGrowsNoFasterThanTheComparisons(t *testing.T) {
	const domain = `(define (domain d) (:functions (x ?c))
		(:action inc :parameters (?c) :precondition (<= (x ?c) 999) :effect (increase (x ?c) 1))
		(:action dec :parameters (?c) :precondition (>= (x ?c) 1) :effect (decrease (x ?c) 1))
		(:action pour :parameters (?a ?b) :precondition (> (x ?a) (x ?b)) :effect (and (decrease (x ?a) 1) (increase (x ?b) 1))))`
	for _, n := range []int{30, 100} {
		task := parse(t, domain, "(define (problem p) (:domain d) (:objects"+each(n, " o%[1]d")+") (:init"+each(n, " (= (x o%[1]d) 0)")+") (:goal (>= (x o1) 2)))")
		allocations := testing.AllocsPerRun(1, func() {
			// Each check stands for 2,048 steps.
			_, _, err := grounding.Ground(&countdown{t.Context(), n * n / 2}, task, grounding.Options{})
			require.NoError(t, err)
		})
		assert.Less(t, allocations/float64(n*n), 150.0)
	}
}
