package benchmarks_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/benchmarks/internal/results"
	"github.com/plandem-go/plandem/benchmarks/internal/suite"
)

func publicTasks(t *testing.T) string {
	folder := os.Getenv(suite.PublicVariable)
	if folder == "" {
		t.Skipf("the regression on public tasks needs %s; see docs/benchmarks.md", suite.PublicVariable)
	}
	return folder
}

func TestEverySuiteFindsItsTasks(t *testing.T) {
	public := publicTasks(t)
	_, err := os.Stat(filepath.Join(public, "numeric", "counters", "instances", "pfile10.pddl"))
	hasLargeNumericTasks := err == nil
	runs := map[string]int{}
	for _, name := range suite.Names() {
		t.Run(name, func(t *testing.T) {
			if name == "numeric-large" && !hasLargeNumericTasks {
				t.Skip("SKIPPED: this copy of the public tasks has only the small numeric ones")
			}
			sweep, err := suite.New(suite.Request{Suite: name, Out: t.TempDir(), Public: public})
			require.NoError(t, err)
			runs[name] = len(sweep.Runs())
		})
	}
	assert.Equal(t, 4*566, runs["reference"], "four searches for each row")
}

// The sweep itself fails on a wrong L*, unequal expansions or a distant share of calls.
func TestBarmanAndElevatorsMatchTheReference(t *testing.T) {
	publicTasks(t)
	t.Log(bench(t, 0, t.TempDir(), "--suite", "reference", "--tasks", `Barman_./problem_[12357]\.|elevators.*p0[12]`))
}

// The sweep fails on a wrong cost or an error. A task that is not solved in time
// has still been read, and its proven bound is checked.
func TestCompetitionTasksHaveTheirKnownCosts(t *testing.T) {
	publicTasks(t)
	out := t.TempDir()
	t.Log(bench(t, 0, out, "--suite", "ipc", "--time-limit", "5s"))
	solved := 0
	all := records(t, out)
	for _, record := range all {
		if record.Outcome == results.Solved {
			solved++
		}
	}
	assert.Greater(t, solved, len(all)/2, "too few runs finished for their costs to be checked")
}
