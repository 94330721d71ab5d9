package planner_test

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/planner"
)

func TestCheckCases(t *testing.T) {
	for name, want := range map[string]string{
		"plain":              `^$`,
		"no-metric":          `domain.pddl:8:40: warning: action costs are ignored`,
		"undefined-cost":     `domain.pddl:8:63: warning: \(drive a c\) .* no value\n.*\n +\^`,
		"static-goal-false":  `problem.pddl:5:10: warning: the task has no plan: .*\(road c a\)`,
		"misspelt-predicate": `domain.pddl:7:33: unknown predicate raod`,
		"absent":             `(?s)domain.pddl: cannot read the file.*problem.pddl: cannot read the file`,
	} {
		folder := filepath.Join("../pddl/testdata/cases", name)
		found, err := planner.Check(t.Context(), filepath.Join(folder, "domain.pddl"), filepath.Join(folder, "problem.pddl"))
		require.NoError(t, err)
		assert.Regexp(t, want, (&pddl.Error{Diagnostics: found}).Error())
	}
}

func TestCheckLooksAtEveryPartOfADurativeAction(t *testing.T) {
	domain, problem := filepath.Join(t.TempDir(), "domain.pddl"), filepath.Join(t.TempDir(), "problem.pddl")
	require.NoError(t, os.WriteFile(domain, []byte(`(define (domain d) (:predicates (lit) (key) (open) (seen) (out))
		(:durative-action look :duration (= ?duration 1) :condition (and (over all (lit)) (at end (open)))
			:effect (and (at start (lit)) (at end (seen))))
		(:durative-action leave :duration (= ?duration 1) :condition (over all (key)) :effect (at end (out))))`), 0o600))
	require.NoError(t, os.WriteFile(problem, []byte(`(define (problem p) (:domain d) (:init (at 5 (open))) (:goal (and (seen) (out))))`), 0o600))
	found, err := planner.Check(t.Context(), domain, problem)
	require.NoError(t, err)
	require.Len(t, found, 3)
	for i, want := range []string{"key is never set", "leave can never apply: it needs key", "the task has no plan"} {
		assert.Contains(t, found[i].Message, want)
	}
}

func TestCheckFindsDeadActions(t *testing.T) {
	domain, problem := filepath.Join(t.TempDir(), "domain.pddl"), filepath.Join(t.TempDir(), "problem.pddl")
	require.NoError(t, os.WriteFile(domain, []byte(`(define (domain d) (:predicates (at ?x) (road ?x ?y) (key) (seen))
		(:action go :parameters (?x ?y) :precondition (and (at ?x) (road ?x ?y)) :effect (and (at ?y) (not (at ?x))))
		(:action loop :parameters (?x) :precondition (road ?x ?x) :effect (at ?x))
		(:action unlock :precondition (key) :effect (seen))
		(:action look :effect (seen))
		(:action stay :parameters (?x) :precondition (at ?x) :effect (at ?x)))`), 0o600))
	require.NoError(t, os.WriteFile(problem, []byte("(define (problem p) (:objects a b) (:init (at a) (road a b)) (:goal (at b)))"), 0o600))

	found, err := planner.Check(t.Context(), domain, problem)
	require.NoError(t, err)
	var subjects []string
	for _, diagnostic := range found {
		subject, _, _ := strings.Cut(diagnostic.Message, ":")
		subjects = append(subjects, subject)
	}
	assert.Equal(t, []string{"predicate key is never set", "action loop can never apply", "action unlock can never apply"}, subjects)

	found, err = planner.Check(t.Context(), domain, "")
	require.NoError(t, err)
	assert.Empty(t, found, "another problem may use them all")

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = planner.Check(ctx, domain, problem)
	assert.ErrorIs(t, err, context.Canceled)
}

func TestCheckFindsNothingInTheExamples(t *testing.T) {
	for _, folder := range []string{"../examples/bartending", "../examples/lift"} {
		paths, err := filepath.Glob(folder + "/*.pddl")
		require.NoError(t, err)
		require.NotEmpty(t, paths)
		for _, path := range paths {
			if filepath.Base(path) == "domain.pddl" {
				path = ""
			}
			found, err := planner.Check(t.Context(), folder+"/domain.pddl", path)
			require.NoError(t, err)
			assert.Empty(t, found)
		}
	}
}
