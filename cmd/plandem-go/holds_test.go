package main

import (
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/internal/text/commandline"
)

const evaluate = `import json, sys
print(bool(eval(sys.argv[1], {**json.load(sys.stdin), "exit": int(sys.argv[2])})))`

// runCases runs each row of a folder's expected.tsv: a case, its flags, a Python
// expression over the JSON keys and the exit code, and why it must hold.
func runCases(t *testing.T, folder string) {
	needTool(t, "python3")
	rows := strings.Split(strings.TrimSpace(readFile(t, filepath.Join(folder, "expected.tsv"))), "\n")[1:]
	require.NotEmpty(t, rows)
	for _, row := range rows {
		fields := strings.Split(row, "\t")
		t.Run(fields[0], func(t *testing.T) {
			flags, err := commandline.Words(fields[1])
			require.NoError(t, err)
			p := prepare(t, binaryPath(t), append(flags, "domain.pddl", "problem.pddl", "--json")...)
			p.Dir = filepath.Join(folder, fields[0])
			p.wait().reply()
			// Several rows would hold of a run that never started.
			require.NotContains(t, []int{exitBadInput, exitInternal, exitUsage}, p.code, p.stderr)
			python := prepare(t, "python3", "-c", evaluate, fields[2], strconv.Itoa(p.code))
			python.Stdin = strings.NewReader(p.stdout)
			assert.Equal(t, "True", strings.TrimSpace(python.wait().expect(0).stdout), "%s, since %s\nexit %d: %s", fields[2], fields[3], p.code, p.stdout)
		})
	}
}

func TestEveryEstimatorCaseHolds(t *testing.T) { runCases(t, "testdata/estimator-cases") }
