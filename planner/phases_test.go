package planner_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/planner"
)

// patrol has two robots on a one-way ring, either of which may inspect a place.
func patrol(t *testing.T) *planner.Task {
	const places = 16
	var names, links string
	for i := range places {
		names += fmt.Sprintf(" p%d", i)
		links += fmt.Sprintf("(next p%d p%d)", i, (i+1)%places)
	}
	return parseTask(t, `(:predicates (at ?r ?p) (next ?a ?b) (seen ?p))
		(:action drive :parameters (?r ?a ?b) :precondition (and (at ?r ?a) (next ?a ?b)) :effect (and (at ?r ?b) (not (at ?r ?a))))
		(:action inspect :parameters (?r ?p) :precondition (at ?r ?p) :effect (seen ?p))`,
		"(:objects r s"+names+") (:init (at r p0) (at s p8)"+links+") (:goal (and (seen p2) (seen p5) (seen p9) (seen p12)))")
}

func TestPhasesKeepTheOptimumThroughTiesAndUpperBounds(t *testing.T) {
	task := patrol(t)
	// Thirds must be rounded, and the bounds differ, so further searches follow the proof.
	rounded := ladders(map[string][]estimators.Answer{"drive": {between(1.0/3, 2)}, "inspect": {between(1, 1)}})
	for _, withRivals := range []bool{false, true} {
		result, err := planner.SolveHurried(t.Context(), task, planner.Options{Estimator: rounded, Latency: new(time.Duration)}, withRivals)
		require.NoError(t, err)
		assert.True(t, result.Optimal)
		assert.InDelta(t, 9.0/3+4, result.ProvenBound, 1e-9)
		assert.Contains(t, usedTechniques(result), "phases")
	}
}
