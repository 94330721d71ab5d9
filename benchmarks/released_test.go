//go:build unix

package benchmarks_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var releases = []string{"e59bd7b", "30ad0ec"}

// released copies a sweep that a release wrote in a folder /roads, with one
// shard not yet merged. merged-runs.csv is that release's table of all its runs.
func released(t *testing.T, release string) (dir, out string) {
	dir = t.TempDir()
	require.NoError(t, os.CopyFS(dir, os.DirFS(filepath.Join("testdata", release))))
	return dir, filepath.Join(dir, "results")
}

func TestReleasedResultsOpenWhole(t *testing.T) {
	for _, release := range releases {
		dir, out := released(t, release)
		assert.Contains(t, bench(t, 0, out, "--report-only"), "6 of 6 runs done, 6 solved")
		assert.Equal(t, readFile(t, dir, "merged-runs.csv"), readFile(t, out, "runs.csv"))
		assert.Contains(t, readFile(t, out, "report.md"), "## Calls")
	}
}

func TestAReleasedSuiteFileNamesTheSameRuns(t *testing.T) {
	for _, release := range releases {
		dir, out := released(t, release)
		suite := []string{"--suite", filepath.Join(dir, "suite.json"), "--peer", `other=/bin/sh -c 'echo "(hop) (skip)" >sas_plan'`}
		assert.Contains(t, bench(t, 0, out, append(suite, "--report-only")...), "6 of 6 runs done, 6 solved")

		assert.Contains(t, bench(t, 0, out, suite...), "5 results are from another build")
		assert.Len(t, records(t, out), 6+5, "nothing is lost, and the peer is not run again")
	}
}

func TestAReleasedSweepOfJobsOpensWholeAndItsSuiteRuns(t *testing.T) {
	dir, _ := released(t, "30ad0ec")
	out := filepath.Join(dir, "job-results")
	assert.Contains(t, bench(t, 0, out, "--report-only"), "4 of 4 runs done, 4 solved")
	assert.Equal(t, readFile(t, dir, "job-runs.csv"), readFile(t, out, "runs.csv"))

	assert.Contains(t, bench(t, 0, filepath.Join(dir, "new"), "--suite", filepath.Join(dir, "jobs.json")), "4 of 4 runs done, 4 solved")
}
