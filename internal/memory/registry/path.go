package registry

import (
	"math"

	"github.com/plandem-go/plandem/internal/fixed"
)

// The last word of a record has the cost in its low half and the parent in its
// high half, and the ordinal takes one byte in an array of its own. A value too
// large for its place leaves a mark there and goes to a wide array, which most
// searches never allocate.
const (
	infiniteCost = math.MaxUint32
	wideCost     = math.MaxUint32 - 1
	wideOrdinal  = math.MaxUint8
)

// Link is the last edge of a path: the parent, and the edge's place among the parent's.
type Link struct{ Parent, Ordinal uint32 }

func (r *Registry) pathWord(id uint32) *uint64 { return &r.records.Items[int(id)*r.stride+r.width] }

// Cost returns the cost of the path kept with a vertex, which starts as fixed.Infinite.
func (r *Registry) Cost(id uint32) fixed.Cost {
	cost := fixed.Cost(uint32(*r.pathWord(id)))
	if cost == wideCost {
		return r.wideCosts[id]
	}
	if cost == infiniteCost {
		cost = fixed.Infinite
	}
	return cost
}

// Link returns the last edge of the path kept with a vertex.
func (r *Registry) Link(id uint32) Link {
	link := Link{uint32(*r.pathWord(id) >> 32), uint32(r.ordinals.Items[id])}
	if link.Ordinal == wideOrdinal {
		link.Ordinal = r.wideOrdinals[id]
	}
	return link
}

// SetPath keeps a path of finite cost with a vertex.
func (r *Registry) SetPath(id uint32, cost fixed.Cost, link Link) {
	if cost >= wideCost {
		r.wideCosts, cost = store(r.wideCosts, id, cost), wideCost
	}
	if link.Ordinal >= wideOrdinal {
		r.wideOrdinals, link.Ordinal = store(r.wideOrdinals, id, link.Ordinal), wideOrdinal
	}
	*r.pathWord(id) = uint64(link.Parent)<<32 | uint64(cost)
	r.ordinals.Items[id] = uint8(link.Ordinal)
}

// ForgetPath makes a vertex's cost infinite again.
func (r *Registry) ForgetPath(id uint32) { *r.pathWord(id) = infiniteCost }

func store[T fixed.Cost | uint32](items []T, id uint32, value T) []T {
	if missing := int(id) + 1 - len(items); missing > 0 {
		items = append(items, make([]T, missing)...)
	}
	items[id] = value
	return items
}
