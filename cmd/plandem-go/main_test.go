package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// These tests run the real binary, which is built once into scratch.
var scratch string

func TestMain(m *testing.M) {
	if len(os.Args) > 2 && os.Args[1] == childArgument {
		serveAsChild(os.Args[2], os.Args[3:])
		return
	}
	var err error
	if scratch, err = os.MkdirTemp("", "plandem-test"); err != nil {
		panic(err)
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	m.Run()
}

var build = sync.OnceValues(func() ([]byte, error) {
	return exec.Command("go", "build", "-pgo=off", "-o", scratch+string(filepath.Separator), ".").CombinedOutput()
})

func binaryPath(t *testing.T) string {
	t.Helper()
	output, err := build()
	require.NoError(t, err, "%s", output)
	return filepath.Join(scratch, program)
}

// invocation is a run of a program, whose fields are set once it was waited for.
type invocation struct {
	*exec.Cmd
	t              *testing.T
	code           int
	stdout, stderr string
}

func prepare(t *testing.T, name string, arguments ...string) *invocation {
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	t.Cleanup(cancel)
	p := &invocation{Cmd: exec.CommandContext(ctx, name, arguments...), t: t}
	p.Stdout, p.Stderr, p.WaitDelay = &bytes.Buffer{}, &bytes.Buffer{}, time.Second
	return p
}

func (p *invocation) wait() *invocation {
	p.t.Helper()
	if p.Process == nil {
		require.NoError(p.t, p.Start())
	}
	_ = p.Wait() // the exit code says it all
	p.code, p.stdout, p.stderr = p.ProcessState.ExitCode(), fmt.Sprint(p.Stdout), fmt.Sprint(p.Stderr)
	return p
}

func (p *invocation) expect(code int) *invocation {
	p.t.Helper()
	require.Equal(p.t, code, p.code, "%q\nstdout: %s\nstderr: %s", p.Args[1:], p.stdout, p.stderr)
	return p
}

func plandem(t *testing.T, arguments ...string) *invocation {
	t.Helper()
	return prepare(t, binaryPath(t), arguments...).wait()
}

// reply is the JSON object as a script would read it, apart from the command's
// own types.
type reply struct {
	Status, Error, Estimator, Algorithm string
	Plan, Warnings                      []string
	Optimal                             bool
	Cost                                json.Number `json:"pddl_cost"`
	Lower                               json.Number `json:"lower_bound"`
	Upper                               json.Number `json:"upper_bound"`
	Proven                              json.Number `json:"proven_bound"`
	Ratio                               *float64
	Calls                               []int64 `json:"estimator_calls"`
	CacheHits                           []int64 `json:"cache_hits"`
	Expanded                            int64
	GroundActions                       int `json:"ground_actions"`
	Iterations                          []map[string]json.RawMessage
	Diagnostics                         []struct {
		Severity, File, Message string
		Line, Column            int
	}
}

// reply also checks that the output is one object with all the promised keys.
func (p *invocation) reply() reply {
	p.t.Helper()
	var keys map[string]json.RawMessage
	require.NoError(p.t, json.Unmarshal([]byte(p.stdout), &keys), "%s\n%s", p.stdout, p.stderr)
	for key := range strings.FieldsSeq(`status plan optimal pddl_cost lower_bound upper_bound proven_bound
		ratio estimator_calls expanded generated ground_actions iterations seconds`) {
		require.Contains(p.t, keys, key)
	}
	var r reply
	require.NoError(p.t, json.Unmarshal([]byte(p.stdout), &r))
	return r
}

// stepsOf checks that text is a plan file, and returns its steps.
func stepsOf(t *testing.T, text string) []string {
	t.Helper()
	var steps []string
	for line := range strings.Lines(text) {
		if !strings.HasPrefix(line, ";") {
			require.Regexp(t, `^\([^A-Z();]+\)\n$`, line)
			steps = append(steps, strings.TrimSpace(line))
		}
	}
	require.Regexp(t, `\n; cost = [0-9.]+ \((unit|general) cost\)\n$`, text)
	return steps
}

func writeFile(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

func readFile(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(text)
}
