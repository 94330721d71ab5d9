package temporal

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

const roundsDomain = `(define (domain rounds) (:requirements :typing :durative-actions :numeric-fluents)
  (:types robot place) (:predicates (at ?r - robot ?p - place) (seen ?p - place) (road ?a ?b - place)) (:functions (far ?a ?b - place))
  (:durative-action move :parameters (?r - robot ?a ?b - place) :duration (= ?duration (far ?a ?b))
    :condition (and (at start (at ?r ?a)) (at start (road ?a ?b))) :effect (and (at start (not (at ?r ?a))) (at end (at ?r ?b))))
  (:durative-action look :parameters (?r - robot ?p - place) :duration (= ?duration 1)
    :condition (over all (at ?r ?p)) :effect (at end (seen ?p))))`

const roundsPlaces = 6

// shortestRound tries every order in which a robot may look at a set of places.
func shortestRound(far *[roundsPlaces][roundsPlaces]int, at, places int) int {
	if places == 0 {
		return 0
	}
	best := noPlan
	for next := range roundsPlaces {
		if places>>next&1 != 0 {
			best = min(best, far[at][next]+1+shortestRound(far, next, places&^(1<<next)))
		}
	}
	return best
}

func TestTheFlowBoundOnRobotsRoundsAgreesWithBruteForce(t *testing.T) {
	better := 0
	for seed := range seeds(30) {
		random, robots := rand.New(rand.NewPCG(seed, 8)), 1+int(seed%2)
		var far [roundsPlaces][roundsPlaces]int
		var objects, init, goal string
		for a := range roundsPlaces {
			objects += fmt.Sprintf(" p%d", a)
			goal += fmt.Sprintf("(seen p%d)", a)
			for b := range roundsPlaces {
				if a != b { // no detour is shorter
					far[a][b] = 10 + random.IntN(10)
					init += fmt.Sprintf("(road p%d p%d) (= (far p%[1]d p%[2]d) %d)", a, b, far[a][b])
				}
			}
		}
		const all = 1<<roundsPlaces - 1
		optimum := shortestRound(&far, 0, all)
		for first := 0; robots == 2 && first < all; first++ {
			optimum = min(optimum, max(shortestRound(&far, 0, first), shortestRound(&far, 1, all^first)))
		}
		objects += " - place"
		for r := range robots {
			objects += fmt.Sprintf(" r%d - robot", r)
			init += fmt.Sprintf("(at r%d p%[1]d)", r)
		}
		task := parse(t, roundsDomain, fmt.Sprintf("(define (problem p) (:domain rounds) (:objects %s) (:init %s) (:goal (and %s)) (:metric minimize (total-time)))", objects, init, goal))
		solver := solve(t, ground(t, task), task, big.NewRat(1, 1000), 0, func(s *Solver) { require.NoError(t, s.strengthen(t.Context())) })
		bound, _ := solver.Best.Bound().Float64()
		require.LessOrEqual(t, bound, float64(optimum)+0.02, "seed %d", seed) // the gaps between steps
		used, _ := solver.Use(Tours)
		better += count(used)
	}
	require.Greater(t, better, 10)
}
