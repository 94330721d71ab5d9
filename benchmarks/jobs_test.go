package benchmarks_test

import (
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/benchmarks/internal/results"
)

func needPython(t *testing.T) {
	if _, err := exec.LookPath("python3"); err != nil {
		t.Skip("the jobs need python3")
	}
}

// The sweep itself fails if our optimum is not the precomputed form's, or not the plan's true cost.
func TestSmallJobsAgreeWithTheirAlternatives(t *testing.T) {
	needPython(t)
	dir := t.TempDir()
	writeFile(t, filepath.Join(dir, "jobs.tsv"), "job\talgorithms\tearlier_job\n"+
		"deliveries --stops 6\tloop routing auto-cached\tdeliveries --stops 4 --town-stops 6\nrearrange --objects 4\tloop\nassembly --parts 9\n"+
		"tidy --items 2\njoinorder --tables 5 --concurrency 1\tloop\n")
	writeFile(t, filepath.Join(dir, "suite.json"), `{"version": 1, "tasks": "jobs.tsv", "seeds": [2], "require": ["solved"],
		"algorithms": ["auto", "auto-cached", "precompute", "loop", "routing"], "alternatives": ["precompute", "loop", "routing"],
		"time_limit_seconds": 120, "memory_limit_mib": 1024,
		"report": [{"kind": "jobs", "algorithms": ["auto"], "baselines": ["loop"]}, {"kind": "plans", "baselines": ["precompute"]}]}`)
	out := filepath.Join(dir, "it's here")
	assert.Contains(t, bench(t, 0, out, "--suite", filepath.Join(dir, "suite.json"), "--jobs", "2"), "15 of 15 runs done, 15 solved")

	optimum, runs := map[string]float64{"deliveries": 2028, "rearrange": 238, "assembly": 584, "tidy": 668, "joinorder": 187193}, map[string]results.Reported{}
	for _, record := range records(t, out) {
		job := strings.Fields(record.TaskName)[0]
		assert.Equal(t, optimum[job], *record.Plan.Upper, "%s on %s", record.AlgorithmName, job)
		runs[record.AlgorithmName+" "+job] = record.Reported
	}
	assert.Equal(t, []int64{0, 0, 7 * 6 * 4}, runs["precompute deliveries"].Calls)
	assert.Equal(t, []int64{0, 0, 11}, runs["precompute deliveries"].Waits, "16 at a time")
	assert.Equal(t, []int64{0, 0, 58}, runs["precompute assembly"].Calls)
	assert.Equal(t, []int64{0, 135}, runs["precompute tidy"].Calls)
	assert.Equal(t, []int64{0, 0, 26}, runs["precompute joinorder"].Waits, "one at a time")
	assert.Equal(t, runs["auto joinorder"].Calls, runs["auto joinorder"].Waits)
	assert.LessOrEqual(t, runs["auto joinorder"].Calls[2], runs["loop joinorder"].Calls[2])
	assert.LessOrEqual(t, runs["auto assembly"].Waits[2], runs["precompute assembly"].Waits[2], "every wait is filled")
	assert.Less(t, runs["auto-cached deliveries"].Calls[0], runs["auto deliveries"].Calls[0], "the earlier job filled the cache")

	assert.Contains(t, bench(t, 0, out), "15 of 15 runs done")
	assert.Len(t, records(t, out), 15, "resuming makes no run")
}

func TestPricingFindsABlockedMotion(t *testing.T) {
	needPython(t)
	dir := t.TempDir()
	runJobs(t, "", "generate", dir, "rearrange", "--objects", "4", "--seed", "2")
	require.Contains(t, readFile(t, dir, "problem.pddl"), "(on o0 c0r0)\n(on o1 c0r1)")
	assert.Contains(t, runJobs(t, "(move o1 c0r1 c2r0)\n", "price", dir), "is blocked at c0r0")
}

func TestJobsWithFunctionsAgreeWithTheirOptimum(t *testing.T) {
	needPython(t)
	dir := t.TempDir()
	writeFile(t, filepath.Join(dir, "jobs.tsv"), "job\talgorithms\nfieldservice --customers 3 --concurrency 1\trouting\ninspect --gauges 2 --concurrency 1\n")
	writeFile(t, filepath.Join(dir, "suite.json"), `{"version": 1, "tasks": "jobs.tsv", "seeds": [1], "require": ["solved"],
		"algorithms": ["auto", "precompute", "optimum", "routing"], "alternatives": ["precompute", "optimum", "routing"],
		"time_limit_seconds": 120, "memory_limit_mib": 1024, "report": [{"kind": "jobs", "algorithms": ["auto"], "baselines": ["optimum"]}]}`)
	out := filepath.Join(dir, "out")
	assert.Contains(t, bench(t, 0, out, "--suite", filepath.Join(dir, "suite.json"), "--jobs", "2"), "7 of 7 runs done, 7 solved")
	for _, record := range records(t, out) {
		if record.AlgorithmName == "auto" {
			assert.Less(t, record.Reported.LastCalls(), 48.0, "precomputing takes 48 and 60")
		}
	}
}

func TestTheFleetsSchedulesAreCarriedOutInItsWorld(t *testing.T) {
	needPython(t)
	dir := t.TempDir()
	writeFile(t, filepath.Join(dir, "jobs.tsv"), "job\nfleet --items 2 --concurrency 1\n")
	writeFile(t, filepath.Join(dir, "suite.json"), `{"version": 1, "tasks": "jobs.tsv", "seeds": [1], "require": ["solved"],
		"algorithms": ["auto", "precompute", "routing"], "alternatives": ["precompute", "routing"], "time_limit_seconds": 120, "memory_limit_mib": 1024}`)
	assert.Contains(t, bench(t, 0, filepath.Join(dir, "out"), "--suite", filepath.Join(dir, "suite.json"), "--jobs", "2"), "3 of 3 runs done, 3 solved")

	runJobs(t, "", "generate", dir, "fleet", "--items", "3")
	assert.Contains(t, runJobs(t, "0: (move robot0 room102 room100) [47]\n", "price", dir), "takes 48 s")
	assert.Contains(t, runJobs(t, "0: (move robot0 room102 room100) [48]\n48: (move robot0 room100 room102) [48]\n", "price", dir), "robot0 is busy")
}

func TestPricingFindsWhatATrueValueBreaks(t *testing.T) {
	needPython(t)
	dir := t.TempDir()
	runJobs(t, "", "generate", dir, "fieldservice", "--customers", "1")
	assert.Contains(t, runJobs(t, "(sit-out t3)\n(drive p0 p1)\n", "price", dir), "(drive p0 p1) arrives too late")
	assert.Contains(t, runJobs(t, "(drive p0 p1)\n", "price", dir), "(goal) is not reached")

	runJobs(t, "", "generate", dir, "inspect", "--gauges", "1")
	shuttle := strings.Repeat("(navigate r0 dock0 dock1)\n(navigate r0 dock1 dock0)\n", 3)
	assert.Contains(t, runJobs(t, shuttle, "price", dir), "runs the battery flat")
}

func runJobs(t *testing.T, input string, arguments ...string) string {
	command := exec.Command("python3", append([]string{"-B", "jobs/run.py"}, arguments...)...)
	command.Stdin = strings.NewReader(input)
	output, err := command.CombinedOutput()
	require.NoError(t, err, string(output))
	return string(output)
}
