package process_test

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/benchmarks/internal/process"
)

const mebibyte = 1 << 20

// The test binary also plays the supervisor and the commands that it measures.
func TestMain(m *testing.M) {
	switch os.Args[len(os.Args)-1] {
	case "supervise":
		if err := process.Supervise(context.Background(), os.Stdin, os.Stdout); err != nil {
			fmt.Fprintln(os.Stderr, err)
			os.Exit(1)
		}
	case "fail":
		fmt.Print("out")
		fmt.Fprint(os.Stderr, "err")
		os.Exit(7)
	case "hold":
		held := touch(64 * mebibyte)
		time.Sleep(time.Minute)
		runtime.KeepAlive(held)
	case "hold-in-two":
		for range 2 {
			_ = exec.Command(os.Args[0], "hold").Start()
		}
		time.Sleep(time.Minute)
	case "spike":
		touch(64 * mebibyte)
		os.Exit(3)
	default:
		m.Run()
	}
}

func touch(size int) []byte {
	memory := make([]byte, size)
	for i := 0; i < size; i += 4096 {
		memory[i] = 1
	}
	return memory
}

func newJob(t *testing.T, command ...string) process.Job {
	dir := t.TempDir()
	return process.Job{
		Command: command, Dir: dir, Stdout: filepath.Join(dir, "stdout"), Stderr: filepath.Join(dir, "stderr"),
		TimeLimit: time.Minute, MemoryLimit: 4096 * mebibyte,
	}
}

func self(t *testing.T, role string) []string {
	binary, err := os.Executable()
	require.NoError(t, err)
	t.Setenv("GORACE", "atexit_sleep_ms=0")
	return []string{binary, role}
}

func run(t *testing.T, job process.Job) process.Usage {
	usage, err := process.Run(t.Context(), self(t, "supervise"), job)
	require.NoError(t, err)
	return usage
}

func TestExitCodeAndOutputAreKept(t *testing.T) {
	job := newJob(t, self(t, "fail")...)
	usage := run(t, job)
	assert.Equal(t, 7, usage.ExitCode)
	assert.False(t, usage.OverTime || usage.OverMemory)
	for name, want := range map[string]string{job.Stdout: "out", job.Stderr: "err"} {
		text, err := os.ReadFile(name)
		require.NoError(t, err)
		assert.Equal(t, want, string(text))
	}
}

func TestPeakMemoryIsTheCommandsOwn(t *testing.T) {
	held := touch(200 * mebibyte)
	small, spike := run(t, newJob(t, self(t, "fail")...)), run(t, newJob(t, self(t, "spike")...))
	runtime.KeepAlive(held)
	assert.Less(t, small.PeakBytes, int64(60*mebibyte))
	assert.Greater(t, spike.PeakBytes, int64(64*mebibyte), "a peak between two samples counts")
}

func TestMissingProgramIsAnError(t *testing.T) {
	_, err := process.Run(t.Context(), self(t, "supervise"), newJob(t, filepath.Join(t.TempDir(), "absent")))
	assert.ErrorContains(t, err, "absent")
}
