package drone_test

import (
	"math"
	"os/exec"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/estimators/remote"
	"github.com/plandem-go/plandem/planner"
)

func example(t *testing.T) (*planner.Task, *remote.Child) {
	if _, err := exec.LookPath("python3"); err != nil {
		t.Skip("python3 is not installed")
	}
	task, err := planner.Load(t.Context(), "domain.pddl", "problem.pddl")
	require.NoError(t, err)
	child, err := remote.Start(t.Context(), "python3 estimator.py", remote.Options{})
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, child.Close()) })
	return task, child
}

// state is the problem by hand, with distances and weights in tenths.
type state struct {
	place, charge int
	// parcels are 0 in store, 1 on board and 2 delivered.
	parcels [4]int
}

var (
	places             = []string{"depot", "clinic", "farm", "hut"}
	distances          = [4][4]int{{0, 25, 30, 45}, {25, 0, 20, 35}, {30, 20, 0, 25}, {45, 35, 25, 0}}
	weights, addresses = [4]int{12, 4, 23, 35}, [4]int{1, 2, 3, 2}
)

// successors asks about every flight, and makes no use of "given".
func (s state) successors(t *testing.T, estimator estimators.Estimator) map[state]float64 {
	next, payload := map[state]float64{}, 0
	for i, stage := range s.parcels {
		payload += stage % 2 * weights[i]
	}
	for i, stage := range s.parcels {
		if stage == 0 && s.place == 0 && payload+weights[i] <= 50 || stage == 1 && s.place == addresses[i] {
			to := s
			to.parcels[i]++
			next[to] = 20
		}
	}
	if s.place == 0 {
		next[state{0, 120, s.parcels}] = 300
	}
	for place, distance := range distances[s.place] {
		if place == s.place || distance > s.charge {
			continue
		}
		answers, err := estimator.Estimate(t.Context(), []estimators.Request{{
			Level: 2, Action: "fly", Args: []string{"kite", places[s.place], places[place]},
			Values: map[string]float64{"(payload kite)": float64(payload) / 10},
		}})
		require.NoError(t, err)
		if !answers[0].Infeasible {
			next[state{place, s.charge - distance, s.parcels}] = answers[0].Lower
		}
	}
	return next
}

func bruteForce(t *testing.T, estimator estimators.Estimator) float64 {
	start, optimum := state{charge: 120}, math.Inf(1)
	best := map[state]float64{start: 0}
	for queue := []state{start}; len(queue) > 0; queue = queue[1:] {
		from := queue[0]
		if from.place == 0 && from.parcels == [4]int{2, 2, 2, 2} {
			optimum = min(optimum, best[from])
		}
		for to, cost := range from.successors(t, estimator) {
			if known, seen := best[to]; !seen || best[from]+cost < known {
				best[to], queue = best[from]+cost, append(queue, to)
			}
		}
	}
	return optimum
}

func TestEveryAlgorithmFindsTheOptimumWithOneCallForEachRouteAndMode(t *testing.T) {
	const routes, modes = 12, 3
	task, child := example(t)
	var optimum float64
	for _, algorithm := range []planner.Algorithm{planner.Auto, planner.EIUCS, planner.Beauty, planner.ABeauty, planner.Lazy, planner.LazySP} {
		result, err := planner.Solve(t.Context(), task, planner.Options{Algorithm: algorithm, Estimator: child, Threads: 1})
		require.NoError(t, err)
		if optimum == 0 { // the child has seen the task now
			optimum = bruteForce(t, child)
		}
		require.True(t, result.Optimal, algorithm)
		assert.Equal(t, optimum, result.Plan.Upper, algorithm)
		assert.LessOrEqual(t, result.Calls[1], int64(routes*modes), algorithm)
	}
}

func TestThePromisesAreTrue(t *testing.T) {
	task, child := example(t)
	report, err := planner.Probe(t.Context(), task, child, planner.ProbeOptions{})
	require.NoError(t, err)
	assert.Empty(t, report.Findings)
	assert.Positive(t, report.Trials["given"])
}
