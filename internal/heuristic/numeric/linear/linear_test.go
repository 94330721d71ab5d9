package linear_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/heuristic/numeric/linear"
	"github.com/plandem-go/plandem/internal/testutil/oracle"
	"github.com/plandem-go/plandem/internal/testutil/spacetest"
	"github.com/plandem-go/plandem/statespace"
)

func TestOnlyAComparisonThatFailsHasADeficit(t *testing.T) {
	deficits := 0
	for seed := range uint64(20) {
		source := oracle.RandomNumericTask(seed)
		truth := oracle.ExploreUpTo(source, 12)
		if truth == nil {
			continue
		}
		task, err := linear.New(t.Context(), source)
		require.NoError(t, err)
		space := statespace.New(source)
		state := task.NewState(space)
		for i, values := range truth.States {
			state.Read(spacetest.Vertex(space, values, truth.Numbers[i]))
			for variable, value := range values {
				if holds, isComparison := task.ThresholdOf(fdr.Fact{Var: int32(variable), Value: value}); isComparison {
					require.LessOrEqual(t, state.Deficit(holds), int64(0), "seed %d", seed)
					fails, _ := task.ThresholdOf(fdr.Fact{Var: int32(variable), Value: 1 - value})
					deficits += int(max(min(state.Deficit(fails), 1), 0))
				}
			}
		}
	}
	require.Greater(t, deficits, 3)
}
