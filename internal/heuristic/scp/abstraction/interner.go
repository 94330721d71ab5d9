package abstraction

import "slices"

// Interner numbers sequences from 0 in the order they are first seen.
type Interner[T int32 | uint64] struct {
	hashes Index
	// Sequence n is items[ends[n]:ends[n+1]].
	items []T
	ends  []int
}

// Reset empties the interner. It must be called before the first use.
func (n *Interner[T]) Reset() {
	n.hashes.Reset()
	n.items, n.ends = n.items[:0], append(n.ends[:0], 0)
}

// Len is the number of different sequences.
func (n *Interner[T]) Len() int { return len(n.ends) - 1 }

// At returns a sequence by its number.
func (n *Interner[T]) At(number int) []T { return n.items[n.ends[number]:n.ends[number+1]] }

// Add returns the sequence's number. It keeps a copy if the sequence is new.
func (n *Interner[T]) Add(sequence []T) (number int, added bool) {
	hash := uint64(0)
	for _, item := range sequence {
		hash = Mix(hash, uint64(item))
	}
	for ; ; hash++ {
		number = int(n.hashes.Add(hash)) - 1
		if number == n.Len() {
			n.items = append(n.items, sequence...)
			n.ends = append(n.ends, len(n.items))
			return number, true
		}
		if slices.Equal(n.At(number), sequence) {
			return number, false
		}
	}
}
