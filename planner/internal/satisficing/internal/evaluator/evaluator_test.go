package evaluator_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/testutil/spacetest"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/evaluator"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/workertest"
)

func TestDeadEndsAreRealAndGoalsAreAtHand(t *testing.T) {
	deadEnds, helpful := map[string]int{}, map[string]int{}
	for seed, c := range workertest.Cases(64) {
		all := map[string]evaluator.Evaluator{"ff": evaluator.FF(c.Worker, 16), "batched": evaluator.Batched(c.Worker, c.PricedGraph())}
		if c.HasNumbers() {
			all["repeating"], all["counting"] = evaluator.Repeating(c.Worker, true), evaluator.Counting(c.Worker, false)
		}
		for name, e := range all {
			for i, state := range c.Truth.States[:min(len(c.Truth.States), 100)] {
				vertex := spacetest.Vertex(c.Space(), state, c.Truth.Numbers[i])
				e.Add(0, vertex, nil)
				estimate := e.Finish()[0]
				switch {
				case estimate.Cost == heuristic.DeadEnd:
					require.Equal(t, fixed.Infinite, c.Distances[i], "%s, seed %d", name, seed)
					deadEnds[name]++
				case c.Distances[i] == 0:
					require.Zero(t, estimate, "%s, seed %d", name, seed)
				default:
					helpful[name] += len(e.Helpful(0))
				}
			}
		}
	}
	require.Len(t, deadEnds, 4)
	for name := range deadEnds {
		require.Positive(t, helpful[name], name)
	}
}

func TestAParentOnlyMakesABatchQuicker(t *testing.T) {
	for seed, c := range workertest.Cases(64) {
		edges, words := c.Expand(c.Start), len(c.Start)
		e, count := evaluator.Batched(c.Worker, c.Graph()), min(len(edges.Labels), 64)
		if c.HasNumbers() {
			for target := range slices.Chunk(edges.Targets, words) {
				c.Key(target)
			}
		}
		var estimates [2][]int32
		for round, parent := range [][]uint64{nil, c.Start} {
			for i := range count {
				e.Add(i, edges.Targets[i*words:][:words], parent)
			}
			for _, estimate := range e.Finish()[:count] {
				estimates[round] = append(estimates[round], estimate.Cost)
			}
		}
		require.Equal(t, estimates[0], estimates[1], "seed %d", seed)
	}
}
