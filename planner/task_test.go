package planner

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/pddl"
)

func TestLoadAndReplay(t *testing.T) {
	const folder = "../pddl/testdata/cases/"
	task, err := Load(t.Context(), folder+"utf16/domain.pddl", folder+"decimal-costs/problem.pddl")
	require.NoError(t, err)
	assert.Empty(t, task.Warnings())

	plan, err := task.replayPlan(t.Context(), pddl.Source{Data: []byte("(drive a b) (DRIVE B C)")})
	require.NoError(t, err)
	assert.Equal(t, "3/10", plan.cost.String())
	require.Len(t, plan.steps, 2)
	last := plan.steps[1]
	assert.Equal(t, "drive", last.name)
	assert.Equal(t, []string{"b", "c"}, last.args)
	assert.Equal(t, "1/5", last.cost.String())
	assert.Equal(t, []string{"(at b)"}, last.state())
}

func TestLoadNamesEveryUnreadableFile(t *testing.T) {
	_, err := Load(t.Context(), "absent.pddl", ".")
	var faults *pddl.Error
	require.ErrorAs(t, err, &faults)
	assert.Regexp(t, `^absent.pddl: cannot read the file: .*\n\.: this is a directory`, err.Error())
}
