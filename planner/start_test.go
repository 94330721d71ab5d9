package planner_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/planner"
)

func TestAStartPlanThatDoesNotFitGetsAWarningAtThePlace(t *testing.T) {
	task := parseTask(t, `(:predicates (on) (done)) (:action start :effect (on)) (:action work :precondition (on) :effect (done))`,
		`(:init) (:goal (done))`)
	for start, want := range map[string]string{
		"(start)\n(work)":   "",
		"\n(work)\n(start)": "old.plan:2:1: warning: the start plan does not fit the task, and is being repaired: step 1, (work), cannot be applied",
		"(start)":           "old.plan:1:1: warning: the start plan does not fit the task, and is being repaired: the plan ends here without reaching the goal",
	} {
		var warned string
		result, err := planner.Solve(t.Context(), task, planner.Options{
			StartPlan: &pddl.Source{Name: "old.plan", Data: []byte(start)},
			OnWarning: func(warning pddl.Diagnostic) { warned += warning.String() },
		})
		require.NoError(t, err)
		assert.True(t, result.Optimal)
		assert.Contains(t, warned, want)
		assert.Equal(t, want == "", warned == "", warned)
	}
}
