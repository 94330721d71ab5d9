package abstraction_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/internal/heuristic/scp/abstraction"
	"github.com/plandem-go/plandem/internal/heuristic/scp/model"
)

func TestSaturationLeavesWhatTheDistancesDoNotNeed(t *testing.T) {
	// From 0 the goal 2 is reached through 1 for 2+3, or at once for 9. State 3 is a dead end.
	var system abstraction.System
	labels := []abstraction.Label{{Operators: []int32{0}}, {Operators: []int32{1}}, {Operators: []int32{2}}}
	system.Assign(4, []abstraction.Transition{{From: 0, To: 1}, {From: 1, To: 2, Label: 1}, {From: 0, To: 2, Label: 2}}, labels, []int32{2})
	var solver abstraction.Solver
	costs, meter := []int32{2, 3, 9}, model.NewMeter(t.Context(), 1<<30)
	distances := solver.Distances(&system, costs, -1, meter)
	assert.Equal(t, []int32{5, 3, 0, abstraction.Infinite}, distances)
	solver.Consume(&system, distances, costs, meter)
	assert.Equal(t, []int32{0, 0, 4}, costs)
}

func TestAnIndexNumbersKeysInTheOrderOfArrival(t *testing.T) {
	var index abstraction.Index
	index.Reset()
	for range 2 {
		for i := range int32(1000) {
			require.Equal(t, i+1, index.Add(uint64(i)<<40))
		}
	}
	assert.EqualValues(t, 8, index.Find(7<<40))
	assert.Zero(t, index.Find(1))
}
