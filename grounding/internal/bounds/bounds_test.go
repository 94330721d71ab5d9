package bounds_test

import (
	"math/big"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/grounding/internal/algebra"
	"github.com/plandem-go/plandem/grounding/internal/bounds"
	"github.com/plandem-go/plandem/grounding/internal/reference"
)

func TestRangesAndUnitsHoldInEveryStateAndNoEdgeIsLost(t *testing.T) {
	bounded := 0
	for seed := range uint64(200) {
		task, poll := reference.Tour(t, seed)
		before := reference.Explore(task)
		task.Simplify(poll)
		bounds.Simplify(task, poll)
		bounds.SettleCosts(task, poll)
		require.Equal(t, before.Lines, reference.Explore(task).Lines, seed)
		for f, fluent := range task.Fluents {
			for _, state := range before.States {
				value := state.Numbers[f]
				require.True(t, fluent.Range.Covers(algebra.Point(value)), seed)
				require.True(t, value.Sign() == 0 || new(big.Rat).Quo(value, fluent.Unit).IsInt(), seed)
			}
			if fluent.Varies() && fluent.Range.Lower.IsFinite() && fluent.Range.Upper.IsFinite() {
				bounded++
			}
		}
	}
	assert.Greater(t, bounded, 200)
}
