package bdd

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestSiftingBringsTogetherBlocksThatMustBeEqual(t *testing.T) {
	const pairs, width = 4, 2
	m := &Store{Tick: func() error { return nil }, Guard: func(int64) error { return nil }}
	defer m.Release()
	var order []int
	var share float64
	require.NoError(t, m.Try(func() {
		equal := All
		for bit := range pairs * width {
			other := m.Bit(pairs*width + bit)
			equal = m.And(equal, m.If(m.Bit(bit), other, other.Not()))
		}
		order, share = m.Sift([]Set{equal}, slices.Repeat([]int{width}, 2*pairs), 1<<40)
	}))
	// Apart, n pairs of bits take 3(2^n - 1) nodes.
	assert.InDelta(t, (pairs*9+1)/(3*255+1.0), share, 1e-9)
	for place := 0; place < len(order); place += 2 {
		assert.Equal(t, order[place]%pairs, order[place+1]%pairs)
	}
}
