package interval_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic/numeric/interval"
	"github.com/plandem-go/plandem/internal/testutil/oracle"
)

func TestEstimatesNeverPassTheTrueDistance(t *testing.T) {
	informed := 0
	for seed := range uint64(20) {
		task := oracle.RandomNumericTask(seed)
		truth := oracle.ExploreUpTo(task, 12)
		if truth == nil {
			continue
		}
		evaluator := interval.New(task, slices.Repeat([]int32{1}, len(task.Actions))).Evaluator()
		for i, steps := range truth.Distances(func(oracle.Edge) fixed.Cost { return 1 }) {
			if steps < fixed.Infinite {
				estimate := evaluator.Estimate(truth.States[i], truth.Numbers[i])
				require.LessOrEqual(t, fixed.Cost(estimate), steps, "seed %d", seed)
				informed += int(min(estimate, 1))
			}
		}
	}
	require.Greater(t, informed, 0)
}
