package pddl_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/pddl/ast"
)

const (
	timedDomain = `(define (domain d) (:predicates (at ?a) (road ?a ?b) (open) (wet)) (:functions (far ?a ?b) (fuel) (wear))
  (:durative-action go :parameters (?a ?b) :duration (= ?duration (far ?a ?b))
    :condition (and (at start (at ?a)) (over all (road ?a ?b)) (at end (open)))
    :effect (and (at start (not (at ?a))) (at end (at ?b)) (at end (increase (wear) (* 2 ?duration))))))`
	timedProblem = `(define (problem p) (:domain d) (:objects a b) (:init (at a) (road a b) (= (far a b) 3) (= (wear) 0) (= (fuel) 1)
  (at 9 (not (open))) (at 2.5 (open)) (at 9.0 (= (fuel) 4))) (:goal (at b)) (:metric minimize (+ (* 4 (total-time)) (wear))))`
)

func parseTimed(t *testing.T, changes ...string) (*ast.Task, []pddl.Diagnostic, error) {
	t.Helper()
	domain, problem := timedDomain, timedProblem
	for pair := range slices.Chunk(changes, 2) {
		require.Contains(t, domain+problem, pair[0])
		domain, problem = strings.Replace(domain, pair[0], pair[1], 1), strings.Replace(problem, pair[0], pair[1], 1)
	}
	return pddl.Parse(t.Context(), pddl.Source{Data: []byte(domain)}, pddl.Source{Data: []byte(problem)})
}

// snaps spells the conditions, effects and costs of each snap on a line.
func snaps(task *ast.Task) (lines []string) {
	for snap := range task.Snaps() {
		p := ast.Printer{Task: task, Variables: snap.Parameters, Binding: make([]ast.Term, snap.Slots)}
		words := []string{snap.Name, p.Condition(snap.Precondition)}
		if d := snap.Durative; d != nil {
			words = append(words, "during", p.Condition(d.Invariant))
			for _, c := range d.Constraints {
				words = append(words, fmt.Sprint("lasts ", c.Relation, " ", p.Expression(c.Value), map[bool]string{true: " at end"}[c.AtEnd]))
			}
		}
		for _, effect := range snap.Effects {
			if effect.When != nil {
				words = append(words, "when", p.Condition(effect.When))
			}
			for _, atom := range effect.Add {
				words = append(words, "+"+p.Atom(atom))
			}
			for _, atom := range effect.Drop {
				words = append(words, "-"+p.Atom(atom))
			}
		}
		for _, update := range snap.Updates {
			words = append(words, update.Operation.String(), p.Expression(update.Target), p.Expression(update.Amount))
		}
		for _, cost := range snap.Costs {
			words = append(words, "costs", p.Expression(cost.Amount))
		}
		lines = append(lines, strings.Join(words, " "))
	}
	return lines
}

func TestATaskWithTimeFallsIntoSnaps(t *testing.T) {
	task, warnings, err := parseTimed(t)
	require.NoError(t, err)
	assert.Empty(t, warnings)
	assert.True(t, task.HasTime())
	assert.Equal(t, "4", ast.FormatNumber(task.Metric.TimeWeight))
	assert.Equal(t, []string{
		"go (and (at ?a)) during (and (road ?a ?b)) lasts = (far ?a ?b) -(at ?a)",
		"go (and (open)) +(at ?b) costs (* 2 ?duration)",
		"at 2.5 (and) +(open)",
		"at 9 (and) -(open) assign (fuel) 4",
	}, snaps(task))
}

