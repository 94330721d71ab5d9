package pddl_test

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/pddl"
)

// requireOne checks that each edit gives one diagnostic, which holds its key.
func requireOne(t *testing.T, severity pddl.Severity, tests map[string]edits) {
	t.Helper()
	for want, changes := range tests {
		t.Run(want, func(t *testing.T) {
			_, _, err := parseEdited(t, changes)
			faults := faultsOf(t, err)
			require.Len(t, headlines(faults), 1)
			assert.Contains(t, headlines(faults)[0], want)
			assert.Equal(t, severity, faults[0].Severity)
		})
	}
}

func TestErrors(t *testing.T) {
	requireOne(t, pddl.Invalid, map[string]edits{
		"D:7:33: unknown predicate raod; did you mean road?":           {"(road ?a ?b))", "(raod ?a ?b))"},
		"D:7:20: unknown predicate adn; did you mean and?":             {"(and (at ?a)", "(adn (at ?a)"},
		"D:6:39: unknown type twon; did you mean town?":                {"(?a ?b - town)", "(?a ?b - twon)"},
		"D:8:64: unknown function tol; did you mean toll?":             {"(toll ?a ?b))", "(tol ?a ?b))"},
		"D:8:51: unknown function total_cost; did you mean total-cost": {"(increase (total-cost)", "(increase (total_cost)"},
		"P:5:14: unknown object cc; did you mean c?":                   {"(at c)", "(at cc)"},
		"P:5:14: unknown variable ?c":                                  {"(at c)", "(at ?c)"},
		"unknown variable ?x":                                          {"(and (at ?a)", "(and (exists (?x) (at ?x)) (at ?x)"},
		"unknown object v; did you mean ?v?":                           {"(?a ?b -", "(?v ?a ?b -", "(at ?b)", "(at v)"},
		"D:3:26: no type stands before":                                {"types town", "types town - place - thing"},
		"?v-town is one name":                                          {"(?a ?b -", "(?v-town ?a ?b -", "(at ?b)", "(at ?v)"},
		"unknown domain section :predicate; did you mean :predicates?": {":predicates", ":predicate"},
		"found :preconditions; did you mean :precondition?":            {":precondition", ":preconditions"},
		"P:5:10: predicate at takes 1 argument, not 2":                 {"(at c)", "(at c a)"},
		"function toll takes 2 arguments, not 1":                       {"(toll a b)", "(toll a)"},
		"predicate at has 2 parameters here, but 1 on line 4":          {"(road ?a ?b - town)", "(road ?a ?b - town) (at ?a ?b)"},
		"variable ?a is declared twice":                                {"(?a ?b -", "(?a ?a ?b -"},
		"action drive is already defined on line 6":                    {"(:action", "(:action drive :parameters (?x ?y))\n(:action"},
		"the action has a second :effect":                              {":effect", ":effect () :effect"},
		"D:7:27: unexpected (road ...); check the parentheses":         {"(and (at ?a) (road ?a ?b))", "(at ?a) (road ?a ?b)"},
		"expected (:goal CONDITION), found 2 items":                    {"(at c)", "(at c) (at b)"},
		"expected (not ATOM), found 2 items":                           {"(not (at ?a))", "(not (at ?a) (at ?b))"},
		"the problem has no (:goal ...)":                               {"(:goal (at c))", ""},
		"a second :goal":                                               {"(:goal", "(:goal (at b)) (:goal"},
		"or belongs in conditions":                                     {"(at ?b)", "(or (at ?b) (at ?a))"},
		"when belongs in effects":                                      {"(at c)", "(when (at a) (at c))"},
		"the types form a cycle: town and city":                        {"types town", "types town - city city - town"},
		`expected a type after "-"`:                                    {"c - town", "c - town -"},
		"unknown object d; d-town is one name":                         {"c - town", "c - town d-town", "(at c)", "(at d)"},
		"unknown domain section :; no space may follow it":             {"(:action", "(: action"},
		"both true and false":                                          {"(at a)", "(not (at a)) (at a)"},
		"already has the value 2":                                      {"(= (total-cost) 0)", "(= (toll a b) 3)"},
		"division by zero":                                             {"(toll ?a ?b))", "(/ 1 0))"},
		"toll is a function, not a predicate":                          {"(= (toll a b) 2)", "(toll a b 2)"},
		"town is a type, which no effect can change":                   {"(at ?b)", "(town ?b)"},
		"near is a derived predicate, which no effect can change":      {"(:action", "(:derived (near ?t) (at ?t)) (:action", "(at ?b)", "(near ?b)"},
		"near is a derived predicate, which only its rules":            {"(:action", "(:derived (near ?t) (at ?t)) (:action", "(at a)", "(near a)"},
		"odd depends on its own negation":                              {"(:action", "(:derived (odd) (imply (odd) (and))) (:action"},
		"expected minimize or maximize, found minimum":                 {"minimize", "minimum"},
		"nest deeper than the limit of 2000":                           {"(at c)", strings.Repeat("(not ", 3000)},
		"more factors than the limit of 64":                            {"(toll ?a ?b))", "(* " + strings.Repeat("9e400 ", 65) + "))"},
	})
}

