package grounding_test

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/grounding"
	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/pddl"
)

// sketch is a task in short. Its objects are a, b, c and o1 to oN.
type sketch struct {
	schemas, init, goal string
	extraObjects        int
}

const drive = `(:action drive :parameters (?x ?y) :precondition (and (at ?x) (road ?x ?y))
	:effect (and (not (at ?x)) (at ?y) (increase (total-cost) 1)))`

// each fills in a pattern for the numbers 1 to n, as %[1]d, and their successors, as %[2]d.
func each(n int, pattern string) string {
	var text strings.Builder
	for i := 1; i <= n; i++ {
		text.WriteString(strings.NewReplacer("%[1]d", fmt.Sprint(i), "%[2]d", fmt.Sprint(i+1)).Replace(pattern) + " ")
	}
	return text.String()
}

func (s sketch) pddl() (domain, problem string) {
	domain = `(define (domain d) (:requirements :adl :action-costs :derived-predicates) (:constants a b c ` + each(s.extraObjects, "o%[1]d") + `)
		(:predicates (at ?x) (road ?x ?y) (p ?x) (q ?x) (r ?x) (near ?x) (key) (done)) (:functions (total-cost) (toll ?x))
		` + s.schemas + ")"
	return domain, "(define (problem p) (:domain d)\n(:init " + s.init + ")\n(:goal " + s.goal + ") (:metric minimize (total-cost)))"
}

func (s sketch) ground(t *testing.T) *fdr.Task {
	t.Helper()
	domain, problem := s.pddl()
	return mustGround(t, parse(t, domain, problem), false)
}

func (s sketch) try(t *testing.T) (*fdr.Task, []pddl.Diagnostic, error) {
	t.Helper()
	domain, problem := s.pddl()
	return grounding.Ground(t.Context(), parse(t, domain, problem), grounding.Options{})
}

func TestPositionIsOneVariableWithoutNone(t *testing.T) {
	task := sketch{schemas: drive, init: "(at a) (road a b) (road b c)", goal: "(at c)"}.ground(t)
	require.Len(t, task.Variables, 1)
	assert.Equal(t, []string{"(at a)", "(at b)", "(at c)"}, task.Variables[0].Atoms)
	assert.Equal(t, "[(drive a b) (drive b c)]", fmt.Sprint(task.Actions))
}

func TestCausesComeFirst(t *testing.T) {
	task := sketch{
		schemas: `(:action finish :precondition (key) :effect (done)) (:action take :precondition (at b) :effect (key))` + drive,
		init:    "(at a) (road a b)", goal: "(done)",
	}.ground(t)
	require.Len(t, task.Variables, 3)
	for v, atom := range []string{"(at b)", "(key)", "(done)"} {
		assert.Contains(t, task.Variables[v].Atoms, atom)
	}
}

func TestIrrelevantPartsStayOnlyWithKeepState(t *testing.T) {
	domain, problem := sketch{
		schemas: drive + `(:action wave :parameters (?x) :precondition (at ?x) :effect (p ?x))`,
		init:    "(at a) (road a b) (p a)", goal: "(at b)",
	}.pddl()
	reduced, whole := mustGround(t, parse(t, domain, problem), false), mustGround(t, parse(t, domain, problem), true)
	assert.Equal(t, "[(wave a) (wave b)]", fmt.Sprint(reduced.Irrelevant))
	assert.Len(t, reduced.Variables, 1)
	assert.Equal(t, "[(drive a b) (wave b)]", fmt.Sprint(whole.Actions))
	assert.Equal(t, []string{"(p a)"}, whole.AlwaysTrue)
}

func TestDeadEndsStayOnlyWithKeepValues(t *testing.T) {
	domain, problem := sketch{schemas: drive, init: "(at a) (road a b) (road a c)", goal: "(at b)"}.pddl()
	for keepValues, want := range map[bool]string{false: "[(drive a b)]", true: "[(drive a b) (drive a c)]"} {
		task, _, err := grounding.Ground(t.Context(), parse(t, domain, problem), grounding.Options{KeepValues: keepValues})
		require.NoError(t, err)
		assert.Equal(t, want, fmt.Sprint(task.Actions))
	}
}

