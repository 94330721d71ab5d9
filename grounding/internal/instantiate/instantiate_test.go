package instantiate_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/grounding/internal/reference"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/testutil/oracle"
)

func TestTheAtomsHaveTheStatesOfTheLiftedTask(t *testing.T) {
	for seed := range uint64(200) {
		want := oracle.Explore(oracle.RandomTask(seed))
		if task, _ := reference.Facts(t, seed); task.Unsolvable != "" {
			require.Equal(t, fixed.Infinite, want.Distances(want.PDDLCost)[0], seed)
		} else {
			require.Len(t, reference.Explore(task).States, len(want.States), seed)
		}
	}
}

func TestOnlyReachableActionsAreWrittenAndEqualComparisonsAreShared(t *testing.T) {
	task, _ := reference.Instantiate(t, `(define (domain d) (:predicates (at ?a) (road ?a ?b)) (:functions (fuel) (length ?a))
		(:action go :parameters (?a ?b) :precondition (and (at ?a) (road ?a ?b) (>= (- (fuel) 1) (length ?b)) (<= (+ (length ?b) 1) (fuel)))
			:effect (and (at ?b) (decrease (fuel) (length ?b)))))`,
		`(define (problem p) (:domain d) (:objects a b c d) (:goal (at c))
			(:init (at a) (road a b) (road b c) (road d a) (= (fuel) 9) (= (length a) 1) (= (length b) 2) (= (length c) 2)))`)
	require.Len(t, task.Actions, 2)
	assert.Equal(t, "(go a b) (go b c)", task.ActionName(0)+" "+task.ActionName(1))
	assert.Len(t, task.Comparisons, 1)
}
