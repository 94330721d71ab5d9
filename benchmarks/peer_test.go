//go:build unix

package benchmarks_test

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/benchmarks/internal/results"
)

// roads is a folder with one task, in which two hops cost 2 and a flight 5.
// Its name would not survive a shell.
func roads(t *testing.T) string {
	dir := t.TempDir()
	writeFile(t, filepath.Join(dir, "domain.pddl"), `(define (domain roads) (:requirements :action-costs)
		(:predicates (half) (there)) (:functions (total-cost))
		(:action hop :parameters () :precondition (and) :effect (and (half) (increase (total-cost) 1)))
		(:action skip :parameters () :precondition (half) :effect (and (there) (increase (total-cost) 1)))
		(:action fly :parameters () :precondition (and) :effect (and (there) (increase (total-cost) 5))))`)
	writeFile(t, filepath.Join(dir, "it's $a {plan}.pddl"),
		`(define (problem p) (:domain roads) (:init) (:goal (there)) (:metric minimize (total-cost)))`)
	return dir
}

// script is a peer that runs a line of shell, with the plan file as $1.
func script(name, line string) string { return name + "=sh -c '" + line + "' {problem} {plan}" }

func TestPeersOutcomesAreRecorded(t *testing.T) {
	out := t.TempDir()
	bench(t, 0, out, "--suite", roads(t), "--time-limit", "2s", "--jobs", "3",
		"--peer", script("hangs", "sleep 60"),
		"--peer", "appended="+binary(t)+" --plan-file {plan}",
		"--peer", script("anytime", `echo "(fly)" >sas_plan.1; echo "(HOP) (SKIP)" >sas_plan.2; echo Evaluated 12 states, Search time: 0.5s`),
		"--peer", script("crashes", "echo oops >&2; kill -KILL $$"),
		"--peer", script("silent", "true"),
		"--suboptimal-peer", script("greedy", `echo "(fly)" >$1`))
	outcomes := map[string]results.Outcome{}
	for _, record := range records(t, out) {
		outcomes[record.AlgorithmName] = record.Outcome
		switch record.AlgorithmName {
		case "crashes":
			assert.Equal(t, "signal: killed: oops", record.Message)
		case "anytime":
			assert.EqualValues(t, 12, record.Reported.Evaluated)
			assert.EqualValues(t, 0.5, record.Reported.Seconds.Search)
		}
	}
	assert.Equal(t, map[string]results.Outcome{
		"auto": results.Solved, "appended": results.Solved, "anytime": results.Solved, "greedy": results.Solved,
		"hangs": results.Timeout, "crashes": results.Crash, "silent": results.NoPlan,
	}, outcomes)
	assert.Contains(t, readFile(t, out, "report.md"), "| auto | appended | 1 | 1 | 1.00 | 1 |")
}

func TestAPeerKeepsThePlansThatItWroteBeforeItsEnd(t *testing.T) {
	const fly, hop = `echo "(fly)" >sas_plan.1; `, `echo "(hop) (skip)" >sas_plan.2; `
	type ending struct {
		outcome results.Outcome
		cost    float64
	}
	cases := []struct {
		flag, line string
		want       ending
	}{
		{"--suboptimal-peer", fly + "exit 1", ending{results.Solved, 5}},
		{"--suboptimal-peer", fly + hop + "exit 2", ending{results.Solved, 2}},
		{"--suboptimal-peer", fly + hop + `echo "(fly)" >sas_plan.3; exit 3`, ending{results.Solved, 2}},
		{"--suboptimal-peer", fly + `printf "(hop) (sk" >sas_plan.2; sleep 60`, ending{results.Solved, 5}},
		{"--suboptimal-peer", `echo "(hop)" >sas_plan.1; sleep 60`, ending{results.Timeout, 0}},
		{"--suboptimal-peer", "exit 1", ending{results.Crash, 0}},
		{"--peer", fly + "exit 1", ending{results.OutOfMemory, 5}},
		{"--peer", fly + "exit 2", ending{results.Timeout, 5}},
		{"--peer", fly + "sleep 60", ending{results.Timeout, 5}},
	}
	out, arguments := t.TempDir(), []string{"--suite", roads(t), "--time-limit", "2s", "--jobs", "5"}
	want, got := map[string]ending{"auto": {results.Solved, 2}}, map[string]ending{}
	for i, c := range cases {
		arguments, want[fmt.Sprint(i)] = append(arguments, c.flag, script(fmt.Sprint(i), c.line)), c.want
	}
	bench(t, 0, out, arguments...)
	for _, record := range records(t, out) {
		got[record.AlgorithmName] = ending{record.Outcome, cmp.Or(record.Plan, &results.Plan{}).Cost}
	}
	assert.Equal(t, want, got)
}

// The peer stops its supervisor past the time limit, as a scheduler stops a whole job.
func TestASuspendedRunIsMadeAgain(t *testing.T) {
	out, started := t.TempDir(), filepath.Join(t.TempDir(), "started")
	suspend := `touch ` + started + `; kill -STOP $PPID; sleep 2.1; kill -CONT $PPID; sleep 60`
	peer := script("suspended", `test -e `+started+` || { `+suspend+`; }; echo "(hop) (skip)" >$1`)
	assert.Contains(t, bench(t, 0, out, "--suite", roads(t), "--time-limit", "2s", "--peer", peer), "2 of 2 runs done, 2 solved")
}

func TestWrongAnswersFailTheSweep(t *testing.T) {
	for line, cause := range map[string]string{
		`echo "(fly)" >$1`:  "other says at least 5, but auto has a plan of 2",
		`echo "(skip)" >$1`: "invalid plan",
		`printf "(skip)\n; cost = 1 (unit cost)\n" >sas_plan.1; exit 2`: "invalid plan",
		`exit 11`: "other says there is no plan",
	} {
		out := t.TempDir()
		assert.Contains(t, bench(t, 32, out, "--suite", roads(t), "--peer", script("other", line)), cause)
		assert.Contains(t, readFile(t, out, "report.html"), cause)
		assert.Contains(t, bench(t, 32, out), cause, "resuming must not hide it")
	}
}

func TestAStoppedSweepEndsItsRunAndMakesItAgain(t *testing.T) {
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGKILL} {
		out, started := t.TempDir(), filepath.Join(t.TempDir(), "started")
		peer := script("slow", `test -e `+started+` || { touch `+started+`; sleep 60; }; echo "(hop) (skip)" >$1`)
		sweep := benchCommand(t, out, "--suite", roads(t), "--peer", peer)
		sweep.Env = append(os.Environ(), "TMPDIR="+t.TempDir())
		require.NoError(t, sweep.Start())
		require.Eventually(t, func() bool {
			_, err := os.Stat(started)
			return err == nil
		}, 30*time.Second, 10*time.Millisecond)
		require.NoError(t, sweep.Process.Signal(signal))
		require.Error(t, sweep.Wait())
		require.Len(t, records(t, out), 1)

		assert.Contains(t, bench(t, 0, out), "2 of 2 runs done, 2 solved")
		assert.Len(t, records(t, out), 2)
	}
}
