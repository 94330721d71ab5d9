package replay_test

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/pddl/ast"
	"github.com/plandem-go/plandem/planner/internal/check/replay"
)

func parse(t testing.TB, domain, problem string) *ast.Task {
	t.Helper()
	task, _, err := pddl.Parse(t.Context(), pddl.Source{Data: []byte(domain)}, pddl.Source{Data: []byte(problem)})
	require.NoError(t, err)
	return task
}

func read(t testing.TB, path ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	require.NoError(t, err)
	return string(data)
}

func loadCase(t testing.TB, name string) *ast.Task {
	t.Helper()
	const cases = "../../../../pddl/testdata/cases"
	return parse(t, read(t, cases, name, "domain.pddl"), read(t, cases, name, "problem.pddl"))
}

func run(t *testing.T, task *ast.Task, plan string) (*replay.Trace, error) {
	t.Helper()
	return replay.Run(t.Context(), task, pddl.Source{Data: []byte(plan)})
}

func TestValidPlans(t *testing.T) {
	const viaB = "(drive a b) (drive b c)"
	for _, test := range [][3]string{
		{"plain", viaB, "5"}, {"decimal-costs", viaB, "0.3"}, {"big-costs", viaB, "4000000000"}, {"no-metric", viaB, "2"},
		{"goal-holds", "; nothing to do", "0"}, {"add-wins", "(go o o)", "1"}, {"effects-read-old-state", "(flip) (flip)", "2"},
		{"delete-without-precondition", "(zap y)", "1"}, {"two-increases", "(a)", "7"}, {"free-action", "(a) (b)", "4"},
		{"conditional-cost", "(go)", "11"}, {"conditional-cost", "(dry) (go)", "3"}, {"wide-disjunction", "(finish)", "1"},
		{"derived-recursive", "(cut x t) (cut y t)", "2"}, {"two-parents", "(drive x) (sail x)", "2"},
	} {
		trace, err := run(t, loadCase(t, test[0]), test[1])
		require.NoError(t, err, test[0])
		assert.Equal(t, test[2], ast.FormatNumber(trace.Cost), test[0])
	}
}

func TestInvalidPlans(t *testing.T) {
	for _, test := range [][3]string{
		{"plain", "(drive a b)\n (drive a c)", "plan:2:2: step 2, (drive a c), cannot be applied: the precondition (at a) is false\n (drive a c)\n ^"},
		{"plain", "(drive a b)", "plan:1:1: the plan ends here without reaching the goal: the goal (at c) is false"},
		{"plain", "", "plan: the plan is empty and does not reach the goal"},
		{"undefined-cost", "(drive a c)", "its cost (toll a c) has no value"},
		{"inequality", "(link o o)", "(not (= o o)) is false"},
		{"either-type", "(park s)", "s is not of type (either van bike), as ?v must be"},
		{"shadowed-variable", "(mark a) (mark c) (finish a)", "(q b) is false"},
		{"or-goal", "", "(or (at c) (at b)) is false"},
		{"derived-recursive", "(cut x t) (cut s y)", "(cut-off s t) is false"},
		{"plain", "(drvie a b)", "plan:1:2: unknown action drvie; did you mean drive?"},
		{"plain", "(drive a)\n(drive b cc)", "takes 2 arguments, not 1\n(drive a)\n^\nplan:2:10: unknown object cc; did you mean c?"},
		{"plain", "(drive a b\n(drive b c)", `plan:1:1: missing ")"`},
		{"plain", "(drive a c))", `plan:1:12: extra ")"`},
		{"plain", "(drive a c) oops", "unknown action oops"},
		{"goal-holds", `["(drive a b)"]`, "found a list in brackets"},
		{"plain", "log\nff: found legal plan as follows\nstep 0: DRIVE A A", "plan:3:9: step 1"},
		{"plain", "(define (problem p))", "expected a plan"},
		{"plain", "\x1f\x8b", "plan: this is a gzip file"},
	} {
		_, err := run(t, loadCase(t, test[0]), test[1])
		var faults *pddl.Error
		require.ErrorAs(t, err, &faults, test[2])
		assert.ErrorContains(t, err, test[2])
	}
}

