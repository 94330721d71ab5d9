package costing

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/estimators"
)

func TestHashEqualsTable1ForEveryRemainder(t *testing.T) {
	table1 := [3][9]int64{
		{1, 2, 3, 1, 2, 3, 1, 2, 3},
		{2, 3, 4, 3, 4, 5, 4, 5, 6},
		{3, 4, 5, 4, 5, 6, 5, 6, 7},
	}
	for cost := range int64(20) {
		for seed := int64(-9); seed < 12; seed++ {
			for row, factors := range table1 {
				want := factors[(cost+seed+9)%9]
				lower, upper := HashFactors(estimators.Hash{Seed: seed}, "(a)", cost, row+1)
				require.Equal(t, [2]int64{want, 0}, [2]int64{lower, upper})
				lower, _ = HashFactors(estimators.Hash{Seed: seed, FirstFactor: 10}, "(a)", cost, row+1)
				require.Equal(t, want+9, lower)
			}
		}
	}
}

func TestHashIntervalsNestAndVaryByAction(t *testing.T) {
	lastUppers := map[int64]bool{}
	for i := range 50 {
		hash, action := estimators.Hash{Intervals: true}, fmt.Sprintf("(a o%d)", i)
		l1, u1 := HashFactors(hash, action, 1, 1)
		l2, u2 := HashFactors(hash, action, 1, 2)
		l3, u3 := HashFactors(hash, action, 1, 3)
		require.True(t, l1 < l2 && l2 < l3 && l3 <= u3 && u3 < u2 && u2 < u1)
		lastUppers[u3] = true
	}
	require.Len(t, lastUppers, 3)
}
