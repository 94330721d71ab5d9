package beam_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/beam"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/evaluator"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/workertest"
)

func TestABeamThatHoldsEveryStateIsOptimalAndKeepsToItsBound(t *testing.T) {
	for seed, c := range workertest.Cases(80) {
		c.Do(t, func() {
			searcher := beam.New(c.Worker)
			config := beam.Config{Width: 1000, CostWeight: 1, From: c.Start, Goal: c.Task.Goal, Bound: 1000, MaxStall: 1000}
			steps := searcher.Search(config)
			if steps == nil {
				require.Equal(t, fixed.Infinite, c.Distances[0], "seed %d", seed)
				return
			}
			require.Equal(t, c.Distances[0], c.Price(steps).Cost, "seed %d", seed)

			config.Accepts = func([]uint64) bool { return false }
			require.Nil(t, searcher.Search(config), "seed %d", seed)
			if len(steps) > 0 {
				config.Accepts, config.Bound = nil, c.Distances[0]
				require.Nil(t, searcher.Search(config), "seed %d", seed)
			}
		})
	}
}

func TestANarrowGuidedBeamFindsMostPlans(t *testing.T) {
	solvable, solved := 0, 0
	for seed, c := range workertest.Cases(80) {
		if c.Distances[0] == fixed.Infinite {
			continue
		}
		solvable++
		c.Do(t, func() {
			steps := beam.New(c.Worker).Search(beam.Config{
				Evaluator: evaluator.Batched(c.Worker, c.Graph()), Width: 3, StepWeight: 1, HelpfulOnly: seed%4 < 2,
				From: c.Start, Goal: c.Task.Goal, Bound: fixed.Infinite, MaxStall: 20,
			})
			if steps != nil {
				require.True(t, c.Price(steps).Exists(), "seed %d", seed)
				solved++
			}
		})
	}
	require.Greater(t, solved, solvable*3/4)
}
