package runner

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/benchmarks/internal/process"
	"github.com/plandem-go/plandem/benchmarks/internal/results"
	"github.com/plandem-go/plandem/benchmarks/internal/suite"
)

func TestARunIsJudgedByItsPlanAndTheLimitsAndNotByItsWord(t *testing.T) {
	dir := t.TempDir()
	write := func(name, text string) string {
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o644))
		return filepath.Join(dir, name)
	}
	run := suite.Run{Algorithm: &suite.Algorithm{}, Instance: suite.Instance{Task: &suite.Task{
		Domain:  write("d.pddl", "(define (domain d) (:predicates (done)) (:action finish :effect (done)))"),
		Problem: write("p.pddl", "(define (problem p) (:domain d) (:goal (done)))"),
	}}}
	r := &Runner{Sweep: &suite.Sweep{Settings: suite.Settings{LimitSeconds: 1, LimitMiB: 1}}}
	const solved = `{"status": "solved", "plan": ["(finish)"]}`
	for _, c := range []struct {
		output string
		usage  process.Usage
		want   results.Outcome
	}{
		{solved, process.Usage{}, results.Solved},
		{solved, process.Usage{Wall: 2 * time.Second}, results.Timeout},
		{solved, process.Usage{PeakBytes: 2 << 20}, results.OutOfMemory},
		{`{"status": "solved", "plan": []}`, process.Usage{}, results.Invalid},
		{`{"status": "solved"}`, process.Usage{}, results.Invalid},
		{`{"status": "solved", "plan": ["(finish)"], "checked": false}`, process.Usage{}, results.NoPlan},
		{`{"status": "sol`, process.Usage{}, results.Crash},
	} {
		record, err := r.judge(t.Context(), run, process.Job{Stdout: write("stdout", c.output)}, c.usage, dir)
		require.NoError(t, err)
		assert.Equal(t, c.want, record.Outcome, "%s with %+v", c.output, c.usage)
	}
}
