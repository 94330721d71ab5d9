package planner_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/planner"
)

const ovensDomain = `(define (domain ovens) (:requirements :typing :durative-actions :fluents :timed-initial-literals)
(:types oven loaf) (:predicates (free ?o - oven) (raw ?l - loaf) (baked ?l - loaf) (power)) (:functions (minutes ?o - oven ?l - loaf))
(:durative-action bake :parameters (?o - oven ?l - loaf) :duration (= ?duration (minutes ?o ?l))
  :condition (and (at start (free ?o)) (at start (raw ?l)) (over all (power)))
  :effect (and (at start (not (free ?o))) (at start (not (raw ?l))) (at end (free ?o)) (at end (baked ?l)))))`

func ovens(t *testing.T, init string) *planner.Task {
	t.Helper()
	return parseTexts(t, ovensDomain, `(define (problem p) (:domain ovens) (:objects o1 o2 - oven a b c - loaf)
		(:init (raw a) (raw b) (raw c) (free o1) `+init+`) (:goal (and (baked a) (baked b) (baked c))))`)
}

const ovenMinutes = "(= (minutes o1 a) 10) (= (minutes o1 b) 20) (= (minutes o1 c) 5) (= (minutes o2 a) 50) (= (minutes o2 b) 12) (= (minutes o2 c) 50)"

func TestTheRestOfAnOptimalSequenceInTimeNeedsNoSearch(t *testing.T) {
	session := newSession(t, ovens(t, "(power)"+ovenMinutes), planner.Options{Threads: 1})
	first := solveAgain(t, session)
	require.Equal(t, 35.002, first.Plan.Makespan)
	require.NoError(t, session.Advance(t.Context(), first.Plan.Steps[0].Action))
	rest := solveAgain(t, session)
	require.True(t, rest.Optimal)
	require.False(t, hasSearched(rest))
	require.InDelta(t, 35.001-first.Plan.Schedule[0].Duration, rest.Plan.Makespan, 1e-9)
}

func TestTimedLiteralsMoveByTheTimeThatHasPassedInASession(t *testing.T) {
	session := newSession(t, ovens(t, "(free o2) (at 3 (power)) (at 40 (not (power)))"+ovenMinutes), planner.Options{Threads: 1})
	requireProblem := func(parts ...string) {
		t.Helper()
		problem, err := session.Problem(t.Context())
		require.NoError(t, err)
		for _, part := range parts {
			require.Contains(t, problem, part)
		}
	}
	require.ErrorContains(t, session.Advance(t.Context(), "(bake o1 a)"), "(power)")
	require.NoError(t, session.Advance(t.Context(), "4: (bake o2 b)"))
	requireProblem("(at 24 (not (power)))", "\n (power)", "(baked b)")
	require.NoError(t, session.Advance(t.Context(), "5: (bake o1 a) [10]"))
	requireProblem("(at 24 (not (power)))", "(baked a)")
	require.ErrorContains(t, session.Advance(t.Context(), "6: (bake o1 c)"), "(free o1)")
	require.Equal(t, 5.0, solveAgain(t, session).Plan.Makespan)
	require.NoError(t, session.Update(t.Context(), planner.Change{Elapsed: 20}))
	requireProblem("(at 4 (not (power)))")
	require.Equal(t, planner.Unsolvable, solveAgain(t, session).Status)
}

func TestATaskStaysOneWithTimeAfterItsLastTimedLiteralInASession(t *testing.T) {
	task := parseTask(t, "(:predicates (open) (in) (out)) (:action enter :precondition (open) :effect (in)) (:action leave :precondition (in) :effect (out))",
		"(:init (at 7 (open))) (:goal (out))")
	session := newSession(t, task, planner.Options{Threads: 1})
	require.NoError(t, session.Advance(t.Context(), solveAgain(t, session).Plan.Steps[0].Action))
	for _, goals := range [][]string{nil, {"(out)", "(open)"}} {
		require.NoError(t, session.Update(t.Context(), planner.Change{Goals: goals}))
		result := solveAgain(t, session)
		require.Equal(t, []planner.StepTime{{Instant: true}}, result.Plan.Schedule)
	}
}

func TestRandomSessionsInTimeAgreeWithFreshSolves(t *testing.T) {
	options := planner.Options{Threads: 1}
	for seed := range sessionSeeds(8) {
		random := rand.New(rand.NewPCG(seed, 28))
		init := []string{"(power)", "(power) (free o2)", "(free o2) (at 2 (power)) (at 30 (not (power)))"}[seed%3]
		for i := range 6 {
			init += fmt.Sprintf(" (= (minutes o%d %c) %d)", 1+i%2, 'a'+i/2, 1+random.IntN(15))
		}
		session := newSession(t, ovens(t, init), options)
		for range 5 {
			result := solveAgain(t, session)
			problem, err := session.Problem(t.Context())
			require.NoError(t, err)
			requireAsFresh(t, parseTexts(t, ovensDomain, problem), options, result, fmt.Sprint("seed ", seed, problem))
			for i := 0; result.Plan != nil && i < len(result.Plan.Steps) && random.IntN(3) > 0; i++ {
				require.NoError(t, session.Advance(t.Context(), result.Plan.Steps[i].Action))
			}
			loaf := string(rune('a' + random.IntN(3)))
			require.NoError(t, session.Update(t.Context(), []planner.Change{
				{}, {Add: []string{"(free o2)"}}, {Remove: []string{"(free o2)"}}, {Elapsed: 4},
				{Add: []string{spelt("raw", loaf)}, Remove: []string{spelt("baked", loaf)}},
				{Values: map[string]float64{spelt("minutes o1", loaf): float64(1 + random.IntN(15))}},
			}[random.IntN(6)]))
		}
	}
}