func TestFormsOfTimedParts(t *testing.T) {
	const duration, arrive = "(= ?duration (far ?a ?b))", "(at end (at ?b))"
	for want, changes := range map[string][]string{
		"lasts >= 1 lasts <= (fuel) at end":                 {duration, "(and (<= 1 ?duration) (at end (<= ?duration (fuel))))"},
		"during (and (road ?a ?b)) -(at ?a)":                {duration, "()"},
		"(and (forall (?c - object) (not (at ?c))) (open))": {"(at end (open))", "(forall (?c) (and (at start (wet)) (at end (not (at ?c))))) (at end (open))"},
		"(and (< ?duration (fuel)))":                        {"(at end (open))", "(at end (< ?duration (fuel)))"},
		"when (open) +(at ?b)":                              {arrive, "(at end (when (open) (at ?b)))"},
		"when (and (at start (open)) (over all (at ?b)))":   {arrive, "(when (and (at start (open)) (over all (at ?b))) (at end (wet)))"},
		"when (and (road ?b ?a)) +(wet)":                    {arrive, "(when (at start (road ?b ?a)) (at end (wet)))"},
	} {
		task, warnings, err := parseTimed(t, changes...)
		require.NoError(t, err, want)
		assert.Empty(t, warnings, want)
		assert.Contains(t, strings.Join(snaps(task), "\n"), want)
		assert.Equal(t, strings.Contains(want, "at start"), task.Actions[0].Durative.Recalls, want)
	}
}

func TestSlipsWithTimeThatHaveOneMeaning(t *testing.T) {
	clean, _, err := parseTimed(t)
	require.NoError(t, err)
	for warning, changes := range map[string][]string{
		":precondition is read as that": {":condition", ":precondition"},
		"overall is read as two words":  {"over all", "overall"},
		"are read as (and ...)":         {"(at end (at ?b)) (at end (increase (wear) (* 2 ?duration)))", "(at end (at ?b) (increase (wear) (* 2 ?duration)))"},
	} {
		task, warnings, err := parseTimed(t, changes...)
		require.NoError(t, err, warning)
		assert.Equal(t, snaps(clean), snaps(task), warning)
		assert.Contains(t, fmt.Sprint(warnings), warning)
	}
	task, warnings, err := parseTimed(t, "(over all (road ?a ?b))", "(road ?a ?b)")
	require.NoError(t, err)
	assert.Contains(t, fmt.Sprint(warnings), "needs none because nothing changes it")
	assert.Contains(t, snaps(task)[0], "(and (at ?a) (road ?a ?b))")
}

func TestTheLaterOfTwoInitialValuesCountsWithDurativeActions(t *testing.T) {
	task, warnings, err := parseTimed(t, "(= (fuel) 1)", "(= (fuel) 3) (= (far a b) 7)")
	require.NoError(t, err)
	assert.Contains(t, fmt.Sprint(warnings), "the later value is used")
	assert.Equal(t, "7", ast.FormatNumber(task.Functions[0].Values[0].Value))
	assert.Equal(t, "3", ast.FormatNumber(task.Functions[1].Values[0].Value))
}

func TestFaultsWithTimeAreNamed(t *testing.T) {
	const duration, arrive = "(= ?duration (far ?a ?b))", "(at end (at ?b))"
	for want, changes := range map[string][]string{
		"has no :duration":                          {":duration " + duration, ""},
		"expected a duration such as":               {duration, "5"},
		"only the conditions and effects":           {duration, "(= ?duration (* 2 ?duration))"},
		"only a :durative-action has a :duration":   {":durative-action", ":action"},
		"this condition of a durative action has":   {"(at end (open))", "(open)"},
		"this effect of a durative action has no":   {arrive, "(at ?b)"},
		"the time comes first":                      {arrive, "(not (at end (wet)))"},
		"put the time outside":                      {"(at end (open))", "(or (at start (wet)) (at end (open)))"},
		"over all belongs in conditions":            {arrive, "(over all (wet))"},
		"cannot depend on what holds later":         {arrive, "(when (at end (open)) (at start (wet)))"},
		"continuous effects are not supported":      {arrive, "(over all (decrease (fuel) (* #t 2)))"},
		"(at end ...) belongs in a :durative":       {"(:goal (at b))", "(:goal (at end (at b)))"},
		"a time cannot be negative":                 {"at 2.5", "at -1"},
		"(fuel) already gets the value 3":           {"(at 2.5 (open))", "(at 9 (= (fuel) 3))"},
		"increase does not belong in :init":         {"(at 2.5 (open))", "(at 2 (increase (fuel) 3))"},
		"jobs of the VS Code extension are not sup": {":durative-action", ":job"},
	} {
		_, _, err := parseTimed(t, changes...)
		assert.ErrorContains(t, err, want)
	}
}
