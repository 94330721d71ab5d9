package scp

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/testutil/oracle"
)

const seeds = 200

// trial is a random task with its true distances.
type trial struct {
	*oracle.Space
	seed  uint64
	costs []int32
}

// newTrial gives some seeds mutexes, and some costs that need wide lanes.
func newTrial(seed uint64) trial {
	tr := trial{Space: oracle.Explore(oracle.RandomTask(seed)), seed: seed}
	for _, action := range tr.Task.Actions {
		tr.costs = append(tr.costs, int32(action.Cost)*[]int32{1, 1, heuristic.MaxCost / 16}[seed%3])
	}
	if seed%5 < 3 {
		tr.addMutexes()
	}
	return tr
}

func (tr trial) addMutexes() {
	var facts []fdr.Fact
	for v, variable := range tr.Task.Variables {
		for value := range variable.Atoms {
			facts = append(facts, fdr.Fact{Var: int32(v), Value: int32(value)})
		}
	}
	for i, a := range facts {
		for _, b := range facts[:i] {
			pair, together := []fdr.Fact{b, a}, false
			for _, state := range tr.States {
				together = together || fdr.Holds(pair, state)
			}
			if !together {
				tr.Task.Mutexes = append(tr.Task.Mutexes, pair)
			}
		}
	}
}

func (tr trial) edgeCost(edge oracle.Edge) fixed.Cost {
	if tr.costs[edge.Action] == heuristic.Unusable {
		return fixed.Infinite
	}
	return fixed.Cost(tr.costs[edge.Action])
}

func (tr trial) estimates(h *Heuristic) []fixed.Cost {
	evaluator, estimates := h.Evaluator(), make([]fixed.Cost, len(tr.States))
	for i, state := range tr.States {
		if estimates[i] = fixed.Cost(evaluator.Estimate(state)); estimates[i] == fixed.Cost(heuristic.DeadEnd) {
			estimates[i] = fixed.Infinite
		}
	}
	return estimates
}

// check requires admissible estimates, and counts the states in which the
// distance is above 0 and those of them in which the estimate equals it.
func (tr trial) check(t *testing.T, h *Heuristic) (exact, positive int) {
	t.Helper()
	estimates := tr.estimates(h)
	for i, distance := range tr.Distances(tr.edgeCost) {
		if estimates[i] < 0 || estimates[i] > distance {
			require.Failf(t, "not admissible", "seed %d, state %v: %d for a distance of %d", tr.seed, tr.States[i], estimates[i], distance)
		}
		if distance > 0 && distance < fixed.Infinite {
			positive++
			if estimates[i] == distance {
				exact++
			}
		}
	}
	return exact, positive
}

func (tr trial) checkConsistent(t *testing.T, h *Heuristic) {
	t.Helper()
	estimates := tr.estimates(h)
	for _, edge := range tr.Edges {
		if from := estimates[edge.From]; from != fixed.Infinite && from > fixed.Add(tr.edgeCost(edge), estimates[edge.To]) {
			require.Failf(t, "not consistent", "seed %d, edge %v", tr.seed, edge)
		}
	}
}

func (tr trial) raiseCosts(random *rand.Rand) {
	for action := range tr.costs {
		if roll := random.IntN(12); roll == 0 {
			tr.costs[action] = heuristic.Unusable
		} else if roll < 6 && tr.costs[action] != heuristic.Unusable {
			tr.costs[action] += random.Int32N(5)
		}
	}
}

func improve(t *testing.T, h *Heuristic, budget heuristic.Work, samples [][]int32) heuristic.Work {
	t.Helper()
	spent, err := h.Improve(t.Context(), budget, samples)
	require.NoError(t, err)
	return spent
}

// inexact returns a heuristic that has given up on covering the whole task,
// as it does on large ones.
func inexact(tr trial, threads int) *Heuristic {
	h := New(tr.Task, tr.costs, threads)
	h.wholeTooLarge = true
	return h
}

