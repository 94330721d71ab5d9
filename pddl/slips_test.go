package pddl_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/pddl/ast"
)

func TestWhatCanMeanOneThingIsReadWithAWarning(t *testing.T) {
	plain, _, err := parseEdited(t, nil)
	require.NoError(t, err)
	const end = "(total-cost)))\n"
	for _, test := range []struct {
		want    string
		changes edits
	}{
		{"P:2:14: warning: commas", edits{"a b c", "a, b,c"}},
		{"commas", edits{"(road ?a ?b))", "(road ?a, ?b))"}},
		{"outside (define", edits{"(define (problem", "Sure :) here it is: 1) the problem\n```lisp\n(define (problem", end, end + "```\nAdd (:metric ...) if (a"}},
		{"outside (define", edits{"(define (problem", "<think>a (road\n</think>\n(define (problem"}},
		{"outside (define", edits{"(define (problem", `problem = """(define (problem`, end, end + `"""`}},
		{"outside (define", edits{end, end + "done"}},
		{"P:3:17: warning: this is read as a comment", edits{"(at a)", "(at a) // start (here\n"}},
		{"as a comment", edits{"(at a)", "(at a) # start\n/* (at b)\n */"}},
		{"doubled parentheses", edits{"(at c)", "((at c))"}},
		{"doubled parentheses", edits{"(toll ?a ?b))", "((toll ?a ?b)))"}},
		{"no parentheses of their own", edits{"(?a ?b - town)", "((?a - town) (?b - town))"}},
		{"read as (:metric minimize", edits{"minimize (total-cost)", "(minimize (total-cost))"}},
		{"predicate road is not declared", edits{" (road ?a ?b - town)", ""}},
		{"function toll is not declared", edits{" (toll ?a ?b - town) - number", ""}},
		{"follows no parameter", edits{"(toll ?a ?b - town) - number", "(toll ?a ?b - town - number)"}},
		{"type town is not declared", edits{"(:types town)", ""}},
	} {
		task, warnings, err := parseEdited(t, test.changes)
		require.NoError(t, err, test.changes)
		assert.Equal(t, meaning(plain), meaning(task), test.changes)
		if assert.Len(t, warnings, 1, test.changes) {
			assert.Contains(t, warnings[0].String(), test.want)
		}
	}
}

func TestValuesOfAnUnknownFunction(t *testing.T) {
	_, warnings, err := parseEdited(t, edits{"(at a)", "(at a) (= (fuel-used) 0)"})
	require.NoError(t, err)
	assert.Equal(t, []string{"P:3:21: warning: function fuel-used is neither declared nor used, so its values are ignored"}, headlines(warnings))

	_, _, err = parseEdited(t, edits{"(= (toll", "(= (distance"})
	assert.ErrorContains(t, err, "unknown function distance", "they may be meant for toll, which has none")
}

func TestBareAtoms(t *testing.T) {
	task, warnings, err := parseEdited(t, edits{"(:predicates", "(:predicates awake", "(and (at ?a)", "(and awake (at ?a)",
		"(at ?b)", "(not awake) (at ?b)", "(at a)", "(at a) awake"})
	require.NoError(t, err)
	assert.Len(t, warnings, 2)
	assert.Contains(t, meaning(task), "(awake)")
	assert.Len(t, task.Actions[0].Effects[0].Drop, 2)
}

func TestMarksInCommentsMeanNothing(t *testing.T) {
	_, warnings, err := parseEdited(t, edits{"(at a)", "(at a) ; {{a}}, ... ? b http://c ```\n"})
	require.NoError(t, err)
	assert.Empty(t, warnings)
}

