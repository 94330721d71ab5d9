// Package queue is a priority queue for many items that share few keys. Each
// distinct key has a first-in, first-out bucket, and only the buckets are kept
// in a heap, so unit costs and six-digit costs are equally cheap.
package queue

import (
	"cmp"
	"container/heap"
	"slices"

	"github.com/plandem-go/plandem/internal/arena"
	"github.com/plandem-go/plandem/internal/fixed"
)

// Key orders items by Bound, then by Tie.
type Key struct{ Bound, Tie fixed.Cost }

// Compare returns -1, 0 or 1 as k comes before, with or after other.
func (k Key) Compare(other Key) int {
	if k.Bound != other.Bound {
		return cmp.Compare(k.Bound, other.Bound)
	}
	return cmp.Compare(k.Tie, other.Tie)
}

const (
	chunkSize = 32
	cacheSize = 256
)

// A bucket is a linked list of chunks, each chunkSize consecutive items of
// Queue.items. head and tail are positions there; the tail's chunk is never full.
type bucket struct {
	key        Key
	head, tail int
}

// Queue holds items of a type with no pointers. The zero value is empty; call
// Release when done.
type Queue[T any] struct {
	items   arena.Array[T]
	next    arena.Array[uint32] // per chunk: the following one in its bucket
	free    []uint32
	buckets bucketHeap
	byKey   map[Key]*bucket
	// recent spares most pushes the look-up in byKey.
	recent [cacheSize]*bucket
	err    error
}

// Release empties the queue and frees its memory.
func (q *Queue[T]) Release() {
	q.items.Release()
	q.next.Release()
	*q = Queue[T]{}
}

// Err reports that memory ran out and an item was lost.
func (q *Queue[T]) Err() error { return q.err }

// Front returns the least key, or false if the queue is empty.
func (q *Queue[T]) Front() (Key, bool) {
	if len(q.buckets) == 0 {
		return Key{}, false
	}
	return q.buckets[0].key, true
}

func cacheIndex(key Key) uint64 { return uint64(key.Bound+key.Tie<<20) * 0x9e3779b97f4a7c15 >> 56 }

// Push adds an item behind those with the same key.
func (q *Queue[T]) Push(key Key, item T) {
	b := q.recent[cacheIndex(key)]
	if b == nil || b.key != key {
		if b = q.bucketFor(key); b == nil {
			return
		}
	}
	q.items.Items[b.tail] = item
	if (b.tail+1)%chunkSize != 0 {
		b.tail++
	} else if chunk, ok := q.newChunk(); ok {
		q.next.Items[b.tail/chunkSize] = chunk
		b.tail = int(chunk) * chunkSize
	}
}

func (q *Queue[T]) bucketFor(key Key) *bucket {
	b := q.byKey[key]
	if b == nil {
		chunk, ok := q.newChunk()
		if !ok {
			return nil
		}
		if q.byKey == nil {
			q.byKey = map[Key]*bucket{}
		}
		b = &bucket{key, int(chunk) * chunkSize, int(chunk) * chunkSize}
		q.byKey[key] = b
		heap.Push(&q.buckets, b)
	}
	q.recent[cacheIndex(key)] = b
	return b
}

func (q *Queue[T]) newChunk() (chunk uint32, ok bool) {
	if last := len(q.free) - 1; last >= 0 {
		chunk, q.free = q.free[last], q.free[:last]
		return chunk, true
	}
	count := len(q.next.Items)
	if err := cmp.Or(q.items.Extend((count+1)*chunkSize), q.next.Extend(count+1)); err != nil {
		q.err = err
		return 0, false
	}
	return uint32(count), true
}

// Pop moves up to limit items with the least key to the end of into. The queue
// must not be empty.
func (q *Queue[T]) Pop(into []T, limit int) []T {
	b := q.buckets[0]
	for limit > 0 && b.head != b.tail {
		run := q.run(b.head, b.tail, limit)
		into, limit = append(into, run...), limit-len(run)
		chunk := uint32(b.head / chunkSize)
		if b.head += len(run); b.head%chunkSize == 0 {
			b.head = int(q.next.Items[chunk]) * chunkSize
			q.free = append(q.free, chunk)
		}
	}
	if b.head == b.tail {
		q.free = append(q.free, uint32(b.head/chunkSize))
		delete(q.byKey, b.key)
		q.recent[cacheIndex(b.key)] = nil
		heap.Pop(&q.buckets)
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
	nearest := slices.Clone(q.buckets[:min(len(q.buckets), 8*limit)])
	slices.SortFunc(nearest, func(a, b *bucket) int { return a.key.Compare(b.key) })
	for _, b := range nearest {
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

type bucketHeap []*bucket

func (h bucketHeap) Len() int           { return len(h) }
func (h bucketHeap) Less(i, j int) bool { return h[i].key.Compare(h[j].key) < 0 }
func (h bucketHeap) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *bucketHeap) Push(b any)        { *h = append(*h, b.(*bucket)) }

func (h *bucketHeap) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
