package benchmarks_test

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/benchmarks/internal/results"
)

// These tests run the real binary, which is built once into scratch.
var scratch string

func TestMain(m *testing.M) {
	var err error
	if scratch, err = os.MkdirTemp("", "plandem-test"); err != nil {
		panic(err)
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	m.Run()
}

// build leaves out the profile, which would recompile every package.
var build = sync.OnceValues(func() ([]byte, error) {
	return exec.Command("go", "build", "-pgo=off", "-o", scratch, "../cmd/plandem-go").CombinedOutput()
})

func binary(t *testing.T) string {
	output, err := build()
	require.NoError(t, err, string(output))
	return filepath.Join(scratch, "plandem-go")
}

// benchCommand runs outside the checkout, as an installed binary does.
func benchCommand(t *testing.T, out string, arguments ...string) *exec.Cmd {
	command := exec.Command(binary(t), append([]string{"bench", "--out", out}, arguments...)...)
	command.Dir = scratch
	return command
}

// bench runs a sweep, requires its exit code and returns all that it printed.
func bench(t *testing.T, exitCode int, out string, arguments ...string) string {
	t.Helper()
	command := benchCommand(t, out, arguments...)
	output, _ := command.CombinedOutput()
	require.Equal(t, exitCode, command.ProcessState.ExitCode(), string(output))
	return string(output)
}

func records(t *testing.T, out string) (all []results.Record) {
	for line := range bytes.Lines([]byte(readFile(t, out, "results.jsonl"))) {
		var record results.Record
		require.NoError(t, json.Unmarshal(line, &record))
		all = append(all, record)
	}
	return all
}

func readFile(t *testing.T, dir, name string) string {
	text, err := os.ReadFile(filepath.Join(dir, name))
	require.NoError(t, err)
	return string(text)
}

func writeFile(t *testing.T, name, text string) {
	require.NoError(t, os.MkdirAll(filepath.Dir(name), 0o755))
	require.NoError(t, os.WriteFile(name, []byte(text), 0o644))
}
