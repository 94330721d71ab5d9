// Package queue is a priority queue for many items that share few keys. Each
// distinct key has a first-in, first-out bucket, and only the buckets are kept
// in a heap, so unit costs and six-digit costs are equally cheap.
package queue

import (
	"cmp"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/memory/arena"
)

// Key orders items by Bound, then by Tie.
type Key struct{ Bound, Tie fixed.Cost }

// Compare returns -1, 0 or 1 as k comes before, with or after other.
func (k Key) Compare(other Key) int {
	return cmp.Or(cmp.Compare(k.Bound, other.Bound), cmp.Compare(k.Tie, other.Tie))
}

const chunkSize = 16

// Queue holds items of a type with no pointers. The zero value is empty; call
// Release when done.
type Queue[T any] struct {
	items arena.Array[T]
	next  arena.Array[uint32] // per chunk: the following one in its bucket
	// free is the first unused chunk plus one; next links the others likewise.
	free    uint32
	buckets buckets
	err     error
}

// Release empties the queue and frees its memory.
func (q *Queue[T]) Release() {
	q.items.Release()
	q.next.Release()
	*q = Queue[T]{}
}

// Clear empties the queue and keeps its memory.
func (q *Queue[T]) Clear() {
	q.items.Items, q.next.Items, q.free = q.items.Items[:0], q.next.Items[:0], 0
	q.buckets.clear()
}

// Err reports that memory ran out and an item was lost.
func (q *Queue[T]) Err() error { return q.err }

// Front returns the least key, or false if the queue is empty.
func (q *Queue[T]) Front() (Key, bool) {
	if len(q.buckets.heap) == 0 {
		return Key{}, false
	}
	return keyOf(q.buckets.heap[0]), true
}

// Push adds an item behind those with the same key.
func (q *Queue[T]) Push(key Key, item T) {
	b := q.buckets.find(key)
	if b == nil {
		chunk, ok := q.newChunk()
		if !ok {
			return
		}
		b = q.buckets.add(key, int(chunk)*chunkSize)
	}
	q.items.Items[b.tail] = item
	if (b.tail+1)%chunkSize != 0 {
		b.tail++
	} else if chunk, ok := q.newChunk(); ok {
		q.next.Items[b.tail/chunkSize] = chunk
		b.tail = int(chunk) * chunkSize
	}
}

func (q *Queue[T]) newChunk() (chunk uint32, ok bool) {
	if q.free > 0 {
		chunk, q.free = q.free-1, q.next.Items[q.free-1]
		return chunk, true
	}
	count := len(q.next.Items)
	if err := cmp.Or(q.items.Extend((count+1)*chunkSize), q.next.Extend(count+1)); err != nil {
		q.err = err
		return 0, false
	}
	return uint32(count), true
}

func (q *Queue[T]) freeChunk(chunk uint32) { q.next.Items[chunk], q.free = q.free, chunk+1 }

// Pop moves up to limit items with the least key to the end of into. The queue
// must not be empty.
func (q *Queue[T]) Pop(into []T, limit int) []T {
	b := q.buckets.heap[0].Value
	for limit > 0 && b.head != b.tail {
		run := q.run(b.head, b.tail, limit)
		into, limit = append(into, run...), limit-len(run)
		chunk := uint32(b.head / chunkSize)
		if b.head += len(run); b.head%chunkSize == 0 {
			b.head = int(q.next.Items[chunk]) * chunkSize
			q.freeChunk(chunk)
		}
	}
	if b.head == b.tail {
		q.freeChunk(uint32(b.head / chunkSize))
		q.buckets.removeLeast()
	}
	return into
}

// run returns a bucket's items from head to the end of their chunk, at most limit.
func (q *Queue[T]) run(head, tail, limit int) []T {
	end := head - head%chunkSize + chunkSize
	if tail/chunkSize == head/chunkSize {
		end = tail
	}
	return q.items.Items[head:min(end, head+limit)]
}

// Peek visits about the next limit items without removing them.
func (q *Queue[T]) Peek(limit int, visit func(Key, T)) {
	// The least keys of a heap are nearly all close to its top.
	nearest := slices.Clone(q.buckets.heap[:min(len(q.buckets.heap), 8*limit)])
	slices.SortFunc(nearest, func(a, b ranked) int { return keyOf(a).Compare(keyOf(b)) })
	for _, entry := range nearest {
		b := entry.Value
		for head := b.head; limit > 0 && head != b.tail; {
			run := q.run(head, b.tail, limit)
			for _, item := range run {
				visit(b.key, item)
			}
			limit -= len(run)
			if head += len(run); head%chunkSize == 0 {
				head = int(q.next.Items[head/chunkSize-1]) * chunkSize
			}
		}
	}
}
