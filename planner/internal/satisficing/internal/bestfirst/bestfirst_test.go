package bestfirst_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/bestfirst"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/evaluator"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/workertest"
)

func randomConfig(c workertest.Case) bestfirst.Config {
	flip := func() bool { return c.Random.IntN(2) == 0 }
	config := bestfirst.Config{
		Weight: 10 * c.Random.Int64N(3), Toll: c.Random.Int64N(2), Landmarks: flip(), Lookahead: flip(), Explores: flip(), Patience: math.MaxInt64,
	}
	switch {
	case c.HasNumbers() && flip():
		config.Evaluator = evaluator.Counting(c.Worker, flip())
	case c.HasNumbers() && flip():
		config.Evaluator = evaluator.Repeating(c.Worker, flip())
	case flip():
		config.Evaluator = evaluator.FF(c.Worker, config.Toll)
	default:
		config.Evaluator = evaluator.Batched(c.Worker, c.Graph())
	}
	return config
}

func TestEveryCompositionBeatsTheBestPlanOrProvesItOptimal(t *testing.T) {
	for seed, c := range workertest.Cases(120) {
		c.MaxBytes = 1 << 30
		c.Do(t, func() {
			for !c.Best.IsOptimal() {
				best, steps := c.Best.Plan(), bestfirst.Search(c.Worker, randomConfig(c))
				if steps == nil {
					require.True(t, c.Best.IsOptimal(), "seed %d", seed)
				} else {
					require.Less(t, c.Submit(steps).Cost, best.Cost, "seed %d", seed)
				}
			}
		})
		require.Equal(t, c.Distances[0], c.Best.Plan().Cost, "seed %d", seed)
	}
}

func TestAPrefixIsKeptAndALimitProvesNothing(t *testing.T) {
	tried := 0
	for seed, c := range workertest.Cases(80) {
		plan := c.Wander()
		if plan.Cost == fixed.Infinite || len(plan.Steps) < 2 {
			continue
		}
		tried++
		c.Do(t, func() {
			config := randomConfig(c)
			config.Prefix = plan.Steps[:len(plan.Steps)/2]
			if steps := bestfirst.Search(c.Worker, config); steps != nil {
				require.Equal(t, config.Prefix, steps[:len(config.Prefix)], "seed %d", seed)
				require.True(t, c.Price(steps).Exists(), "seed %d", seed)
			} else {
				require.NotEmpty(t, c.Resources(), "only a wrong guess at dominance may lose the plan")
			}
			config.Prefix, c.MaxBytes = nil, 1
			require.Nil(t, bestfirst.Search(c.Worker, config))
			config.Patience, c.MaxBytes = -1, 1<<20
			require.Nil(t, bestfirst.Search(c.Worker, config))
			require.False(t, c.Best.IsOptimal())
		})
	}
	require.Greater(t, tried, 15)
}
