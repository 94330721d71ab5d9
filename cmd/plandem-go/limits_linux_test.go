package main

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// stalledPipe is a file whose reader waits for ever.
func stalledPipe(t *testing.T) string {
	path := filepath.Join(t.TempDir(), "pipe")
	require.NoError(t, syscall.Mkfifo(path, 0o600))
	return path
}

func TestTheTimeLimitHoldsInEveryPhase(t *testing.T) {
	for phase, arguments := range map[string][]string{
		"reading":      {stalledPipe(t), plainProblem},
		"a table":      {plainDomain, plainProblem, "--estimator", "table:" + stalledPipe(t)},
		"a mute child": {plainDomain, plainProblem, "--estimator", "exec:sleep 60"},
		"grounding":    ungroundable(t),
		"ground only":  ungroundable(t, "--ground-only"),
		"searching":    endless(t),
		"validating":   {"validate", plainDomain, plainProblem, stalledPipe(t)},
		"checking":     {"check", stalledPipe(t)},
	} {
		t.Run(phase, func(t *testing.T) {
			t.Parallel()
			reply := plandem(t, append(arguments, "--time-limit", "0.2", "--json")...).expect(23).reply()
			assert.Equal(t, "timeout", reply.Status)
			assert.Nil(t, reply.Plan)
		})
	}
}

func TestALimitBeforeTheSearchSaysWhere(t *testing.T) {
	assert.Contains(t, plandem(t, stalledPipe(t), plainProblem, "--time-limit", "0.2").expect(23).stdout, "; out of time: stopped while reading\n")
	for _, arguments := range [][]string{ungroundable(t), ungroundable(t, "--ground-only")} {
		assert.Regexp(t, `^; out of time: stopped while grounding`, plandem(t, append(arguments, "--time-limit", "1")...).expect(23).stdout)
	}
}

func TestTheMemoryLimitHoldsInEveryPhase(t *testing.T) {
	for phase, arguments := range map[string][]string{"grounding": ungroundable(t), "searching": endless(t)} {
		reply := plandem(t, append(arguments, "--memory-limit", "64MiB", "--json")...).expect(22).reply()
		assert.Equal(t, "out_of_memory", reply.Status, phase)
	}
}

// swappedTiles is a 15-puzzle that has no solution.
func swappedTiles(t *testing.T) []string {
	var cells, init, goal string
	for i := range 16 {
		cells += fmt.Sprintf(" c%d t%[1]d", i)
		for _, next := range []int{i + 1, i + 4} {
			if next < 16 && (next == i+4 || next%4 > 0) {
				init += fmt.Sprintf("(next c%d c%d) (next c%[2]d c%[1]d)", i, next)
			}
		}
		if i > 0 {
			init += fmt.Sprintf("(at t%d c%d)", i, cmp.Or(map[int]int{1: 2, 2: 1}[i], i))
			goal += fmt.Sprintf("(at t%d c%[1]d)", i)
		}
	}
	return []string{
		writeFile(t, "domain.pddl", `(define (domain tiles) (:predicates (at ?t ?c) (free ?c) (next ?a ?b))
			(:action slide :parameters (?t ?a ?b) :precondition (and (at ?t ?a) (free ?b) (next ?a ?b))
			  :effect (and (not (at ?t ?a)) (not (free ?b)) (at ?t ?b) (free ?a))))`),
		writeFile(t, "problem.pddl", `(define (problem odd) (:domain tiles) (:objects`+cells+`) (:init (free c0) `+init+`) (:goal (and `+goal+`)))`),
	}
}

func TestASearchForAFirstPlanGoesOnWithinTheMemoryLimit(t *testing.T) {
	plandem(t, append(swappedTiles(t), "--first-plan", "--threads", "1", "--memory-limit", "60MiB", "--time-limit", "5")...).expect(23)
}

func TestALimitOnAddressSpaceIsOutOfMemory(t *testing.T) {
	// With cgo, each thread reserves a stack and 64 MiB for malloc. The threads
	// that happen to start could then leave the Go heap no room at all.
	t.Setenv("MALLOC_ARENA_MAX", "1")
	t.Setenv("GOMAXPROCS", "2")
	for phase, arguments := range map[string][]string{"grounding": ungroundable(t), "searching": endless(t)} {
		shell := []string{"-c", `ulimit -v 2000000 && exec "$@"`, "sh", binaryPath(t), "--json"}
		assert.Equal(t, "out_of_memory", prepare(t, "sh", append(shell, arguments...)...).wait().expect(22).reply().Status, phase)
	}
}

