package relax

import "math/bits"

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
	// heap holds value<<32 | fact.
	heap []uint64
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
		a.pushLarge(uint64(value)<<32 | uint64(fact))
		return
	}
	a.links = append(a.links, link{fact, a.heads[bucket]})
	a.heads[bucket] = int32(len(a.links))
	a.occupied[bucket/64] |= 1 << (bucket % 64)
	a.summary |= 1 << (bucket / 64)
}

func (a *agenda) pop() (value, fact int32) {
	if a.summary == 0 {
		entry := a.popLarge()
		return int32(entry >> 32), int32(entry)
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

func (a *agenda) pushLarge(entry uint64) {
	a.heap = append(a.heap, entry)
	a.raise(len(a.heap)-1, entry)
}

func (a *agenda) raise(hole int, entry uint64) {
	for ; hole > 0 && entry < a.heap[(hole-1)/2]; hole = (hole - 1) / 2 {
		a.heap[hole] = a.heap[(hole-1)/2]
	}
	a.heap[hole] = entry
}

// popLarge sinks the hole to a leaf first, which needs no branch on the data.
func (a *agenda) popLarge() uint64 {
	heap, last := a.heap, len(a.heap)-1
	least, hole := heap[0], 0
	for child := 1; child < last; child = 2*hole + 1 {
		child += count(heap[child+1] < heap[child])
		heap[hole], hole = heap[child], child
	}
	a.raise(hole, heap[last])
	a.heap = heap[:last]
	return least
}

// count compiles to a flag read, not a branch.
func count(condition bool) int {
	if condition {
		return 1
	}
	return 0
}
