package admissible

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
)

func costsOf(earlier fixed.Cost, floors ...fixed.Cost) Costs {
	return NewCosts(len(floors), func(action int32) fixed.Cost { return floors[action] }, earlier)
}

func TestCostsAreExactWhenTheyCanBe(t *testing.T) {
	require.Equal(t, Costs{[]int32{0, 3, 4, heuristic.Unusable}, 5e8}, costsOf(0, 0, 15e8, 2e9, fixed.Infinite))
	require.Equal(t, Costs{[]int32{4, 8}, 5}, costsOf(5, 20, 40))
	require.Equal(t, Costs{[]int32{0}, 1}, costsOf(0, 0))
}

func TestLargeCostsAreRoundedDownByAUnitThatLasts(t *testing.T) {
	floors := []fixed.Cost{1, 123456789, fixed.MaxEdge / 9}
	costs := costsOf(0, floors...)
	for i, floor := range floors {
		require.LessOrEqual(t, costs.Units[i], heuristic.MaxCost)
		require.Equal(t, floor/costs.Unit, fixed.Cost(costs.Units[i]))
	}
	require.Equal(t, costs.Unit, costsOf(costs.Unit, 1, 3*floors[2]).Unit)
}
