// Package registry numbers the distinct vertices of a graph from 0, in the
// order of their first appearance, and keeps the best path to each. Given an
// Order, it also finds the vertices that others dominate.
package registry

import (
	"math/bits"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/memory/arena"
	"github.com/plandem-go/plandem/internal/memory/prefetch"
)

// Registry is a hash set of vertices with no pointers in it.
//
// A record is a vertex's words followed by one for its path, so the cache miss that
// confirms a duplicate also brings the cost that it is compared with.
//
// The table has 2^k slots of 32 bits. A slot is 0 when empty. Otherwise its
// low k bits are the record's number plus one, and the bits above them, which
// the number cannot need, are a tag from the hash. Probing is linear from the
// start of a group of eight slots, which one vector instruction can test.
type Registry struct {
	// Guard, if set, is asked before the table grows by some bytes, and with 0
	// while it is rebuilt. After an error only existing records may be read.
	Guard func(bytes int64) error
	// BeforeMove, if set, must wait until no View is in use.
	BeforeMove func()
	// Threads may share the rebuilding of a large table.
	Threads int

	width, stride int
	count         int
	records       arena.Array[uint64]
	slots         arena.Array[uint32]
	probes        []uint32

	ordinals     arena.Array[uint8]
	wideCosts    []fixed.Cost
	wideOrdinals []uint32

	// dominance is nil unless vertices are compared.
	dominance *dominance
}

// New returns an empty registry for vertices of width words. Call Release when done.
func New(width int) *Registry { return &Registry{width: width, stride: width + 1} }

// Release frees the registry's memory.
func (r *Registry) Release() {
	r.records.Release()
	r.slots.Release()
	r.ordinals.Release()
	r.Compare(nil, 0)
}

// Len is the number of vertices.
func (r *Registry) Len() int { return r.count }

// Vertex returns a vertex's words, valid until the next insertion.
func (r *Registry) Vertex(id uint32) []uint64 {
	start := int(id) * r.stride
	return r.records.Items[start : start+r.width]
}

// Prefetch starts loading the records of some vertices.
func (r *Registry) Prefetch(ids []uint32) { prefetch.Items(r.records.Items, r.stride, ids) }

// Intern returns a vertex's number and whether it is new.
func (r *Registry) Intern(vertex []uint64) (id uint32, isNew bool, err error) {
	var ids [1]uint32
	before := r.count
	err = r.InternAll(vertex, []uint32{hash(vertex)}, ids[:])
	return ids[0], r.count > before, err
}

// block is how many vertices pass through one stage of InternAll at a time.
const block = 32

// InternAll writes the numbers of consecutive vertices to ids, given their
// Hashes. While one block is resolved, the next block's records and the slots
// of the one after it are on their way from memory.
func (r *Registry) InternAll(vertices []uint64, hashes, ids []uint32) error {
	n := len(hashes)
	if err := r.reserve(n); err != nil {
		return err
	}
	r.probes = slices.Grow(r.probes[:0], n)[:n]
	for start := -2 * block; start < n; start += block {
		resolving, locating, loading := clamp(start, n), clamp(start+block, n), clamp(start+2*block, n)
		prefetchGroups(r.slots.Items, hashes[loading:clamp(start+3*block, n)])
		locate(r.slots.Items, r.records.Items, r.stride, hashes[locating:loading], r.probes[locating:loading])
		r.resolve(vertices[resolving*r.width:], hashes[resolving:locating], r.probes[resolving:locating], ids[resolving:locating])
	}
	return nil
}

func clamp(index, length int) int { return max(0, min(index, length)) }

// resolve finishes the probes that locate began. Slots only fill up, so an
// insertion since then never makes a starting point wrong.
func (r *Registry) resolve(vertices []uint64, hashes, probes, ids []uint32) {
	slots, records := r.slots.Items, r.records.Items[:cap(r.records.Items)]
	mask, width, stride, count := uint32(len(slots)-1), r.width, r.stride, r.count
	probes, ids = probes[:len(hashes)], ids[:len(hashes)]
	for i, h := range hashes {
		vertex := vertices[i*width : i*width+width]
		for probe := probes[i]; ; probe = (probe + 1) & mask {
			slot := slots[probe]
			if slot == 0 {
				record := records[count*stride : count*stride+stride]
				for w, word := range vertex { //nolint:staticcheck // for a word or two, calling copy is slower
					record[w] = word
				}
				record[width] = infiniteCost
				ids[i] = uint32(count)
				count++
				slots[probe] = h&^mask | uint32(count)
				break
			}
			if number := slot ^ h&^mask; number <= mask && equal(vertex, records[int(number-1)*stride:]) {
				ids[i] = number - 1
				break
			}
		}
	}
	r.count, r.records.Items = count, records[:count*stride]
}

func equal(vertex, record []uint64) bool {
	record = record[:len(vertex)]
	var difference uint64
	for w, word := range vertex {
		difference |= word ^ record[w]
	}
	return difference == 0
}

// Hashes appends the hash of each of the consecutive vertices.
func Hashes(hashes []uint32, vertices []uint64, width int) []uint32 {
	for ; len(vertices) >= width; vertices = vertices[width:] {
		hashes = append(hashes, hash(vertices[:width]))
	}
	return hashes
}

func hash(vertex []uint64) uint32 {
	h := uint64(0x243f6a8885a308d3)
	for _, word := range vertex {
		high, low := bits.Mul64(h^word, 0x9e3779b97f4a7c15)
		h = high ^ low
	}
	return uint32(h * 0xd6e8feb86659fd93 >> 32)
}
