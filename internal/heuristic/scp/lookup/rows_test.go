package lookup

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

// randomRows returns rows whose sum stays below the ceiling, and their lanes.
func randomRows(random *rand.Rand, wide bool, blocks, count int) (r *rows, lanes [][]int32) {
	r = &rows{stride: blocks * blockBytes, wide: wide}
	r.bytes = make([]byte, count*r.stride)
	for row := range count {
		values := make([]int32, r.stride/r.laneBytes())
		for lane := range values {
			values[lane] = random.Int32N(r.ceiling() / int32(count))
			r.put(r.bytes[row*r.stride:], lane, values[lane])
		}
		lanes = append(lanes, values)
	}
	return r, lanes
}

func TestMaxSumEqualsPlainSums(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 500 {
		r, lanes := randomRows(random, random.IntN(2) == 0, 1+random.IntN(4), 1+random.IntN(20))
		var offsets []uint32
		sums := make([]int32, len(lanes[0]))
		for _, row := range random.Perm(len(lanes))[:random.IntN(len(lanes)+1)] {
			offsets = append(offsets, uint32(row*r.stride))
			for lane, value := range lanes[row] {
				sums[lane] += value
			}
		}
		require.Equal(t, slices.Max(sums), r.maxSum(offsets))
		require.Equal(t, slices.Max(sums), r.maxSumPortable(offsets))

		for _, offset := range offsets[:min(3, len(offsets))] {
			r.put(r.bytes[offset:], 0, r.ceiling())
			require.Equal(t, r.ceiling(), r.maxSum(offsets))
			require.Equal(t, r.ceiling(), r.maxSumPortable(offsets))
		}
	}
}

func BenchmarkMaxSum(b *testing.B) {
	for _, wide := range []bool{false, true} {
		r, lanes := randomRows(rand.New(rand.NewPCG(1, 1)), wide, 2, 200)
		offsets := make([]uint32, len(lanes))
		for row := range offsets {
			offsets[row] = uint32(row * r.stride)
		}
		b.Run(fmt.Sprintf("wide=%t/native", wide), func(b *testing.B) {
			for b.Loop() {
				r.maxSum(offsets)
			}
		})
		b.Run(fmt.Sprintf("wide=%t/portable", wide), func(b *testing.B) {
			for b.Loop() {
				r.maxSumPortable(offsets)
			}
		})
	}
}