func TestSlipsGetOneMessageThatNamesTheCause(t *testing.T) {
	requireOne(t, pddl.Invalid, map[string]edits{
		"D:4:37: a space splits this variable: write ?a":  {"?a", "? a"},
		"P:5:14: this file is a template":                 {"(at c)", "(at {goal})"},
		"P:1:1: this file is a template":                  {"(define (problem", "{% set n = 3 %}(define (problem"},
		"the file is incomplete":                          {"(at a)", "(at a) ..."},
		"an escape of HTML":                               {"(at c)", "(&gt; 1 0)"},
		"inside a string of JSON":                         {"(:domain d)\n", `(:domain d)\n`},
		"a type does not belong in a use of at":           {"(at a)", "(at a - town)"},
		"a type does not belong in a use of toll":         {"(toll ?a ?b))", "(toll ?a ?b -town))"},
		"did you mean (not (= ...))?":                     {"(at c)", "(!= a c)"},
		"did you mean when (in an effect)":                {"(at ?b)", "(if (at ?a) (at ?b))"},
		"the operator comes first in PDDL: write (> A B)": {"(at c)", "((toll a b) > 1)"},
		"write (= A B)":                                   {"(and (at ?a)", "(and (?a = ?b)"},
		">=5 is one word":                                 {"(at c)", "(>=5 (toll a b))"},
		"PDDL has no true":                                {"(at c)", "(true)"},
		"write (at ...), not at(...)":                     {"(at ?b)", "at(?b)"},
		"write (road ...), not road(...)":                 {"(road ?a ?b))", "road(?a ?b))"},
		"arguments take no parentheses":                   {"(at ?b)", "(at (?b))"},
		"expected a variable such as ?x, found v":         {"(?a ?b -", "(v ?a ?b -", "(at ?b)", "(at v)"},
		"declare open in :predicates":                     {"(total-cost) - number", "(open) - boolean", "(at a)", "(at a) (= (open) true)"},
		"several are added with (+":                       {"minimize (total-cost)", "minimize (total-cost) (total-time)"},
		"found a list of lists":                           {"(at c)", "((at c) (at b))"},
		"at is a predicate, which is true or false":       {"(at a)", "(= (at a) true)"},
		"found the type town: write ?x - town":            {"(at ?t - town)", "(at town)"},
		"a type follows a dash, not a colon":              {"(?a ?b - town)", "(?a ?b : town)"},
		":objects belongs in the problem":                 {"(:types town)", "(:types town) (:objects x)"},
		"forall does not belong in :init":                 {"(at a)", "(forall (?t) (at ?t))"},
		"increase belongs in effects":                     {"(at c)", "(increase (total-cost) 1)"},
		"an effect sets a number with (assign":            {"(at ?b)", "(= (total-cost) 1)"},
		"unknown predicate visited: it is not declared":   {"(at c)", "(visited c)"},
		"unknown predicate connected: it is not":          {"(road a b)", "(connected a b)"},
		"unknown function distance: it is not declared":   {"(toll ?a ?b))", "(distance ?a ?b))"},
		"unknown type village":                            {"c - town", "c - town d - village", "(at a)", "(at a) (road c d)"},
		"only the metric can read total-time":             {"(at c)", "(< (total-time) 3)"},
		"supplies it, (= (toll c a) 1) will do":           {"minimize (total-cost)", "minimize (* (total-cost) (toll c a))"},
		"the metric reads (toll c a), which never has":    {"minimize (total-cost)", "minimize (+ (total-cost) (toll c a))"},
		"the metric divides by zero":                      {"minimize (total-cost)", "minimize (/ (total-cost) (- (toll a b) 2))"},
		`P:3:17: missing ")": this (road`:                 {"(road a b)", "(road a b", "(define (problem", "```pddl(define (problem", "(total-cost)))\n", "(total-cost)))\n```"},
	})
}

