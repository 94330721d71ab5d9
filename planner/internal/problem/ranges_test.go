package problem

import (
	"math/big"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/internal/testutil/oracle"
)

func TestBoundsThatAreLeftHoldInEveryReachableState(t *testing.T) {
	var kept, lost int
	for seed := range uint64(40) {
		task := oracle.RandomNumericTask(seed)
		for i := range task.Fluents {
			fluent := &task.Fluents[i]
			room := big.NewRat(int64(seed%8), 1)
			fluent.Lower = new(big.Rat).Sub(fluent.Init, room)
			fluent.Upper = new(big.Rat).Add(fluent.Init, room)
		}
		widenRanges(task)
		space := oracle.ExploreUpTo(task, 12)
		if space == nil {
			continue
		}
		for i, fluent := range task.Fluents {
			for side, bound := range map[int]*big.Rat{-1: fluent.Lower, 1: fluent.Upper} {
				if bound == nil {
					lost++
					continue
				}
				kept++
				for _, numbers := range space.Numbers {
					require.NotEqual(t, side, numbers[i].Cmp(bound), "seed %d", seed)
				}
			}
		}
	}
	require.Greater(t, min(kept, lost), 3)
}