func TestAdmissibleAtEveryBudgetAndAfterCostsRise(t *testing.T) {
	exact, positive := 0, 0
	for seed := range uint64(seeds) {
		tr, random := newTrial(seed), rand.New(rand.NewPCG(seed, 0))
		h := inexact(tr, 1)
		for _, budget := range []heuristic.Work{0, 20_000, 100_000, 500_000} {
			improve(t, h, budget, tr.States)
			tr.check(t, h)
		}
		for range 2 {
			tr.raiseCosts(random)
			_, err := h.SetCosts(t.Context(), tr.costs)
			require.NoError(t, err)
			tr.check(t, h)
		}
		improve(t, h, 2_000_000, tr.States)
		tr.checkConsistent(t, h)
		e, p := tr.check(t, h)
		exact, positive = exact+e, positive+p
	}
	require.Greater(t, exact, positive*8/10)
}

func TestEachGeneratorIsAdmissibleAndInformedAlone(t *testing.T) {
	for only, name := range []string{"systematic", "cegar", "cartesian"} {
		t.Run(name, func(t *testing.T) {
			exact, positive := 0, 0
			for seed := range uint64(seeds) {
				tr := newTrial(seed)
				h := inexact(tr, 1)
				require.NoError(t, h.prepare(t.Context()))
				h.generators = h.generators[only : only+1]
				improve(t, h, 1_000_000, tr.States)
				e, p := tr.check(t, h)
				exact, positive = exact+e, positive+p
			}
			require.Greater(t, exact, positive/4)
		})
	}
}

func TestSmallTasksGetTrueDistances(t *testing.T) {
	for seed := range uint64(seeds) {
		tr := newTrial(seed)
		h := New(tr.Task, tr.costs, 1)
		improve(t, h, 100_000_000, nil)
		require.True(t, h.Exact())
		require.Equal(t, tr.Distances(tr.edgeCost), tr.estimates(h), "seed %d", seed)
		require.Zero(t, improve(t, h, 100_000_000, nil))

		tr.raiseCosts(rand.New(rand.NewPCG(seed, 0)))
		_, err := h.SetCosts(t.Context(), tr.costs)
		require.NoError(t, err)
		require.Equal(t, tr.Distances(tr.edgeCost), tr.estimates(h), "seed %d", seed)
	}
}

func TestAdmissibleAfterCostsFall(t *testing.T) {
	for seed := range uint64(seeds / 4) {
		tr := newTrial(seed)
		h := inexact(tr, 1)
		improve(t, h, 300_000, nil)
		for action := range tr.costs {
			tr.costs[action] /= 2
		}
		_, err := h.SetCosts(t.Context(), tr.costs)
		require.NoError(t, err)
		tr.check(t, h)
	}
}

// A search with symmetry pruning asks about states that cannot be reached.
func TestAdmissibleInUnreachableStates(t *testing.T) {
	exact, positive := 0, 0
	for seed := range uint64(seeds) {
		tr := newTrial(seed)
		tr.Task.Mutexes = nil
		h := New(tr.Task, tr.costs, 1)
		h.wholeTooLarge = seed%3 != 0
		improve(t, h, 400_000, nil)

		moved := *tr.Task
		moved.Init = slices.Clone(moved.Init)
		for v := range 3 {
			moved.Init[v] = (moved.Init[v] + 1) % int32(len(moved.Variables[v].Atoms))
		}
		tr.Space = oracle.Explore(&moved)
		tr.check(t, h)
		improve(t, h, 1_000_000, tr.States)
		e, p := tr.check(t, h)
		exact, positive = exact+e, positive+p
	}
	require.Greater(t, exact, positive*8/10)
}

func TestThreadsChangeNothing(t *testing.T) {
	for seed := range uint64(seeds / 6) {
		tr := newTrial(seed)
		one, many := inexact(tr, 1), inexact(tr, 3)
		for _, budget := range []heuristic.Work{100_000, 1_000_000} {
			require.Equal(t, improve(t, one, budget, tr.States), improve(t, many, budget, tr.States))
			require.Equal(t, tr.estimates(one), tr.estimates(many))
		}
	}
}

func TestCancelledCallsLeaveTheEstimates(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for seed := range uint64(seeds / 10) {
		tr := newTrial(seed)
		h := inexact(tr, 2)
		improve(t, h, 100_000, nil)
		before := tr.estimates(h)
		_, err := h.Improve(cancelled, 1_000_000, nil)
		require.ErrorIs(t, err, context.Canceled)
		tr.costs[0]++
		_, err = h.SetCosts(cancelled, tr.costs)
		require.ErrorIs(t, err, context.Canceled)
		require.Equal(t, before, tr.estimates(h))
		improve(t, h, 100_000, nil)
		tr.check(t, h)
	}
}
