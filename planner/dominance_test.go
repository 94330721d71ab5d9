package planner_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/planner"
)

const roundDomain = `(:requirements :adl :numeric-fluents :action-costs)
  (:predicates (at ?p) (served ?p) (lane ?l) (place ?p))
  (:functions (total-cost) (clock) (load) (minutes ?a ?b) (ready ?p) (due ?p))
  (:action drive :parameters (?a ?b ?l)
    :precondition (and (at ?a) (place ?b) (lane ?l) (not (= ?a ?b)) (not (served ?b)) (<= (+ (clock) (minutes ?a ?b)) (due ?b)))
    :effect (and (not (at ?a)) (at ?b) (increase (clock) (minutes ?a ?b)) (increase (total-cost) (minutes ?a ?b))))
  (:action wait :parameters (?p) :precondition (and (at ?p) (< (clock) (ready ?p))) :effect (assign (clock) (ready ?p)))
  (:action serve :parameters (?p) :precondition (and (at ?p) (not (served ?p)) (>= (clock) (ready ?p)))
    :effect (and (served ?p) (increase (load) 1)))`

// round is a tour with time windows, whose clock takes too many values to become a variable.
func round(t *testing.T, seed uint64) *planner.Task {
	random := rand.New(rand.NewPCG(seed, 0))
	var init strings.Builder
	for a := range 4 {
		ready := random.IntN(400)
		fmt.Fprintf(&init, "(place p%d) (= (ready p%d) %d) (= (due p%d) %d)", a, a, ready, a, ready+300)
		for b := range 4 {
			fmt.Fprintf(&init, "(= (minutes p%d p%d) %d)", a, b, 60+random.IntN(100))
		}
	}
	return parseTask(t, roundDomain, `(:objects p0 p1 p2 p3 left right)
		(:init (at p0) (lane left) (lane right) (= (clock) 0) (= (load) 0) (= (total-cost) 0)`+init.String()+`)
		(:goal (and (served p0) (served p1) (served p2) (served p3))) (:metric minimize (total-cost))`)
}

func dominanceOf(t *testing.T, task *planner.Task, options planner.Options) (*planner.Result, planner.Technique) {
	options.Threads = 1
	result, err := planner.Solve(t.Context(), task, options)
	require.NoError(t, err)
	at := slices.IndexFunc(result.Techniques, func(use planner.Technique) bool { return use.Name == "dominance pruning" })
	require.NotEqual(t, -1, at)
	return result, result.Techniques[at]
}

func TestDominanceKeepsTheOptimumOfToursWithWindows(t *testing.T) {
	// A toll has nothing to do with the minutes, so the cheaper way is often the later one.
	toll := func(from, to string) float64 { return float64(1 + (7*int(from[1])+3*int(to[1]))%5) }
	answer := func(_ context.Context, request estimators.Request) (estimators.Answer, error) {
		price := toll(request.Args[0], request.Args[1])
		return between(price, price), nil
	}
	description := estimators.Description{Levels: []estimators.Scope{estimators.PerAction}, Actions: []string{"drive"}}
	tolls := estimators.Func(description, 1, answer)
	description.Ignores = map[string][]string{"drive": {"?l"}}
	sharedTolls, slow := estimators.Func(description, 1, answer), time.Second

	pruned := map[string]bool{}
	for seed := range uint64(4) {
		task := round(t, seed)
		byMinutes := newReplayed(t, task).cheapest(1000, func(_ string, _, cost float64) float64 { return cost })
		byTolls := newReplayed(t, task).cheapest(1000, func(action string, _, _ float64) float64 {
			if words := strings.Fields(action); words[0] == "(drive" {
				return toll(words[1], words[2])
			}
			return 0
		})
		for name, options := range map[string]planner.Options{
			"A*":           {},
			"A* on tolls":  {Estimator: tolls},
			"lazy":         {Estimator: tolls, Algorithm: planner.Lazy},
			"lazysp":       {Estimator: tolls, Algorithm: planner.LazySP},
			"learning":     {Estimator: sharedTolls, Latency: &slow},
			"upper bounds": {Estimator: tolls, Minimize: planner.UpperBound},
		} {
			least := byTolls
			if options.Estimator == nil {
				least = byMinutes
			}
			result, dominance := dominanceOf(t, task, options)
			require.Equal(t, least, result.ProvenBound, "%s, seed %d", name, seed)
			require.True(t, result.Plan == nil || result.Optimal && result.Plan.Upper == least, "%s, seed %d", name, seed)
			pruned[name] = pruned[name] || dominance.Used
		}
	}
	require.Equal(t, map[string]bool{"A*": true, "A* on tolls": true, "lazy": true, "lazysp": true, "learning": true, "upper bounds": true}, pruned)
}

func TestDominanceSaysWhyItIsLeftOut(t *testing.T) {
	description := estimators.Description{Levels: []estimators.Scope{estimators.PerEdge}, Actions: []string{"drive"}}
	byClock := estimators.Func(description, 1, func(_ context.Context, request estimators.Request) (estimators.Answer, error) {
		return between(1000-request.Values["(clock)"], 1000), nil
	})
	for why, options := range map[string]planner.Options{"the estimator sees the numbers": {Estimator: byClock}, "another algorithm": {Algorithm: planner.Beauty}} {
		_, dominance := dominanceOf(t, round(t, 1), options)
		require.False(t, dominance.Used)
		require.Contains(t, dominance.Why, why)
	}
}

func TestAWorseStateIsKeptWhereRoundingHidesThatItIsCheaper(t *testing.T) {
	task := parseTask(t, `(:requirements :adl :numeric-fluents :action-costs) (:predicates (p) (q)) (:functions (total-cost) (fuel))
		(:action a0 :parameters () :precondition (not (p)) :effect (and (p) (increase (fuel) 700) (increase (total-cost) 1.4142135623730952)))
		(:action a1 :parameters () :precondition (not (p)) :effect (and (p) (increase (fuel) 501) (increase (total-cost) 1.4142135623730951)))
		(:action fill :parameters () :effect (and (increase (fuel) 1) (increase (total-cost) 1)))
		(:action finish :parameters () :precondition (and (p) (>= (fuel) 500)) :effect (and (q) (increase (total-cost) 1)))`,
		`(:init (= (fuel) 0) (= (total-cost) 0)) (:goal (q)) (:metric minimize (total-cost))`)
	result, dominance := dominanceOf(t, task, planner.Options{})
	require.True(t, dominance.Used && result.Optimal)
	require.Equal(t, "(a1)", result.Plan.Steps[0].Action)
}
