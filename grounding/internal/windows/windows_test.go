package windows_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/grounding/internal/bounds"
	"github.com/plandem-go/plandem/grounding/internal/interrupt"
	"github.com/plandem-go/plandem/grounding/internal/invariant"
	"github.com/plandem-go/plandem/grounding/internal/propositional"
	"github.com/plandem-go/plandem/grounding/internal/reference"
	"github.com/plandem-go/plandem/grounding/internal/windows"
)

func prepare(task *propositional.Task, poll *interrupt.Poll) {
	task.Simplify(poll)
	task.Groups, task.RegularGroups = invariant.Groups(task, poll)
	bounds.Simplify(task, poll)
}

func TestOnlyOperatorsThatNeverApplyAreDropped(t *testing.T) {
	pruned := 0
	for seed := range uint64(600) {
		task, poll := reference.Tour(t, seed)
		prepare(task, poll)
		before := reference.Explore(task)
		if windows.Prune(task, poll) {
			pruned++
			require.Equal(t, before.Lines, reference.Explore(task).Lines, seed)
		}
	}
	assert.Greater(t, pruned, 100)
}

func TestADriveThatMustMissItsWindowIsDropped(t *testing.T) {
	const move = "(not (at ?a)) (at ?b)"
	for model, actions := range map[string]string{
		"one step": `(:action drive :parameters (?a ?b) :precondition (and (at ?a) (not (served ?b)) (<= (+ (clock) 5) (due ?b)))
			:effect (and ` + move + ` (served ?b)
				(when (< (+ (clock) 5) (ready ?b)) (assign (clock) (ready ?b))) (when (>= (+ (clock) 5) (ready ?b)) (increase (clock) 5))))`,
		"three steps": `(:action drive :parameters (?a ?b) :precondition (and (at ?a) (served ?a) (not (served ?b)) (<= (+ (clock) 5) (due ?b)))
				:effect (and ` + move + ` (increase (clock) 5)))
			(:action wait :parameters (?a) :precondition (and (at ?a) (< (clock) (ready ?a))) :effect (assign (clock) (ready ?a)))
			(:action serve :parameters (?a) :precondition (and (at ?a) (not (served ?a)) (>= (clock) (ready ?a))) :effect (served ?a))`,
	} {
		task, poll := reference.Instantiate(t,
			"(define (domain d) (:predicates (at ?a) (served ?a)) (:functions (clock) (ready ?a) (due ?a))"+actions+")",
			`(define (problem p) (:domain d) (:objects depot early late) (:init (at depot) (served depot) (= (clock) 0)
				(= (ready early) 10) (= (due early) 34) (= (ready late) 30) (= (due late) 40)) (:goal (served late)))`)
		prepare(task, poll)
		assert.True(t, windows.Prune(task, poll), model)
		var kept []string
		for _, op := range task.Operators {
			kept = append(kept, task.ActionName(op.Action))
		}
		assert.Contains(t, kept, "(drive early late)", model)
		assert.NotContains(t, fmt.Sprint(kept), "(drive late early)", model)
	}
}
