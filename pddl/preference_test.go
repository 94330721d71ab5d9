package pddl_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/pddl/ast"
)

func TestPreferencesLeaveTheGoalAndTakeTheirWeights(t *testing.T) {
	task, warnings, err := parseEdited(t, edits{
		"(at c)", "(and (at c) (preference p (at a)) (forall (?t - town) (preference p (at ?t))) (preference idle (at b)) (preference (at b)))",
		"minimize (total-cost)", "maximize (- 9 (+ (total-cost) " + strings.Repeat("(* 0.5 (is-violated P))", 100) + "))",
	})
	require.NoError(t, err)
	assert.Equal(t, "(and (at c))", ast.Printer{Task: task}.Condition(task.Goal))
	var read []string
	for _, preference := range task.Preferences {
		read = append(read, fmt.Sprint(preference.Name, " ", len(preference.ForAll), " ", preference.Weight.RatString()))
	}
	assert.Equal(t, []string{"p 0 50", "p 1 50", "idle 0 0", "anonymous 0 1"}, read)
	require.Len(t, warnings, 1)
	assert.Contains(t, warnings[0].Message, "preference idle counts for nothing")
}

func TestFaultyPreferencesAreNamed(t *testing.T) {
	requireOne(t, pddl.Invalid, map[string]edits{
		"unknown preference hom; did you mean home?": {"(at c)", "(preference home (at c))", "minimize (total-cost)", "minimize (is-violated hom)"},
		"expected (preference NAME CONDITION)":       {"(at c)", "(preference home (at c) (at a))"},
		"only the metric can read is-violated":       {"(at c)", "(and (preference home (at c)) (< (is-violated home) 1))"},
	})
	requireOne(t, pddl.Unsupported, map[string]edits{
		"trajectory constraints": {"(at c)", "(preference home (sometime (at c)))"},
		"preferences other than": {"(at c)", "(or (at a) (preference home (at c)))"},
	})
}
