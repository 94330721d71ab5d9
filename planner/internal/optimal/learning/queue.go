package learning

import (
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/memory/heap"
)

// place is a vertex in the queue. It is resumed if only its worse arcs are left to relax.
type place struct {
	id      uint32
	resumed bool
}

type entry = heap.Entry[fixed.Cost, fixed.Cost, place]

// queue keeps only its least keys in a heap, which so stays in the cache. Most
// of the others are never taken.
type queue struct {
	near heap.Heap[fixed.Cost, fixed.Cost, place]
	// far has the keys above the horizon, in no order.
	far     []entry
	horizon fixed.Cost
}

func (q *queue) clear() { *q = queue{near: q.near[:0], far: q.far[:0], horizon: -1} }

func (q *queue) isEmpty() bool { return len(q.near)+len(q.far) == 0 }

func (q *queue) push(e entry) {
	if e.Key <= q.horizon {
		q.near.Push(e)
	} else {
		q.far = append(q.far, e)
	}
}

func (q *queue) pop() entry {
	if len(q.near) == 0 {
		q.advance()
	}
	return q.near.Pop()
}

// advance moves the least of the far entries into the heap.
func (q *queue) advance() {
	var sample [queueSamples]fixed.Cost
	for i := range sample {
		sample[i] = q.far[i*len(q.far)/len(sample)].Key
	}
	slices.Sort(sample[:])
	far := q.far
	q.far = far[:0]
	q.horizon = sample[len(sample)/nearDivisor]
	for _, e := range far {
		q.push(e)
	}
}
