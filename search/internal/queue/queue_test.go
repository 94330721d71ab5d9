package queue

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestPopsLikeAStableSort(t *testing.T) {
	type entry struct {
		key  Key
		item int
	}
	for seed, spread := range []int64{1, 3, 40, 1_000_000} {
		random := rand.New(rand.NewPCG(uint64(seed), 0))
		var q Queue[int]
		var want []entry
		for round := range 200 {
			for i := range random.IntN(60) {
				e := entry{Key{random.Int64N(spread), random.Int64N(2) - 1}, round*100 + i}
				q.Push(e.key, e.item)
				want = append(want, e)
			}
			slices.SortStableFunc(want, func(a, b entry) int { return a.key.Compare(b.key) })
			if round%70 == 69 {
				q.Clear()
				want = nil
			}
			front, ok := q.Front()
			require.Equal(t, len(want) > 0, ok)
			if !ok {
				continue
			}
			limit := 1 + random.IntN(70)
			var expected, peeked []int
			for len(want) > 0 && len(expected) < limit && want[0].key == front {
				expected, want = append(expected, want[0].item), want[1:]
			}
			q.Peek(limit, func(_ Key, item int) { peeked = append(peeked, item) })
			require.Equal(t, expected, peeked[:len(expected)])
			require.Equal(t, expected, q.Pop(nil, limit))
		}
		require.NoError(t, q.Err())
		q.Release()
	}
}
