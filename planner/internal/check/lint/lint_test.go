package lint_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/planner/internal/check/lint"
)

func domain(body string) pddl.Source {
	return pddl.Source{Data: []byte("(define (domain d) (:types t none) (:constants a b - t) (:predicates (p ?x) (q ?x)) (:functions (x)) " + body + ")")}
}

func messages(findings []lint.Finding) []string {
	var list []string
	for _, finding := range findings {
		list = append(list, finding.Message)
	}
	return list
}

func TestDomain(t *testing.T) {
	const never = "action x can never apply: "
	for body, want := range map[string][]string{
		":precondition (p ?v) :effect (q ?v)":                                  nil,
		":precondition (and (p ?v) (not (p a))) :effect (q ?v)":                nil,
		":precondition (and (p ?v) (q ?v)) :effect (increase (x) 1)":           nil,
		":precondition (p ?v) :effect (and (q ?v) (increase (total-cost) -1))": {"this cost is negative; an optimum can be promised only for costs of 0 or more"},
		":effect (q ?v)": {"predicate p is never set or used by an action"},
		":precondition (and (p ?v) (and (not (p ?v)))) :effect (q ?v)": {never + "it needs both (p ?v) and (not (p ?v))"},
		":precondition (and (p ?v) (not (= ?v ?v))) :effect (q ?v)":    {never + "(not (= ?v ?v)) is always false"},
		":precondition (and (p ?v) (= a b)) :effect (q ?v)":            {never + "(= a b) is always false"},
		":precondition (and (p ?v) (q ?v))":                            {"action x changes no atom"},
	} {
		task, _, err := pddl.ParseDomain(t.Context(), domain("(:action x :parameters (?v - t) "+body+")"))
		require.NoError(t, err)
		findings, err := lint.Domain(t.Context(), task)
		require.NoError(t, err)
		assert.Equal(t, want, messages(findings), body)
	}
}

func TestTask(t *testing.T) {
	const unset = "function x never has a value: it is not in :init and "
	const needsQ = "action x can never apply: it needs q, which never becomes true"
	for body, want := range map[string][]string{
		"(:action x :precondition (q a) :effect (p b)) (:action y :precondition (p a) :effect (q a))": nil,
		"(:action x :precondition (> (x) 0) :effect (and (q b) (assign (x) 1)))":                      {unset + "each action that assigns it needs a missing value, so x can never apply"},
		"(:action x :precondition (> (x) 0) :effect (q b)) (:action y :effect (assign (x) 1))":        nil,
		"(:action x :precondition (or (p a) (> (x) 0)) :effect (q b))":                                {unset + "no action assigns it"},
		"(:action x :precondition (forall (?n - none) (> (x) 0)) :effect (q b))":                      nil,
		"(:action x :precondition (> (x) 0) :effect (and (q b) (increase (x) 1)))":                    {unset + "no action assigns it, so x can never apply"},
		"(:action x :precondition (or (q a) (p a)) :effect (q b))":                                    nil,
		"(:action x :precondition (not (q a)) :effect (q b))":                                         nil,
		"(:action x :precondition (forall (?n - none) (q a)) :effect (q b))":                          nil,
		"(:action x :precondition (q a) :effect (p b)) (:derived (q ?v) (p ?v))":                      nil,
		"(:action x :precondition (q a) :effect (p b))":                                               {"predicate q is never set: it is not in :init and no action adds it", needsQ},
		"(:action x :precondition (exists (?v) (q ?v)) :effect (q b))":                                {needsQ},
		"(:action x :effect (p b))":                                                                   {"predicate q is never set and never used"},
		"(:action x :parameters (?n - none) :effect (q b))":                                           {"action x can never apply: there is no object of type none for ?n"},
	} {
		task, _, err := pddl.Parse(t.Context(), domain(body), pddl.Source{Data: []byte("(define (problem p) (:init (p a)) (:goal (p b)))")})
		require.NoError(t, err)
		findings, err := lint.Task(t.Context(), task)
		require.NoError(t, err)
		assert.Equal(t, want, messages(findings), body)
	}
}
