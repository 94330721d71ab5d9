package main

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/planner"
)

// dispatched is a step as an executor has read it.
type dispatched struct {
	start    float64
	action   string
	duration float64
}

func mustParse(t *testing.T, text string) float64 {
	t.Helper()
	number, err := strconv.ParseFloat(text, 64)
	require.NoError(t, err)
	return number
}

// readAsPlanSys2 takes each line after its heading for a comment or a step, with one character between colon and action.
func readAsPlanSys2(t *testing.T, output string) (steps []dispatched, solved bool) {
	for line := range strings.Lines(output) {
		switch line = strings.TrimSuffix(line, "\n"); {
		case !solved:
			solved = strings.Contains(line, "Solution Found")
		case !strings.HasPrefix(line, ";"):
			start, rest, _ := strings.Cut(line, ":")
			_, duration, found := strings.Cut(rest, "[")
			require.True(t, found, line)
			steps = append(steps, dispatched{mustParse(t, start), rest[1 : strings.Index(rest, ")")+1], mustParse(t, duration[:len(duration)-1])})
		}
	}
	return steps, solved
}

// readAsROSPlan takes the lines after "; Time", and passes over those that lack a bracket or a colon.
func readAsROSPlan(t *testing.T, output string) (steps []dispatched, solved bool) {
	before, after, _ := strings.Cut(output, "; Time")
	solved = strings.Contains(before, ";;;; Solution Found") || strings.Contains(before, "; Plan found")
	for _, line := range strings.Split(after, "\n")[1:] {
		between := func(opening, closing string) string {
			_, rest, _ := strings.Cut(line, opening)
			inner, _, _ := strings.Cut(rest, closing)
			return inner
		}
		if len(line) < 2 {
			break
		}
		if between("[", "]") != "" && between("(", ")") != "" && strings.Contains(line, ":") {
			steps = append(steps, dispatched{mustParse(t, between("", ":")), "(" + between("(", ")") + ")", mustParse(t, between("[", "]"))})
		}
	}
	return steps, solved
}

func assertExecutorsRead(t *testing.T, output string, wantSolved bool, want ...dispatched) {
	t.Helper()
	for _, read := range []func(*testing.T, string) ([]dispatched, bool){readAsPlanSys2, readAsROSPlan} {
		steps, solved := read(t, output)
		assert.Equal(t, wantSolved, solved, output)
		assert.Equal(t, want, steps, output)
	}
}

func TestExecutorsReadASchedule(t *testing.T) {
	plan := &planner.Plan{
		Steps: []planner.Step{{Action: "(move r a b)"}, {Action: "(beep)"}}, Checks: make([]planner.StepCheck, 2), Checked: true,
		Schedule: []planner.StepTime{{Duration: 2.123456}, {Start: 2.124456, Instant: true}},
	}
	result := &planner.Result{Status: planner.Solved, Plan: plan, Estimator: "exec:x ;;;; Solution Found; Time\n; Plan found"}
	output := string(style{}.popfText(result, plan.Schedule, 0))
	assertExecutorsRead(t, output, true, dispatched{0, "(move r a b)", 2.123456}, dispatched{2.124456, "(beep)", 0.001})
	plan.Checked = false
	assertExecutorsRead(t, string(style{}.popfText(result, plan.Schedule, 0)), false)
}

func TestAProgramCalledPOPFStandsInForIt(t *testing.T) {
	popf := filepath.Join(t.TempDir(), "popf")
	require.NoError(t, os.Link(binaryPath(t), popf))
	detour := []dispatched{{0, "(drive a b)", 0.001}, {0.001, "(drive b c)", 0.001}}
	for _, command := range [][]string{
		{popf}, {popf, "-n"}, {popf, "-e", "-h", "-v2", "--time-limit", "1m"}, {binaryPath(t), "-n", "--format", "popf", "--estimator", tolls(t)},
	} {
		p := prepare(t, command[0], append(command[1:], plainDomain, plainProblem)...).wait().expect(0)
		assertExecutorsRead(t, p.stdout, true, detour...)
		assert.Equal(t, strings.Contains(strings.Join(command[1:], " "), "-e -h"), strings.Contains(p.stderr, "ignored: -e -h -v2"))
	}
	assert.Len(t, prepare(t, popf, "--json", plainDomain, plainProblem).wait().expect(0).reply().Plan, 2)
	plain(t, "-n").expect(36)

	domain, problem := caseFiles("exhausted")
	assertExecutorsRead(t, prepare(t, popf, domain, problem).wait().expect(11).stdout, false)
}

func TestPlanSys2ChecksADomainWithAnEmptyProblem(t *testing.T) {
	void := writeFile(t, "void.pddl", "(define (problem void) (:domain plansys2))")
	good, broken := writeFile(t, "good.pddl", wardDomain), writeFile(t, "broken.pddl", strings.Replace(wardDomain, "at end", "at last", 1))
	assertExecutorsRead(t, plandem(t, "--format", "popf", "--estimator", "exec:absent-program", good, void).expect(0).stdout, true)
	assertExecutorsRead(t, plandem(t, "--format", "popf", broken, void).expect(31).stdout, false)
	assert.Contains(t, plandem(t, good, void).expect(31).stderr, "no (:goal")
}

func TestExecutorsGetAScheduleThatWasFound(t *testing.T) {
	domain, problem := writeFile(t, "d.pddl", wardDomain), writeFile(t, "p.pddl", strings.Replace(wardProblem, " (arrived r2)", "", 1))
	output := plandem(t, "--format", "popf", domain, problem).expect(0).stdout
	assertExecutorsRead(t, output, true, dispatched{0, "(move r1)", 7.5}, dispatched{7.501, "(greet r1)", 0.001})
	plandem(t, "validate", domain, problem, writeFile(t, "plan", output)).expect(0)
}

func TestNoStepIsDispatchedJustAsItsSupportEnds(t *testing.T) {
	domain := writeFile(t, "d.pddl", `(define (domain d) (:predicates (there) (open) (done))
	  (:durative-action move :duration (= ?duration 2.1) :effect (at end (there)))
	  (:durative-action pick :duration (= ?duration 1) :condition (over all (and (there) (open))) :effect (at end (done))))`)
	for closes, start := range map[string]float64{"9": 2.101, "3.1": 2.1} {
		problem := writeFile(t, "p.pddl", "(define (problem p) (:domain d) (:init (open) (at "+closes+" (not (open)))) (:goal (done)))")
		p := plandem(t, "--format", "popf", domain, problem).expect(0)
		assertExecutorsRead(t, p.stdout, true, dispatched{0, "(move)", 2.1}, dispatched{start, "(pick)", 1})
		assert.Equal(t, closes == "3.1", strings.Contains(p.stderr, "could not be delayed"))
	}
}
