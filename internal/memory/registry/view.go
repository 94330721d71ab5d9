package registry

import (
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
)

// View lets any thread look up the vertices that were known when it was made,
// while the registry's owner adds others. It is valid until BeforeMove returns.
//
// It reads words that the owner may be writing, on purpose. A slot is only ever
// filled, a known vertex never changes, and a cost only falls, so whichever
// value a read sees, the answer is true or errs on the side of "not known".
type View struct {
	slots        []uint32
	records      []uint64
	width, count int
}

// View returns a view of the vertices so far.
func (r *Registry) View() View { return View{r.slots.Items, r.records.Items, r.width, r.count} }

// Costs sets each cost to at least the present one of a vertex, given consecutive
// vertices and their Hashes. It returns the scratch slice for the next call.
//
//go:norace
func (v View) Costs(vertices []uint64, hashes []uint32, costs []fixed.Cost, scratch []uint32) []uint32 {
	n, mask, width, stride := len(hashes), uint32(len(v.slots)-1), v.width, v.width+1
	probes := slices.Grow(scratch[:0], n)[:n]
	for start := -2 * block; start < n; start += block {
		resolving, locating, loading := clamp(start, n), clamp(start+block, n), clamp(start+2*block, n)
		prefetchGroups(v.slots, hashes[loading:clamp(start+3*block, n)])
		locate(v.slots, v.records, stride, hashes[locating:loading], probes[locating:loading])
		for i := resolving; i < locating; i++ {
			costs[i] = fixed.Infinite
			if id := int(v.slots[probes[i]]&mask) - 1; uint(id) < uint(v.count) {
				record := v.records[id*stride : id*stride+stride]
				if cost := uint32(record[width]); cost < wideCost && equal(vertices[i*width:i*width+width], record) {
					costs[i] = fixed.Cost(cost)
				}
			}
		}
	}
	return probes
}
