package drone_test

import (
	"os/exec"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/estimators/remote"
	"github.com/plandem-go/plandem/planner"
)

func example(t *testing.T) (*planner.Task, *remote.Child) {
	if _, err := exec.LookPath("python3"); err != nil {
		t.Skip("python3 is not installed")
	}
	task, err := planner.Load(t.Context(), "domain.pddl", "problem.pddl")
	require.NoError(t, err)
	child, err := remote.Start(t.Context(), "python3 estimator.py", remote.Options{})
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, child.Close()) })
	return task, child
}

func TestThePromisesAreTrue(t *testing.T) {
	task, child := example(t)
	report, err := planner.Probe(t.Context(), task, child, planner.ProbeOptions{})
	require.NoError(t, err)
	assert.Empty(t, report.Findings)
	assert.Positive(t, report.Trials["given"])
}
