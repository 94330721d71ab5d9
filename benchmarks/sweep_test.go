package benchmarks_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// small is a sweep of 16 runs.
func small(more ...string) []string {
	return append([]string{"--suite", "smoke", "--tasks", "/problem", "--algs", "eiucs,beauty", "--seeds", "0-3"}, more...)
}

// repeatable is runs.csv without its times and memory.
func repeatable(t *testing.T, out string) (rows [][]string) {
	for line := range strings.Lines(readFile(t, out, "runs.csv")) {
		rows = append(rows, strings.Split(line, ",")[:15])
	}
	return rows
}

func TestSmokeSuite(t *testing.T) {
	out := t.TempDir()
	assert.Contains(t, bench(t, 0, out, "--suite", "smoke"), "80 of 80 runs done, 80 solved")
	for _, record := range records(t, out) {
		assert.NotNil(t, record.Plan)
		assert.NotEmpty(t, record.Commit)
		assert.Positive(t, record.Hardware.Cores)
		assert.Positive(t, record.PeakBytes)
	}
	page := readFile(t, out, "report.html")
	assert.Equal(t, 3, strings.Count(page, "<svg"))
	for _, table := range []string{"Table 2", "Table 3", "Table 4", "BEAUTY-PS", "Equation 2"} {
		assert.Contains(t, page, table)
	}
}

func TestResumingAfterATornLineRepeatsAndLosesNothing(t *testing.T) {
	out := t.TempDir()
	bench(t, 0, out, small()...)
	want := repeatable(t, out)
	lines := strings.SplitAfter(readFile(t, out, "results.jsonl"), "\n")
	kept := strings.Join(lines[:5], "")
	writeFile(t, filepath.Join(out, "results.jsonl"), kept+lines[5][:40])

	assert.Contains(t, bench(t, 23, out, "--report-only"), "11 runs have no result")
	bench(t, 0, out)
	assert.True(t, strings.HasPrefix(readFile(t, out, "results.jsonl"), kept))
	assert.Len(t, records(t, out), 16)
	assert.Equal(t, want, repeatable(t, out))
}

func TestShardsAddUpToTheWholeSweep(t *testing.T) {
	whole, parts := t.TempDir(), t.TempDir()
	bench(t, 0, whole, small()...)
	for _, shard := range []string{"3/3", "1/3", "2/3", "1/2"} {
		bench(t, 0, parts, small("--shard", shard)...)
	}
	assert.Empty(t, readFile(t, parts, "shards/1-of-2.jsonl"), "the other shards have made these runs")
	bench(t, 0, parts, "--report-only")
	assert.Len(t, records(t, parts), 16)
	assert.Equal(t, repeatable(t, whole), repeatable(t, parts))
}

func TestResumingRefusesATaskThatChangedOrWent(t *testing.T) {
	out := t.TempDir()
	bench(t, 0, out, small("--shard", "1/8")...)
	problem := filepath.Join(out, "examples", "bartending", "problem.pddl")
	writeFile(t, problem, "")
	assert.Contains(t, bench(t, 36, out, "--jobs", "1"), "has changed")
	require.NoError(t, os.Remove(problem))
	assert.Contains(t, bench(t, 31, out, "--jobs", "1"), problem)
	assert.Empty(t, records(t, out))
}

func TestWrongUsage(t *testing.T) {
	for cause, arguments := range map[string][]string{
		"holds no sweep":      {},
		"none of accuracy":    {"--suite", "smok"},
		"needs --suite":       {"--seeds", "1"},
		"from 1 to n":         small("--shard", "0/2"),
		"needs --slurm":       small("--sbatch", "hold"),
		"does not go with":    small("--slurm", "--report-only"),
		"unexpected":          {"smoke"},
		"--jobs needs":        small("--jobs", "0"),
		"does not apply":      small("--alg", "auto"),
		"--time-limit needs":  small("--time-limit", "soon"),
		"must start with a o": small("--peer", "planner"),
	} {
		out := t.TempDir()
		assert.Contains(t, bench(t, 36, out, arguments...), cause)
		require.NoFileExists(t, filepath.Join(out, "results.jsonl"))
	}
}
