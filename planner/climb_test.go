package planner_test

import (
	"context"
	"fmt"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/planner"
)

func parseText(t *testing.T, domain, problem string) *planner.Task {
	t.Helper()
	task, err := planner.Parse(t.Context(), pddl.Source{Name: "d", Data: []byte(domain)}, pddl.Source{Name: "p", Data: []byte(problem)})
	require.NoError(t, err)
	return task
}

func TestAnytimeReachesTheBestMetricWhereNoOptimumIsPromised(t *testing.T) {
	const items, room = 6, 12
	const domain = `(define (domain d) (:predicates (left ?i) (shut)) (:functions (value ?i) (weight ?i) (load) (gain))
	  (:action take :parameters (?i) :precondition (and (left ?i) (not (shut)) (<= (+ (load) (weight ?i)) 12))
	    :effect (and (not (left ?i)) (increase (load) (weight ?i)) (increase (gain) (value ?i))))
	  (:action shut :precondition (not (shut)) :effect (shut)))`
	metrics := map[string]func(gain, load, steps int64) *big.Rat{
		"maximize (* (gain) (- 20 (load)))":                 func(g, l, _ int64) *big.Rat { return big.NewRat(g*(20-l), 1) },
		"maximize (/ (gain) (total-time))":                  func(g, _, s int64) *big.Rat { return big.NewRat(g, s) },
		"maximize (- (* (gain) (gain)) (* 9 (total-time)))": func(g, _, s int64) *big.Rat { return big.NewRat(g*g-9*s, 1) },
		"maximize (/ (gain) (load))": func(g, l, _ int64) *big.Rat {
			if l == 0 {
				return new(big.Rat)
			}
			return big.NewRat(g, l)
		},
	}
	for text, metric := range metrics {
		for seed := range uint64(2) {
			random := rand.New(rand.NewPCG(seed, 1))
			var values, weights [items]int64
			var init strings.Builder
			for i := range items {
				values[i], weights[i] = random.Int64N(12)-2, 1+random.Int64N(6)
				fmt.Fprintf(&init, "(left i%d) (= (value i%[1]d) %d) (= (weight i%[1]d) %[3]d) ", i, values[i], weights[i])
			}
			best := metric(0, 0, 1)
			for set := range 1 << items {
				gain, load, steps := int64(0), int64(0), int64(1)
				for i := range items {
					if set>>i&1 != 0 {
						gain, load, steps = gain+values[i], load+weights[i], steps+1
					}
				}
				if value := metric(gain, load, steps); load <= room && value.Cmp(best) > 0 {
					best = value
				}
			}
			task := parseText(t, domain, fmt.Sprintf(`(define (problem p) (:domain d) (:objects i0 i1 i2 i3 i4 i5)
			  (:init %s (= (load) 0) (= (gain) 0)) (:goal (shut)) (:metric %s))`, init.String(), text))
			result, err := planner.Solve(t.Context(), task, planner.Options{Anytime: true, Threads: 1})
			require.NoError(t, err)
			require.False(t, result.Optimal)
			got, _ := new(big.Rat).SetString(result.Plan.Metric)
			wanted, _ := best.Float64()
			found, _ := got.Float64()
			require.InDelta(t, wanted, found, 1e-9, "%s, seed %d", text, seed)
		}
	}
}

func TestAnytimeKeepsRaisingAMetricWithNoEnd(t *testing.T) {
	task := parseText(t, `(define (domain d) (:predicates (ripe)) (:functions (total-cost))
	  (:action sow :precondition (not (ripe)) :effect (and (ripe) (increase (total-cost) 1)))
	  (:action reap :precondition (ripe) :effect (and (not (ripe)) (decrease (total-cost) 3))))`,
		`(define (problem p) (:domain d) (:init (= (total-cost) 0)) (:goal (ripe)) (:metric minimize (total-cost)))`)
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	result, _ := planner.Solve(ctx, task, planner.Options{Anytime: true, Threads: 1, OnPlan: func(found *planner.Result) {
		if len(found.Plan.Steps) > 40 {
			stop()
		}
	}})
	require.Equal(t, fmt.Sprint(2-len(result.Plan.Steps)), result.Plan.Metric)
	require.Greater(t, len(result.Plan.Steps), 40)
}
