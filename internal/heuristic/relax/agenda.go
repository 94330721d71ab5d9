package relax

import (
	"math/bits"

	"github.com/plandem-go/plandem/internal/memory/heap"
)

const bucketCount = 64 * 64

// agenda is a priority queue of facts. Small values have a bucket each, found
// through two levels of bitmap; larger ones go to a binary heap.
type agenda struct {
	// Bit i of summary says that occupied[i] is not 0, and bit j of occupied[i]
	// that bucket 64i+j is not empty.
	summary  uint64
	occupied [64]uint64
	// A bucket is a chain of links, counted from 1 so that 0 ends it.
	heads [bucketCount]int32
	links []link
	// heap has values for keys and facts for ties.
	heap heap.Heap[int32, int32, struct{}]
}

type link struct{ fact, next int32 }

func (a *agenda) empty() bool { return a.summary == 0 && len(a.heap) == 0 }

func (a *agenda) reset() {
	for a.heap = a.heap[:0]; a.summary != 0; {
		a.pop()
	}
	a.links = a.links[:0]
}

func (a *agenda) push(value, fact int32) {
	bucket := uint32(value)
	if bucket >= bucketCount {
		a.heap.Push(heap.Entry[int32, int32, struct{}]{Key: value, Tie: fact})
		return
	}
	a.links = append(a.links, link{fact, a.heads[bucket]})
	a.heads[bucket] = int32(len(a.links))
	a.occupied[bucket/64] |= 1 << (bucket % 64)
	a.summary |= 1 << (bucket / 64)
}

func (a *agenda) pop() (value, fact int32) {
	if a.summary == 0 {
		entry := a.heap.Pop()
		return entry.Key, entry.Tie
	}
	word := bits.TrailingZeros64(a.summary) & 63
	bucket := word*64 + bits.TrailingZeros64(a.occupied[word])&63
	head := a.links[a.heads[bucket]-1]
	if a.heads[bucket] = head.next; head.next == 0 {
		if a.occupied[word] &= a.occupied[word] - 1; a.occupied[word] == 0 {
			a.summary &= a.summary - 1
		}
	}
	return int32(bucket), head.fact
}

// count compiles to a flag read, not a branch.
func count(condition bool) int {
	if condition {
		return 1
	}
	return 0
}
