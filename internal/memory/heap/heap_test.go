package heap_test

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/internal/memory/heap"
)

func TestPopsInSortedOrder(t *testing.T) {
	type entry = heap.Entry[int64, uint32, int64]
	for _, spread := range []int64{1, 5, 1 << 60} {
		random := rand.New(rand.NewPCG(uint64(spread), 0))
		var h heap.Heap[int64, uint32, int64]
		var want []entry
		for range 300 {
			for range random.IntN(9) {
				e := entry{Key: random.Int64N(spread) - 2, Tie: random.Uint32N(4)}
				e.Value = e.Key ^ int64(e.Tie)
				h.Push(e)
				want = append(want, e)
			}
			slices.SortFunc(want, func(a, b entry) int { return cmp.Or(cmp.Compare(a.Key, b.Key), cmp.Compare(a.Tie, b.Tie)) })
			for range min(random.IntN(9), len(want)) {
				require.Equal(t, want[0], h.Pop())
				want = want[1:]
			}
			require.Len(t, h, len(want))
		}
	}
}
