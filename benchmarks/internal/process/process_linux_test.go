package process_test

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/benchmarks/internal/process"
)

// daemon leaves the process group, loses its parent and writes down its number.
const daemon = `(setsid sh -c 'echo $$ > pid.tmp; mv pid.tmp pid; exec sleep 60' &); until [ -e pid ]; do sleep 0.01; done; `

func assertDaemonGone(t *testing.T, job process.Job) {
	id, err := os.ReadFile(filepath.Join(job.Dir, "pid"))
	require.NoError(t, err)
	if status, err := os.ReadFile("/proc/" + strings.TrimSpace(string(id)) + "/stat"); err == nil {
		assert.Regexp(t, `\) [ZX] `, string(status))
	}
}

func TestTimeLimitEndsTheWholeTree(t *testing.T) {
	job := newJob(t, "sh", "-c", daemon+"sleep 60")
	job.TimeLimit = time.Second
	assert.True(t, run(t, job).OverTime)
	assertDaemonGone(t, job)
}

func TestNothingOutlivesACommandThatEnds(t *testing.T) {
	job := newJob(t, "sh", "-c", daemon)
	assert.Zero(t, run(t, job).ExitCode)
	assertDaemonGone(t, job)
}

func TestCancellingEndsTheWholeTree(t *testing.T) {
	job := newJob(t, "sh", "-c", daemon+"sleep 60")
	ctx, cancel := context.WithCancel(t.Context())
	go func() {
		defer cancel()
		assert.Eventually(t, func() bool {
			_, err := os.Stat(filepath.Join(job.Dir, "pid"))
			return err == nil
		}, 30*time.Second, 10*time.Millisecond)
	}()
	_, err := process.Run(ctx, self(t, "supervise"), job)
	require.ErrorIs(t, err, context.Canceled)
	assertDaemonGone(t, job)
}

func TestMemoryLimitCoversTheWholeTree(t *testing.T) {
	job := newJob(t, self(t, "hold-in-two")...)
	job.MemoryLimit = 128 * mebibyte
	usage := run(t, job)
	assert.True(t, usage.OverMemory)
	assert.Greater(t, usage.PeakBytes, job.MemoryLimit)
	assert.Less(t, usage.LargestBytes, job.MemoryLimit)
}
