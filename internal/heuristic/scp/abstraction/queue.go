package abstraction

import (
	"math"
	"math/bits"
)

// Queue is a radix heap, for keys that are never below the last one popped. An
// entry, its key above its state, is filed under the highest bit in which its
// key differs from that one, so zero-cost arcs cost only a push and a pop.
type Queue struct {
	buckets [32][]uint64
	last    int32
	size    int
}

// Empty reports whether there is nothing to pop.
func (h *Queue) Empty() bool { return h.size == 0 }

// Reset empties the queue and allows any key again.
func (h *Queue) Reset() {
	for i := 0; h.size > 0; i++ {
		h.size -= len(h.buckets[i])
		h.buckets[i] = h.buckets[i][:0]
	}
	h.last = 0
}

// Push adds a state.
func (h *Queue) Push(key, state int32) {
	bucket := &h.buckets[bits.Len32(uint32(key^h.last))%32]
	*bucket = append(*bucket, uint64(key)<<32|uint64(state))
	h.size++
}

// Pop removes a state with the least key.
func (h *Queue) Pop() (key, state int32) {
	if len(h.buckets[0]) == 0 {
		h.refill()
	}
	top := len(h.buckets[0]) - 1
	entry := h.buckets[0][top]
	h.buckets[0] = h.buckets[0][:top]
	h.size--
	return h.last, int32(entry)
}

func (h *Queue) refill() {
	i := 1
	for len(h.buckets[i]) == 0 {
		i++
	}
	entries, least := h.buckets[i], uint64(math.MaxUint64)
	for _, entry := range entries {
		least = min(least, entry)
	}
	h.buckets[i], h.last = entries[:0], int32(least>>32)
	h.size -= len(entries)
	for _, entry := range entries {
		h.Push(int32(entry>>32), int32(entry))
	}
}