func planSpellings() []string {
	return []string{
		"( DRIVE A B )\r\n(Drive\u00a0b\n c)\r\n; cost = 5 (general cost)",
		"0: (drive a b)\n1: (drive b c)",
		"0.000: (drive a b) [1.000]\n1.001 : (drive b c)[ 1.000 ]",
		"10:(drive b c)\n9:(drive a b)",
		"0: (drive a b) [D:1.0; C:2.0]\n1: (drive b c) [D:1.0; C:3.0]",
		"1. (drive a b)\n2) (drive b c)",
		"step    0: DRIVE A B\n        1: DRIVE B C",
		"ff: parsing domain file\nff: found legal plan as follows\nstep    0: DRIVE A B\n        1: DRIVE B C\n        2: REACH-GOAL\nplan cost: 5.0\n\ntime spent: 0.00 seconds",
		"((drive a b)\n (drive b c))",
		"drive a b (2)\ndrive b c (3)",
		"# a remark (really)\n// another\n1 drive(a, b)\n2 drive(b,c) [1]",
		"\xff\xfe" + strings.Join(strings.Split("(drive a b)(drive b c)", ""), "\x00") + "\x00",
	}
}

func TestPlanSpellings(t *testing.T) {
	task := loadCase(t, "plain")
	for _, plan := range planSpellings() {
		trace, err := run(t, task, plan)
		require.NoError(t, err, plan)
		require.Len(t, trace.Steps, 2, plan)
		assert.Equal(t, "(drive b c)", trace.Machine.Spell(trace.Steps[1].Step))
	}
}

func TestTrace(t *testing.T) {
	const domain = `(define (domain d) (:predicates (on ?x) (big ?x) (dark)) (:functions (watts ?x))
		(:derived (dark) (not (exists (?x) (on ?x))))
		(:action light :parameters (?x) :effect (and (on ?x)
			(forall (?y) (when (and (on ?y) (exists (?z) (big ?z))) (increase (total-cost) (/ (- (watts ?y) 1) 4)))))))`
	task := parse(t, domain, `(define (problem p) (:objects b a c)
		(:init (big a) (big b) (= (watts a) 2) (= (watts b) 3) (= (watts c) 0) (= (total-cost) 10))
		(:goal (on c)) (:metric minimize (total-cost)))`)
	trace, err := run(t, task, "(light b) (light a) (light c)")
	require.NoError(t, err)
	assert.Equal(t, "11.25", ast.FormatNumber(trace.Cost))
	assert.Equal(t, "3/4", trace.Steps[2].Cost.String())
	assert.Equal(t, []string{"(dark)"}, trace.Machine.Atoms(trace.Steps[0].Before))
	assert.Equal(t, []string{"(on a)", "(on b)"}, trace.Machine.Atoms(trace.Steps[2].Before))

	trace, err = run(t, task, "(light c) (light c)")
	require.NoError(t, err)
	assert.Equal(t, "-1/4", trace.Steps[1].Cost.String())
}

func TestEndlessQuantifierStopsAtTheDeadline(t *testing.T) {
	task := parse(t, "(define (domain d) (:predicates (p ?x)))", `(define (problem p) (:objects a b c d e f g h i j k l m n o p q r s t)
		(:goal (exists (?a ?b ?c ?d ?e ?f ?g ?h ?i ?j)
			(and (not (= ?a ?b)) (not (= ?c ?d)) (not (= ?e ?f)) (not (= ?g ?h)) (= ?i ?j) (not (= ?j ?i))))))`)
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	_, err := replay.Run(ctx, task, pddl.Source{})
	assert.ErrorIs(t, err, context.DeadlineExceeded)
}

func FuzzRun(f *testing.F) {
	task := loadCase(f, "plain")
	for _, plan := range planSpellings() {
		f.Add([]byte(plan))
	}
	f.Fuzz(func(t *testing.T, plan []byte) {
		trace, err := replay.Run(t.Context(), task, pddl.Source{Data: plan})
		if err != nil {
			var faults *pddl.Error
			require.ErrorAs(t, err, &faults)
			return
		}
		assert.Contains(t, []string{"5", "9"}, ast.FormatNumber(trace.Cost))
	})
}
