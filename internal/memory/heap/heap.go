// Package heap is the project's one binary heap. Entries are ordered by two
// integers rather than by a function, so that comparing them is never a call.
package heap

type integer interface {
	~int | ~int32 | ~int64 | ~uint32 | ~uint64
}

// Entry is ordered by Key, then by Tie. Value, which may be struct{}, lies
// between them to leave no padding.
type Entry[K, T integer, V any] struct {
	Key   K
	Value V
	Tie   T
}

// Heap has its least entry at index 0. The zero value is empty, and so is h[:0].
// A Value may be changed in place. Entries that are equal leave in any order.
type Heap[K, T integer, V any] []Entry[K, T, V]

// Push adds an entry.
func (h *Heap[K, T, V]) Push(entry Entry[K, T, V]) {
	*h = append(*h, entry)
	h.rise(len(*h)-1, entry)
}

// Pop removes the least entry. The heap must not be empty.
func (h *Heap[K, T, V]) Pop() Entry[K, T, V] {
	entries, last := *h, len(*h)-1
	least, hole := entries[0], 0
	// Sinking the hole all the way to a leaf needs no branch on the data.
	for child := 1; child < last; child = 2*hole + 1 {
		left, right := &entries[child], &entries[child+1]
		child += bit(right.Key < left.Key) | bit(right.Key == left.Key)&bit(right.Tie < left.Tie)
		entries[hole], hole = entries[child], child
	}
	if hole < last {
		h.rise(hole, entries[last])
	}
	*h = entries[:last]
	return least
}

// rise puts an entry in a hole, or above it.
func (h *Heap[K, T, V]) rise(hole int, entry Entry[K, T, V]) {
	entries := *h
	for hole > 0 {
		parent := &entries[(hole-1)/2]
		if parent.Key < entry.Key || parent.Key == entry.Key && parent.Tie <= entry.Tie {
			break
		}
		entries[hole], hole = *parent, (hole-1)/2
	}
	entries[hole] = entry
}

// bit compiles to a flag read, not a branch.
func bit(condition bool) int {
	if condition {
		return 1
	}
	return 0
}
