package grounding_test

import (
	"context"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/grounding"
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
}
