// Package bdd holds sets of bit vectors as binary decision diagrams, and
// relations that map such sets to their successors and predecessors.
package bdd

import (
	"math"
	"math/bits"

	"github.com/plandem-go/plandem/internal/memory/arena"
)

// Set is a node's number, shifted left, with a low bit that complements it.
type Set uint32

// The sets that test no bit.
const (
	All  Set = 0
	None Set = 1
)

// Not is the complement.
func (s Set) Not() Set { return s ^ 1 }

// A node tests a level. Bit i has level 2i, and its value after a step 2i+1.
// Its high edge is never complemented, and its children have lesser numbers.
type node struct {
	level     uint32
	low, high Set
	// next is the following node in its bucket, or 0.
	next uint32
}

const (
	bottom     = math.MaxUint32
	maxNodes   = 1 << 30
	minBuckets = 1 << 10
	// stepsPerTick is how many steps pass between two calls of Tick.
	stepsPerTick = 1 << 12
)

// Store holds the diagrams. Its operations must run inside Try. Call Release when done.
type Store struct {
	// Tick is called every so often, and Guard before some bytes are allocated.
	// An error of either ends the running Try.
	Tick  func() error
	Guard func(bytes int64) error
	// Work is about the nanoseconds spent, and the same on every run.
	Work int64

	nodes   arena.Array[node]
	buckets arena.Array[uint32]
	memo    arena.Array[memoEntry]
	steps   int64
	// kept is the number of nodes that the last collection left.
	kept int

	relations relationTable
}

// memoEntry remembers an operation until another takes its place.
type memoEntry struct {
	operation, a, b uint32
	result          Set
}

const (
	opAnd = iota + 1
	opMeets
	opForward
	opBackward
)

// abort unwinds the recursion to Try.
type abort struct{ err error }

// Try runs operations, and returns the error that cut them short. The sets that
// were made before stay valid, unless the error is lack of memory.
func (m *Store) Try(operations func()) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			stopped, ok := cause.(abort)
			if !ok {
				panic(cause)
			}
			err = stopped.err
		}
	}()
	if len(m.nodes.Items) == 0 {
		m.Clear()
	}
	operations()
	return nil
}

// Clear makes all sets and relations invalid.
func (m *Store) Clear() {
	m.Release()
	m.kept = 0
	m.nodes.Items = append(m.nodes.Items, node{level: bottom})
	m.resize(minBuckets)
}

func must(err error) {
	if err != nil {
		panic(abort{err})
	}
}

// Release frees all diagrams.
func (m *Store) Release() {
	m.nodes.Release()
	m.buckets.Release()
	m.memo.Release()
	m.relations = relationTable{}
}

// Spend counts work that the caller has done, and lets Tick see it.
func (m *Store) Spend(work int64) {
	m.Work += work
	must(m.Tick())
}

func (m *Store) step() {
	m.steps++
	if m.steps%stepsPerTick == 0 {
		m.tick()
	}
}

func (m *Store) tick() {
	// An operation that makes few nodes may still need to remember much.
	const stepsPerEntry, mostForSteps = 32, 1 << 22
	if size := len(m.memo.Items); size < mostForSteps && m.steps > int64(size)*stepsPerEntry {
		m.resizeMemo(2 * size)
	}
	// A step is a few memory accesses, which get slower as the tables outgrow the caches.
	m.Spend(stepsPerTick * int64(25+10*max(bits.Len(uint(len(m.buckets.Items)))-16, 0)))
}

func mix(a, b, c uint32) uint32 {
	return uint32(((uint64(a)<<32|uint64(b))*0x9e3779b97f4a7c15 + uint64(c)*0xd6e8feb86659fd93) >> 32)
}

func (m *Store) entry(operation, a, b uint32) *memoEntry {
	return &m.memo.Items[mix(b, a, operation)&uint32(len(m.memo.Items)-1)]
}

// make returns the one set with these branches.
func (m *Store) make(level uint32, low, high Set) Set {
	if low == high {
		return low
	}
	sign := high & 1
	low, high = low^sign, high^sign
	nodes := m.nodes.Items
	bucket := &m.buckets.Items[mix(uint32(low), uint32(high), level)&uint32(len(m.buckets.Items)-1)]
	id := uint32(len(nodes))
	// The newest node has no parent yet. Not looking for one spares the wait for memory.
	if uint32(max(low, high)>>1) != id-1 {
		for other := *bucket; other != 0; other = nodes[other].next {
			if n := &nodes[other]; n.low == low && n.high == high && n.level == level {
				return Set(other<<1) | sign
			}
		}
	}
	m.nodes.Items, *bucket = append(nodes, node{level, low, high, *bucket}), id
	if len(m.nodes.Items) == len(m.buckets.Items)/2 {
		m.resize(2 * len(m.buckets.Items))
	}
	return Set(id<<1) | sign
}

// resize makes room for half as many nodes as buckets.
func (m *Store) resize(buckets int) {
	if buckets/2 > maxNodes {
		must(arena.ErrOutOfMemory)
	}
	must(m.Guard(12 * int64(buckets-len(m.buckets.Items))))
	must(m.nodes.Reserve(buckets/2 - len(m.nodes.Items)))
	m.buckets.Release()
	must(m.buckets.Extend(buckets))
	m.rehash()
	if len(m.memo.Items) < buckets/8 {
		m.resizeMemo(buckets / 8)
	}
}

func (m *Store) rehash() {
	nodes, buckets := m.nodes.Items, m.buckets.Items
	for id := 1; id < len(nodes); id++ {
		n := &nodes[id]
		bucket := &buckets[mix(uint32(n.low), uint32(n.high), n.level)&uint32(len(buckets)-1)]
		n.next, *bucket = *bucket, uint32(id)
	}
	m.Work += 8 * int64(len(nodes))
}

// resizeMemo doubles the table. Each entry is copied to both places where it may now belong.
func (m *Store) resizeMemo(size int) {
	old := len(m.memo.Items)
	must(m.Guard(16 * int64(size-old)))
	must(m.memo.Extend(size))
	copy(m.memo.Items[old:], m.memo.Items[:old])
}

// Collect frees what the roots do not need, if enough may have piled up, and
// renumbers the roots. All other sets become invalid.
func (m *Store) Collect(roots func(keep func(*Set))) {
	nodes := m.nodes.Items
	if len(nodes) < 3*m.kept || len(nodes) < len(m.buckets.Items)/4 {
		return
	}
	moved := m.buckets.Items[:len(nodes)]
	clear(moved)
	roots(func(s *Set) { moved[*s>>1] = 1 })
	for id := len(nodes) - 1; id > 0; id-- {
		if moved[id] != 0 {
			moved[nodes[id].low>>1], moved[nodes[id].high>>1] = 1, 1
		}
	}
	renumbered := func(s Set) Set { return Set(moved[s>>1]<<1) | s&1 }
	moved[0], m.kept = 0, 1
	for id := 1; id < len(nodes); id++ {
		if moved[id] != 0 {
			n := nodes[id]
			nodes[m.kept] = node{n.level, renumbered(n.low), renumbered(n.high), 0}
			moved[id] = uint32(m.kept)
			m.kept++
		}
	}
	roots(func(s *Set) { *s = renumbered(*s) })
	m.nodes.Items = nodes[:m.kept]
	clear(m.buckets.Items)
	clear(m.memo.Items)
	m.rehash()
	m.Work += int64(4*len(nodes) + len(m.memo.Items))
}