func TestRunningOutOfMemoryKeepsTheBestPlan(t *testing.T) {
	estimator, _ := child(t, "answer")
	p := plandem(t, lateProof(t, "--estimator", estimator, "--memory-limit", "64MiB")...).expect(1)
	assert.Equal(t, []string{"(leave)"}, stepsOf(t, p.stdout))
	assert.Contains(t, p.stdout, "not proven optimal")
}

func TestASignalKeepsTheBestPlanAndStopsTheChild(t *testing.T) {
	for signal, status := range map[syscall.Signal]string{
		syscall.SIGINT: "interrupted", syscall.SIGTERM: "interrupted", syscall.SIGXCPU: "timeout",
	} {
		for _, behaviour := range []string{"answer", "hang"} {
			estimator, pidFile := child(t, behaviour)
			planPath := filepath.Join(t.TempDir(), "plan")
			p := prepare(t, binaryPath(t), lateProof(t, "--estimator", estimator, "--estimator-concurrency=1", planPath, "--json")...)
			require.NoError(t, p.Start())
			require.Eventually(t, func() bool { return exists(planPath) }, time.Minute, time.Millisecond)
			require.NoError(t, p.Process.Signal(signal))

			reply := p.wait().expect(2).reply()
			assert.Equal(t, status, reply.Status)
			assert.Equal(t, []string{"(leave)"}, reply.Plan)
			assert.Equal(t, reply.Plan, stepsOf(t, readFile(t, planPath)))
			assert.False(t, reply.Optimal)
			assert.Positive(t, reply.Expanded)
			pid, err := strconv.Atoi(readFile(t, pidFile))
			require.NoError(t, err)
			assert.ErrorIs(t, syscall.Kill(pid, 0), syscall.ESRCH)
		}
	}
}

func TestASignalWithNoPlan(t *testing.T) {
	pipe := stalledPipe(t)
	p := prepare(t, binaryPath(t), pipe, plainProblem)
	require.NoError(t, p.Start())
	writer, err := os.OpenFile(pipe, os.O_WRONLY, 0) // returns once the planner reads
	require.NoError(t, err)
	require.NoError(t, p.Process.Signal(syscall.SIGTERM))
	assert.Contains(t, p.wait().expect(23).stderr, "interrupted")
	require.NoError(t, writer.Close())
}

func TestOutputThatCannotBeWrittenIsReported(t *testing.T) {
	reader, broken, err := os.Pipe()
	require.NoError(t, err)
	require.NoError(t, reader.Close())
	full, err := os.OpenFile("/dev/full", os.O_WRONLY, 0)
	require.NoError(t, err)
	for _, stdout := range []*os.File{broken, full} {
		planPath := filepath.Join(t.TempDir(), "plan")
		p := prepare(t, binaryPath(t), plainDomain, plainProblem, planPath)
		p.Stdout = stdout
		assert.Contains(t, p.wait().expect(32).stderr, "cannot write to standard output")
		assert.Len(t, stepsOf(t, readFile(t, planPath)), 2)
		require.NoError(t, stdout.Close())
	}
}

func TestAPlanFileThatFillsUpStillLeavesThePlanPrinted(t *testing.T) {
	if _, err := exec.LookPath("prlimit"); err != nil {
		t.Skip("prlimit is not installed")
	}
	planPath := filepath.Join(t.TempDir(), "plan")
	p := prepare(t, "prlimit", "--fsize=20", binaryPath(t), plainDomain, plainProblem, planPath).wait().expect(32)
	assert.Contains(t, p.stderr, "cannot write the plan file")
	assert.Len(t, stepsOf(t, p.stdout), 2)
	assert.NoFileExists(t, planPath)
}

func TestALinkedPlanFileStaysALink(t *testing.T) {
	folder := t.TempDir()
	link := filepath.Join(folder, "link")
	require.NoError(t, os.Symlink("target", link))
	assert.Equal(t, plain(t, link).expect(0).stdout, readFile(t, filepath.Join(folder, "target")))
	_, err := os.Readlink(link)
	assert.NoError(t, err)
}

func TestATildeInAnEstimatorIsTheHomeFolder(t *testing.T) {
	binaryPath(t) // the build needs the real home
	home := filepath.Dir(strings.TrimPrefix(tolls(t), "table:"))
	t.Setenv("HOME", home)
	plain(t, "--estimator", "table:~/tolls.csv").expect(0)
	assert.Contains(t, plain(t, "--estimator", "exec:echo ~/a '~/b'").expect(33).stderr, "found: "+home+"/a ~/b")
}

func TestInputsMayBePipes(t *testing.T) {
	plain(t, "-").expect(36)
	p := prepare(t, binaryPath(t), plainDomain, "-")
	p.Stdin = strings.NewReader(readFile(t, plainProblem))
	assert.Len(t, stepsOf(t, p.wait().expect(0).stdout), 2)
}