func TestParenthesesAreLocated(t *testing.T) {
	requireOne(t, pddl.Invalid, map[string]edits{
		`D:7:19: missing ")": this (and ... is not closed before :effect on line 8`: {"(road ?a ?b))", "(road ?a ?b)"},
		`D:7:24: missing ")": this (at ...`:                                         {"(and (at ?a)", "(and (at ?a"},
		`D:8:18: missing ")": this (not ...`:                                        {"(not (at ?a))", "(not (at ?a)"},
		`D:4:16: missing ")": this (at ...`:                                         {"(at ?t - town)", "(at ?t - town"},
		`D:3:3: missing ")": this (:types ...`:                                      {"(:types town)", "(:types town"},
		`D:6:30: missing ")"`:                                                       {"(?a ?b - town)", "(?a ?b - town"},
		`P:3:17: missing ")": this (road ...`:                                       {"(road a b)", "(road a b"},
		`P:4:5: missing ")": this (= ...`:                                           {"(toll a b) 2)", "(toll a b) 2"},
		`P:1:1: missing ")": this (define ... is not closed before the end`:         {"(total-cost)))\n", "(total-cost))\n"},
		`D:7:31: extra ")"`:                                                         {"(and (at ?a)", "(and (at ?a))"},
		`D:7:45: extra ")"`:                                                         {"(road ?a ?b))", "(road ?a ?b)))"},
		`P:3:16: extra ")"`:                                                         {"(at a)", "(at a))"},
		`D:3:16: extra ")"`:                                                         {"(:types town)", "(:types town))"},
		`P:6:34: extra ")"`:                                                         {"(total-cost)))\n", "(total-cost))))\n"},
		`P:5:3: missing "(" before :goal`:                                           {"(:goal", ":goal"},
		`D:8:5: extra "(": :effect`:                                                 {":effect", "(:effect"},
	})
}

// Whichever single parenthesis is lost, the first error is at most a few
// lines away, although the file's end may be far.
func TestEveryLostParenthesisIsFoundNearby(t *testing.T) {
	domain := readSource(t, "../examples/bartending/domain.pddl")
	text := string(domain.Data)
	for i, c := range text[:strings.LastIndex(text, "(:action")] {
		if c != '(' && c != ')' {
			continue
		}
		domain.Data = []byte(text[:i] + " " + text[i+1:])
		_, _, err := pddl.ParseDomain(t.Context(), domain)
		line, fault := 1+strings.Count(text[:i], "\n"), faultsOf(t, err)[0]
		if !strings.Contains(fault.Message, "this (:") { // a whole section is open: the message has both ends
			assert.InDelta(t, line, fault.Line, 2, "line %d: %s", line, fault)
		}
	}
}

func TestUnsupportedIsRefusedByName(t *testing.T) {
	requireOne(t, pddl.Unsupported, map[string]edits{
		"continuous effects are not supported: #t in action x": {"(:action", "(:durative-action x :duration (= ?duration 1) :effect (increase (total-cost) (* #t 2))) (:action"},
		"processes and events":                                 {"(:action", "(:process x) (:action"},
		"task hierarchies":                                     {"(:action", "(:method m :parameters ()) (:action"},
		"sensing actions":                                      {":effect", ":observe (at ?a) :effect"},
		"trajectory constraints":                               {"(:goal", "(:constraints (always (at a))) (:goal"},
		"preferences other than":                               {"(and (at ?a)", "(and (preference p (at ?a))"},
		"uncertain states and effects are not supported: (one": {"(at ?b)", "(oneof (at ?b) (at ?a))"},
		"(or ...) in :init":                                    {"(at a)", "(or (at a) (at b))"},
		"object fluents":                                       {"(total-cost) - number", "(home) - town"},
	})
}

func TestSeveralErrorsInOneRun(t *testing.T) {
	_, _, err := parseEdited(t, edits{"(road ?a ?b))", "(raod ?a ?b))", "(at ?b)", "(at ?c)", "(at c)", "(at)"})
	assert.Equal(t, `D:7:33: unknown predicate raod; did you mean road?
    :precondition (and (at ?a) (raod ?a ?b))
                                ^
D:8:36: unknown variable ?c; did you mean ?a?
    :effect (and (not (at ?a)) (at ?c) (increase (total-cost) (toll ?a ?b)))))
                                   ^
P:5:10: predicate at takes 1 argument, not 0
  (:goal (at))
         ^`, err.Error())

	_, _, err = parseEdited(t, edits{"(:types town)", "(:types town", "(road ?a ?b))", "(road ?a ?b)))", "(at a)", "(at a"})
	assert.Len(t, faultsOf(t, err), 3)

	var many strings.Builder
	for i := range 1000 {
		fmt.Fprintf(&many, "(at x%d)", i)
	}
	_, _, err = parseEdited(t, edits{"(at a)", many.String()})
	assert.Equal(t, "P: only the first 20 errors are shown", faultsOf(t, err)[20].String())
}

func TestWrongFiles(t *testing.T) {
	domain, problem := readSource(t, "testdata/cases/plain/domain.pddl"), readSource(t, "testdata/cases/plain/problem.pddl")
	for want, sources := range map[string][2]pddl.Source{
		"the domain and the problem are swapped":           {problem, domain},
		"expected a problem, but this file holds a domain": {domain, domain},
		"expected a domain, but this file holds a problem": {problem, problem},
		"problem: the file is empty":                       {domain, {Data: []byte(" ; nothing\n")}},
		"problem: this is a gzip file":                     {domain, {Data: []byte("\x1f\x8b\x08")}},
		"domain: this is a web page":                       {{Data: []byte("\n<!DOCTYPE html>")}, problem},
		"found (drive ...)":                                {domain, {Data: []byte("(drive a b)")}},
	} {
		_, _, err := pddl.Parse(t.Context(), sources[0], sources[1])
		assert.Len(t, faultsOf(t, err), 1)
		assert.ErrorContains(t, err, want)
	}
}

func TestCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, _, err := pddl.Parse(ctx, readSource(t, "testdata/cases/plain/domain.pddl"), readSource(t, "testdata/cases/plain/problem.pddl"))
	assert.ErrorIs(t, err, context.Canceled)
}