func TestEncodings(t *testing.T) {
	const switches = `(:action set :parameters (?x) :effect (p ?x)) (:action mark :parameters (?x) :effect (q ?x))
		(:action note :parameters (?x) :effect (r ?x))`
	finish := func(condition string) string {
		return `(:action finish :precondition ` + condition + ` :effect (done))`
	}
	for name, c := range map[string]struct {
		sketch
		operators, axioms int
	}{
		"a small disjunction becomes operators": {sketch{switches + finish("(or (p a) (q b))"), "", "(done)", 0}, 4, 0},
		"a disjunctive goal becomes axioms":     {sketch{switches, "", "(or (p a) (q b))", 0}, 2, 2},
		"a wide disjunction becomes axioms":     {sketch{switches + finish("(forall (?x) (or (p ?x) (q ?x)))"), "", "(done)", 37}, 81, 80},
		"independent witnesses do not multiply": {sketch{switches + finish("(exists (?x ?y ?z) (and (p ?x) (q ?y) (r ?z)))"), "", "(done)", 97}, 301, 300},
		"a plain derived predicate is unfolded": {sketch{switches + `(:derived (near ?x) (and (p ?x) (q ?x)))`, "", "(near a)", 0}, 2, 0},
		"a denied position needs no axiom":      {sketch{drive, "(at o1)" + each(29, "(road o%[1]d o%[2]d)"), "(not (at o1))", 30}, 1, 0},
		"a blind delete needs no condition": {
			sketch{drive + `(:action bomb :effect (and (not (at b)) (done)))`, "(at a) (road a b) (road b c)", "(and (done) (at c))", 0}, 3, 0,
		},
		"parameters are joined": {sketch{
			`(:action hop :parameters (?s ?t ?u ?v ?w ?x) :effect (at ?x)
				:precondition (and (at ?s) (road ?s ?t) (road ?t ?u) (road ?u ?v) (road ?v ?w) (or (road ?w ?x) (road ?x ?x))))`,
			"(at o1)" + each(500, "(road o%[1]d o%[2]d)"), "(at o501)", 501,
		}, 100, 0},
	} {
		t.Run(name, func(t *testing.T) {
			task := c.ground(t)
			assert.Len(t, task.Operators, c.operators)
			assert.Len(t, task.Axioms, c.axioms)
			assert.False(t, slices.ContainsFunc(task.Operators, func(op fdr.Operator) bool { return len(op.Conditional) > 0 }))
		})
	}
}

func TestUnsolvableTasksSayWhy(t *testing.T) {
	const unlock = `(:action unlock :precondition (and (at a) (key)) :effect (done))`
	for want, s := range map[string]sketch{
		"the goal (road c a) is unreachable: (road c a) is false initially and no action adds it": {drive, "(at a)", "(and (at a) (road c a))", 0},
		"the goal (at c) is unreachable: (drive b c) would add (at c), but needs (at b); " +
			"(drive a b) would add (at b), but needs (road a b); (road a b) is false initially and no action adds it": {drive, "(at a) (road b c)", "(at c)", 0},
		"(unlock) would add (done), but needs (key)":            {unlock, "(at a)", "(done)", 0},
		"(key) holds initially and no action deletes it":        {drive, "(key)", "(not (key))", 0},
		"the goal (p b) is unreachable":                         {drive, "(p a) (p c)", "(forall (?x) (p ?x))", 0},
		"the goal (exists (?x - object) (p ?x)) is unreachable": {drive, "", "(exists (?x) (p ?x))", 0},
		"a rule for (near b) needs (p b)":                       {`(:derived (near ?x) (p ?x))`, "", "(near b)", 0},
		"(pay) would add (done), but its cost has no value":     {`(:action pay :effect (and (done) (increase (total-cost) (toll a))))`, "", "(done)", 0},
		"its cost has no value; (toll b) is undefined":          {`(:action pay :effect (and (done) (increase (total-cost) (toll b))))`, "(= (toll a) 1)", "(done)", 0},
		"the goals (at a) and (at b) exclude each other":        {drive, "(at a) (road a b)", "(and (at a) (at b))", 0},
		"the goals (at b) and (not (at b)) exclude each other":  {drive, "(at a) (road a b)", "(and (at b) (not (at b)))", 0},
		"the goal (done) is unreachable: (span) would add (done), but needs both (at a) and (at b), which exclude each other": {
			drive + `(:action span :precondition (and (at a) (at b)) :effect (done))`, "(at a) (road a b)", "(done)", 0,
		},
		"(sneak) would add (done), but needs (not (at a))": {drive + `(:action sneak :precondition (not (at a)) :effect (done))`, "(at a)", "(done)", 0},
	} {
		assert.Contains(t, s.ground(t).Unsolvable, want)
	}
}

