package planner_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/planner"
)

const routesDomain = `(:predicates (at ?p) (served ?p) (customer ?p) (depot ?p)) (:functions (total-cost) (far ?a ?b) (load) (need ?p))
	(:action visit :parameters (?a ?b) :precondition (and (at ?a) (customer ?b) (not (= ?a ?b)) (not (served ?b)) (<= (+ (load) (need ?b)) 1000))
		:effect (and (not (at ?a)) (at ?b) (served ?b) (increase (load) (need ?b)) (increase (total-cost) (far ?a ?b))))
	(:action return :parameters (?a ?b) :precondition (and (at ?a) (customer ?a) (depot ?b))
		:effect (and (not (at ?a)) (at ?b) (assign (load) 0) (increase (total-cost) (far ?a ?b))))`

// routes is a van that serves customers from the depot 0, with a load of at most 1000.
type routes struct {
	far   [][]float64
	needs []int
	// known has the least cost from the depot, by the set of customers that are served.
	known map[int]float64
}

func newRoutes(t *testing.T, seed uint64, places, mostNeed int) (*routes, *planner.Task) {
	t.Helper()
	random, r := rand.New(rand.NewPCG(seed, 9)), &routes{known: map[int]float64{}}
	var points [][2]float64
	for range places {
		points = append(points, [2]float64{100 * random.Float64(), 100 * random.Float64()})
		r.needs = append(r.needs, mostNeed/2+random.IntN(mostNeed/2))
	}
	objects, init, goal := "", "(at p0) (depot p0) (= (load) 0)", "(at p0)"
	for a, from := range points {
		objects += fmt.Sprintf(" p%d", a)
		r.far = append(r.far, nil)
		for b, to := range points {
			r.far[a] = append(r.far[a], math.Round(math.Hypot(from[0]-to[0], from[1]-to[1])))
			init += fmt.Sprintf("(= (far p%d p%d) %v)", a, b, r.far[a][b])
		}
		if a > 0 {
			init += fmt.Sprintf("(customer p%d) (= (need p%[1]d) %d)", a, r.needs[a])
			goal += fmt.Sprintf("(served p%d)", a)
		}
	}
	return r, parseTask(t, routesDomain, fmt.Sprintf("(:objects %s) (:init %s) (:goal (and %s)) (:metric minimize (total-cost))", objects, init, goal))
}

func (r *routes) least(at, served, load int) float64 {
	if cost, isKnown := r.known[served]; at == 0 && (isKnown || served == 1<<len(r.needs)-2) {
		return cost
	}
	best := math.Inf(1)
	if at != 0 {
		best = r.far[at][0] + r.least(0, served, 0)
	}
	for next := 1; next < len(r.needs); next++ {
		if served>>next&1 == 0 && load+r.needs[next] <= 1000 {
			best = min(best, r.far[at][next]+r.least(next, served|1<<next, load+r.needs[next]))
		}
	}
	if at == 0 {
		r.known[served] = best
	}
	return best
}

func TestTheMultipliersAsAHeuristicKeepTheOptimum(t *testing.T) {
	guided := 0
	for seed := range uint64(6) {
		r, task := newRoutes(t, seed, 11, 450)
		result, err := planner.SolveHurried(t.Context(), task, planner.Options{}, false)
		require.NoError(t, err)
		require.True(t, result.Optimal)
		require.InDelta(t, r.least(0, 0, 0), result.Plan.Lower, 0, "seed %d", seed)
		if slices.Contains(usedTechniques(result), "flow multipliers") {
			guided++
		}
	}
	require.Positive(t, guided)
}

func TestAFirstPlanComesWithABound(t *testing.T) {
	r, task := newRoutes(t, 1, 40, 100)
	result, err := planner.Solve(t.Context(), task, planner.Options{FirstPlan: true, Threads: 1})
	require.NoError(t, err)
	var nearest float64 // each customer is reached from some other place
	for to := 1; to < len(r.far); to++ {
		nearest += slices.Min(slices.Delete(slices.Clone(r.far[to]), to, to+1))
	}
	require.GreaterOrEqual(t, result.ProvenBound, nearest)
	require.LessOrEqual(t, result.ProvenBound, result.Plan.Lower)
}

func TestTheBoundsOwnQuestionsKeepTheOptimum(t *testing.T) {
	asked := 0
	for seed := range uint64(40) {
		f := newFleet(t, seed)
		result, err := planner.SolveBoundFirst(t.Context(), f.task, planner.Options{Estimator: f.strict()})
		require.NoError(t, err, "seed %d", seed)
		if optimum := f.optimum(false); optimum == nil {
			require.Nil(t, result.Plan, "seed %d", seed)
		} else {
			require.True(t, result.Optimal, "seed %d", seed)
			lower, _ := f.weigh(t, result.Plan)
			require.Zero(t, lower.Cmp(optimum), "seed %d", seed)
		}
		if slices.Contains(usedTechniques(result), "questions for the bound") {
			asked++
		}
	}
	require.Greater(t, asked, 20)
}
