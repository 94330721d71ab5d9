package queue

import (
	"math/bits"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/memory/heap"
)

// A bucket is a linked list of chunks, each chunkSize consecutive items of
// Queue.items. head and tail are positions there; the tail's chunk is never full.
type bucket struct {
	key        Key
	head, tail int
	// chained is the next bucket with the same hash, or the next spare one.
	chained *bucket
}

// ranked repeats the key so that sifting stays within the heap's own memory.
type ranked = heap.Entry[fixed.Cost, fixed.Cost, *bucket]

func keyOf(entry ranked) Key { return Key{entry.Key, entry.Tie} }

// buckets finds a bucket by key, through a chained hash table, and the bucket
// with the least key, through a binary heap. With real-valued costs nearly
// every item has a bucket of its own, so both are on the hot path.
type buckets struct {
	table []*bucket
	shift int
	heap  heap.Heap[fixed.Cost, fixed.Cost, *bucket]
	spare *bucket
}

func (s *buckets) chain(key Key) **bucket {
	return &s.table[uint64(key.Bound+key.Tie*0x632be5ab)*0x9e3779b97f4a7c15>>(s.shift&63)]
}

func (s *buckets) find(key Key) *bucket {
	if len(s.heap) == 0 {
		return nil
	}
	b := *s.chain(key)
	for b != nil && b.key != key {
		b = b.chained
	}
	return b
}

func (s *buckets) add(key Key, position int) *bucket {
	if 2*len(s.heap) >= len(s.table) {
		s.table = make([]*bucket, max(64, 4*len(s.table)))
		s.shift = 64 - bits.TrailingZeros(uint(len(s.table)))
		for _, old := range s.heap {
			old.Value.chained, *s.chain(keyOf(old)) = *s.chain(keyOf(old)), old.Value
		}
	}
	b := s.spare
	if b == nil {
		b = new(bucket)
	}
	s.spare = b.chained
	*b, *s.chain(key) = bucket{key, position, position, *s.chain(key)}, b
	s.heap.Push(ranked{Key: key.Bound, Tie: key.Tie, Value: b})
	return b
}

func (s *buckets) clear() {
	for _, entry := range s.heap {
		*s.chain(keyOf(entry)), entry.Value.chained, s.spare = nil, s.spare, entry.Value
	}
	s.heap = s.heap[:0]
}

func (s *buckets) removeLeast() {
	least := s.heap.Pop().Value
	link := s.chain(least.key)
	for *link != least {
		link = &(*link).chained
	}
	*link, least.chained, s.spare = least.chained, s.spare, least
}