func tolls(values string) sketch {
	return sketch{
		schemas: `(:action pay :parameters (?x) :effect (and (p ?x) (increase (total-cost) (/ (toll ?x) 1))))`,
		init:    values, goal: "(p a)",
	}
}

func TestScale(t *testing.T) {
	for _, c := range []struct {
		a, b    string
		scale   fixed.Scale
		cost    fixed.Cost
		rounded bool
	}{
		{"3", "4", 0, 3, false},
		{"0.1", "2.125", 3, 100, false},
		{"0.0000000000019", "1", 12, 1, true},
		{"1000.3333333333334", "1", 10, 10003333333333, true},
		{"123456.125", "100000000000000", 1, 1234561, true},
		{"10000000000000000", "1", 0, 10000000000000000, false},
	} {
		task, warnings, err := tolls("(= (toll a) " + c.a + ") (= (toll b) " + c.b + ") (= (toll c) 0)").try(t)
		require.NoError(t, err)
		assert.Equal(t, int(c.scale), task.Scale, c.a)
		assert.Equal(t, c.cost, task.Actions[0].Cost, c.a)
		assert.Equal(t, c.rounded, task.Actions[0].Slack == 1, c.a)
		assert.Equal(t, c.rounded, len(warnings) == 1, c.a)
	}
}

func TestAHugeCostMayNotBlurTheSmallOnes(t *testing.T) {
	_, _, err := tolls("(= (toll a) 0.9) (= (toll b) 0.1) (= (toll c) 1e15)").try(t)
	var fault *pddl.Error
	require.ErrorAs(t, err, &fault)
	assert.ErrorContains(t, fault, "too far apart")
}

func TestUndefinedCostsGetOneWarning(t *testing.T) {
	task, warnings, err := tolls("(= (toll a) 1)").try(t)
	require.NoError(t, err)
	assert.Empty(t, task.Irrelevant)
	require.Len(t, warnings, 1)
	assert.Regexp(t, `^domain.pddl:3:\d+: warning: \(pay b\) .*no value.* 1 more`, warnings[0].String())
}

func TestBadCostsAreRefused(t *testing.T) {
	for want, amount := range map[string]string{`\(pay\) is negative \(-1\)`: "(- (toll a) 3)", "too large": "(* (toll a) 100000000000000000)"} {
		_, _, err := sketch{`(:action pay :effect (and (done) (increase (total-cost) ` + amount + `)))`, "(= (toll a) 2)", "(done)", 0}.try(t)
		var fault *pddl.Error
		require.ErrorAs(t, err, &fault)
		assert.Regexp(t, `^domain.pddl:3:\d+: .*`+want, fault.Error())
	}
}

// countdown is a context that ends after some checks.
type countdown struct {
	context.Context //nolint:containedctx // It is a context itself.
	checks          int
}

func (c *countdown) Err() error {
	if c.checks--; c.checks < 0 {
		return context.Canceled
	}
	return nil
}

func TestCancellationAtEveryCheck(t *testing.T) {
	domain, problem := sketch{drive, "(at o1)" + each(999, "(road o%[1]d o%[2]d) (road o%[2]d o%[1]d)"), "(at o1000)", 1000}.pddl()
	task := parse(t, domain, problem)
	for checks := 0; ; checks++ {
		result, _, err := grounding.Ground(&countdown{t.Context(), checks}, task, grounding.Options{})
		if err == nil {
			assert.Greater(t, checks, 20)
			return
		}
		require.ErrorIs(t, err, context.Canceled)
		require.Nil(t, result)
	}
}
