package invariant_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/grounding/internal/invariant"
	"github.com/plandem-go/plandem/grounding/internal/reference"
)

func TestAtMostOneAtomOfAGroupHoldsInEveryState(t *testing.T) {
	found := 0
	for seed := range uint64(200) {
		task, poll := reference.Facts(t, seed)
		if task.Simplify(poll); task.Unsolvable != "" {
			continue
		}
		groups, regular := invariant.Groups(task, poll)
		require.LessOrEqual(t, regular, len(groups))
		for _, state := range reference.Explore(task).States {
			for _, group := range groups {
				holding := slices.DeleteFunc(slices.Clone(group), func(atom int32) bool { return !state.Atoms[atom] })
				require.LessOrEqual(t, len(holding), 1, seed)
			}
		}
		found += len(groups)
	}
	assert.Greater(t, found, 200)
}

func TestAGroupMaySpanPredicates(t *testing.T) {
	task, poll := reference.Instantiate(t, `(define (domain d) (:constants a b) (:predicates (at ?p) (held))
		(:action take :parameters (?p) :precondition (at ?p) :effect (and (not (at ?p)) (held)))
		(:action drop :parameters (?p) :precondition (held) :effect (and (at ?p) (not (held)))))`,
		"(define (problem p) (:domain d) (:init (at a)) (:goal (at b)))")
	groups, _ := invariant.Groups(task, poll)
	assert.Equal(t, [][]int32{{0, 1, 2}}, groups)
}
