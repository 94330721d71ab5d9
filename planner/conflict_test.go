package planner_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/planner"
)

func TestAConflictHasNoPlanAndNoSpareGoal(t *testing.T) {
	eachErrands(t, func(t *testing.T, e errands) {
		domain, start := e.domain(), e.start()
		taskOf := func(goals []string) *planner.Task {
			return parseTask(t, domain, start+"(:goal (and "+strings.Join(goals, " ")+")) (:metric minimize (total-cost))")
		}
		for _, road := range []*closure{nil, e.road(t)} {
			hasPlan := func(goals []string) bool { return !math.IsInf(newWalker(t, taskOf(goals), road).best(), 1) }
			goals := []string{e.pick("(forall (?x) (done ?x))", "(done c)"), e.condition()}
			for hasPlan(goals) {
				goals = append(goals, e.condition())
			}
			t.Log(domain, start, goals, road)
			options := planner.Options{Threads: 1}
			if road != nil {
				options.Estimator = road.estimator()
			}
			result, err := planner.SolveHurried(t.Context(), taskOf(goals), options, false)
			require.NoError(t, err)
			require.Equal(t, planner.Unsolvable, result.Status)
			require.False(t, hasPlan(result.Conflict), result.Conflict)
			if road != nil {
				continue // a smaller one may rest on answers that the run did not need
			}
			for i := range result.Conflict {
				require.True(t, hasPlan(slices.Delete(slices.Clone(result.Conflict), i, i+1)), result.Conflict)
			}
		}
	})
}

func TestAConflictRestsOnTheAnswersAtHand(t *testing.T) {
	const domain = `(:predicates (at ?s) (done ?s)) (:action visit :parameters (?s) :precondition (at ?s) :effect (done ?s))
		(:action move :parameters (?from ?to) :precondition (at ?from) :effect (and (not (at ?from)) (at ?to)))`
	for goal, road := range map[string]*closure{
		"[(done c)]":                {t: t, closed: "c", alwaysShut: true},
		"[(not (done b)) (done c)]": {t: t, closed: "c"},
	} {
		task := parseTask(t, domain, "(:objects a b c) (:init (at a)) (:goal (and (done a) (not (done b)) (done c)))")
		options := planner.Options{Estimator: road.estimator(), Algorithm: planner.EIUCS}
		result, err := planner.Solve(t.Context(), task, options)
		require.NoError(t, err)
		assert.Equal(t, goal, fmt.Sprint(result.Conflict))
	}
}

func TestAConflictIsFoundAmongEndlessStates(t *testing.T) {
	const domain = `(:predicates (done ?s) (lit)) (:functions (clock)) (:action light :effect (lit))
		(:action visit :parameters (?s) :effect (and (done ?s) (increase (clock) 4)))`
	task := parseTask(t, domain, "(:objects a b) (:init (= (clock) 0)) (:goal (and (lit) (forall (?s) (done ?s)) (<= (clock) 7)))")
	result, err := planner.Solve(t.Context(), task, planner.Options{})
	require.NoError(t, err)
	assert.Equal(t, []string{"(done a)", "(done b)", "(<= (clock) 7)"}, result.Conflict)
}

func TestAConflictIsNarrowedWhereOnlyAnInformedSearchEnds(t *testing.T) {
	var objects, hours strings.Builder
	for i := range 19 {
		fmt.Fprintf(&objects, "s%d ", i)
		fmt.Fprintf(&hours, "(= (hours s%d) %d) (= (prize s%[1]d) 0)", i, map[bool]int{false: 1, true: 40}[i%7 == 3])
	}
	problem := "(:objects " + objects.String() + ") (:init (= (left) 100) (= (reward) 0)" + hours.String() + ") (:goal (forall (?s) (done ?s)))"
	result, err := planner.Solve(t.Context(), parseTask(t, sitesDomain, problem), planner.Options{})
	require.NoError(t, err)
	assert.Equal(t, []string{"(done s3)", "(done s10)", "(done s17)"}, result.Conflict)
}