func TestFunctionsWithObjectsAsValuesAreNamedOnce(t *testing.T) {
	uses := edits{"(and (at ?a)", "(and (= (home) ?a)", "(at ?b)", "(assign (home) ?b)", "(at a)", "(= (home) a)", "(at c)", "(at (home))"}
	const want = "object fluents are not supported: the values of the function home are objects, not numbers "
	requireOne(t, pddl.Unsupported, map[string]edits{
		want + "(its type is town)":   append(edits{"(total-cost) - number", "(home) - town"}, uses...),
		want + "(it stands for ?a)":   append(edits{"(total-cost) - number", "(home)"}, uses...),
		"operators other than":        {"(toll ?a ?b))", "(sqrt (toll ?a ?b)))"},
		"parameters that are numbers": {"(?a ?b - town)", "(?a ?b - town ?n - int)"},
	})
}

func TestMetricsBecomeCosts(t *testing.T) {
	for metric, want := range map[string]string{
		"minimize total-cost":                          "(toll ?a ?b)",
		"maximize (- 10 (total-cost))":                 "(toll ?a ?b)",
		"minimize (+ (* 2 (total-cost)) (total-time))": "1, (* 2 (toll ?a ?b))",
		"minimize (/ (total-time) (toll a b))":         "0.5, (* 0 (toll ?a ?b))",
		"minimize (* (total-time) (total-cost))":       "1, (* 0 (toll ?a ?b)), it multiplies numbers that actions change, so it is no sum of step costs",
	} {
		task, _, err := parseEdited(t, edits{"minimize (total-cost)", metric})
		require.NoError(t, err)
		drive := task.Actions[0]
		var got []string
		for _, cost := range drive.Costs {
			got = append(got, ast.Printer{Task: task, Variables: drive.Parameters}.Expression(cost.Amount))
		}
		assert.Equal(t, want, strings.TrimSuffix(strings.Join(append(got, task.Metric.NoOptimum), ", "), ", "))
		assert.Empty(t, drive.Updates, "only the metric reads total-cost")
	}
}

func TestACostThatIsReadStaysInTheState(t *testing.T) {
	task, _, err := parseEdited(t, edits{"(at c)", "(and (at c) (< (total-cost) 7))", "(= (total-cost) 0)", ""})
	require.NoError(t, err)
	update := task.Actions[0].Updates[0]
	assert.True(t, task.Functions[update.Target.Function].Changes)
	assert.Len(t, task.Functions[update.Target.Function].Values, 1)
	assert.Same(t, update.Amount, task.Actions[0].Costs[0].Amount)
}

func TestObjectsOfAnUnknownTypeMustBeIdle(t *testing.T) {
	idle := edits{"c - town", "c - town s1 - slot s2 - slot"}
	_, warnings, err := parseEdited(t, idle)
	require.NoError(t, err)
	require.Len(t, warnings, 1)
	assert.Contains(t, warnings[0].String(), "type slot is not declared in :types, and nothing mentions its objects")

	for _, use := range []edits{
		{"(at c)", "(at s2)"},
		{"(and (at ?a)", "(and (at s1) (at ?a)"},
		{"(and (at ?a)", "(and (slot ?b) (at ?a)"},
		{"(?a ?b - town)", "(?a ?b - town ?s - slot)"},
	} {
		_, _, err := parseEdited(t, append(use, idle...))
		assert.ErrorContains(t, err, "unknown type slot", use)
	}
	_, _, err = parseEdited(t, edits{"c - town", "c - town d - twon"})
	assert.ErrorContains(t, err, "did you mean town?")
}

func TestFractions(t *testing.T) {
	for text, value := range map[string]string{"17/10": "17/10", "010/4": "5/2", "1.5/4.5": "1/3", "-2/6": "-1/3"} {
		task, _, err := parseEdited(t, edits{"(at a)", "(at a) (= (toll c c) " + text + ")"})
		require.NoError(t, err, text)
		assert.Contains(t, meaning(task), "toll[2 2] "+value)
	}
	for text, message := range map[string]string{"1/0": "division by zero", "1/2/3": "expected a number", "1/": "expected a number", "1/1e999": "beyond the limit"} {
		_, _, err := parseEdited(t, edits{"(toll ?a ?b))", text + ")"})
		assert.ErrorContains(t, err, message, text)
	}
}
