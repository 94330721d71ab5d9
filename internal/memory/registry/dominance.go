package registry

import (
	"cmp"
	"math/bits"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/memory/arena"
)

// maxFront bounds the vertices that one is compared with. It is a power of two.
const maxFront = 256

// The weights of the work that Compared reports, in steps of about a nanosecond.
const workPerOffer, workPerEntry = 80, 3

// dominance keeps, for each set of vertices that compare, a front of those that no other dominates.
type dominance struct {
	order *Order
	// slack is how much cheaper a vertex must be to dominate.
	slack fixed.Cost
	// keys numbers the sets, and fronts is in step with it.
	keys   *Registry
	fronts arena.Array[front]
	// entries has the fronts in blocks of 2^k entries, and spare the unused blocks by k.
	entries arena.Array[uint64]
	spare   [32][]int
	// marks has a bit for each vertex that is dominated.
	marks arena.Array[uint64]

	key, entry []uint64
	tally      Tally
	err        error
}

// front is a block of entries, with the oldest first.
type front struct {
	start       int
	count, room uint32
}

// The words of an entry.
const (
	entryCost = iota
	entryID
	entryResources
)

// Tally counts the vertices that were compared, those found dominated, and the work of comparing.
type Tally struct{ Compared, Dominated, Work int64 }

// Compare makes Offer look for dominated vertices, among those offered from now on.
// A vertex dominates another if it is at least as good by the order, and cheaper by
// the slack or more. A nil order ends that.
func (r *Registry) Compare(order *Order, slack fixed.Cost) {
	if d := r.dominance; d != nil {
		d.keys.Release()
		d.fronts.Release()
		d.entries.Release()
		d.marks.Release()
	}
	r.dominance = nil
	if order != nil {
		r.dominance = &dominance{
			order: order, slack: slack, keys: New(r.width),
			key: make([]uint64, r.width), entry: make([]uint64, entryResources+len(order.words)),
		}
		r.dominance.keys.Guard = r.ask
	}
}

// Compares reports whether the registry has an order.
func (r *Registry) Compares() bool { return r.dominance != nil }

// Offer is SetPath for a path that is better than the vertex's own. It reports whether
// no other vertex dominates it, and marks those that it dominates in turn. Some of
// either may be missed where very many vertices compare and none dominates.
func (r *Registry) Offer(id uint32, cost fixed.Cost, link Link) bool {
	r.SetPath(id, cost, link)
	return r.dominance == nil || r.dominance.offer(id, cost, r.Vertex(id))
}

// IsDominated reports whether a vertex was found dominated, at or since its last Offer.
func (r *Registry) IsDominated(id uint32) bool {
	d := r.dominance
	return d != nil && int(id/64) < len(d.marks.Items) && d.marks.Items[id/64]>>(id%64)&1 != 0
}

// WouldBeDominated reports whether a vertex, which need not be known, is
// dominated at a cost, or has been offered at no more.
func (r *Registry) WouldBeDominated(vertex []uint64, cost fixed.Cost) bool {
	d := r.dominance
	if d == nil {
		return false
	}
	f := d.frontOf(vertex, cost)
	return f != nil && d.hasBetter(f)
}

// Compared returns the tally since the last call, and any error of memory, since
// which no vertex has been compared.
func (r *Registry) Compared() (Tally, error) {
	d := r.dominance
	if d == nil {
		return Tally{}, nil
	}
	tally := d.tally
	d.tally = Tally{}
	return tally, d.err
}

func (d *dominance) offer(id uint32, cost fixed.Cost, vertex []uint64) bool {
	d.err = cmp.Or(d.err, d.marks.Extend(int(id/64)+1))
	if int(id/64) < len(d.marks.Items) {
		d.marks.Items[id/64] &^= 1 << (id % 64)
	}
	f := d.frontOf(vertex, cost)
	if f == nil {
		return true
	}
	d.entry[entryID] = uint64(id)
	if d.hasBetter(f) {
		d.mark(id)
		return false
	}
	d.removeWorse(f)
	d.insert(f)
	return true
}

// frontOf makes a vertex the entry at hand. It returns nil after an error.
func (d *dominance) frontOf(vertex []uint64, cost fixed.Cost) *front {
	if d.err != nil {
		return nil
	}
	d.tally.Compared++
	d.tally.Work += workPerOffer
	d.entry[entryCost] = uint64(cost)
	d.order.split(vertex, d.key, d.entry[entryResources:])
	set, _, err := d.keys.Intern(d.key)
	d.err = cmp.Or(err, d.fronts.Extend(d.keys.Len()))
	if d.err != nil {
		return nil
	}
	return &d.fronts.Items[set]
}

func (d *dominance) mark(id uint32) {
	d.marks.Items[id/64] |= 1 << (id % 64)
	d.tally.Dominated++
}

func (d *dominance) block(f *front) []uint64 {
	return d.entries.Items[f.start:][:int(f.count)*len(d.entry)]
}

func (d *dominance) dominates(entry, other []uint64) bool {
	return entry[entryCost]+uint64(d.slack) <= other[entryCost] && d.order.isNoWorse(entry[entryResources:], other[entryResources:])
}

// hasBetter looks at the newest entries first, which are most like the one at hand.
func (d *dominance) hasBetter(f *front) bool {
	block, size := d.block(f), len(d.entry)
	for at := len(block) - size; at >= 0; at -= size {
		d.tally.Work += workPerEntry
		if d.dominates(block[at:at+size], d.entry) {
			return true
		}
	}
	return false
}

func (d *dominance) removeWorse(f *front) {
	block, size := d.block(f), len(d.entry)
	d.tally.Work += workPerEntry * int64(f.count)
	kept := 0
	for at := 0; at < len(block); at += size {
		switch entry := block[at : at+size]; {
		case entry[entryID] == d.entry[entryID]:
		case d.dominates(d.entry, entry):
			d.mark(uint32(entry[entryID]))
		case kept == at:
			kept += size
		default:
			kept += copy(block[kept:], entry)
		}
	}
	f.count = uint32(kept / size)
}

// insert makes room in a full front by forgetting its older half.
func (d *dominance) insert(f *front) {
	if f.count == maxFront {
		block := d.block(f)
		copy(block, block[len(block)/2:])
		f.count /= 2
	} else if f.count == f.room && !d.enlarge(f) {
		return
	}
	copy(d.entries.Items[f.start+int(f.count)*len(d.entry):], d.entry)
	f.count++
}

func (d *dominance) enlarge(f *front) bool {
	class := bits.Len32(f.room)
	room := uint32(1) << class
	start := len(d.entries.Items)
	if spare := d.spare[class]; len(spare) > 0 {
		start, d.spare[class] = spare[len(spare)-1], spare[:len(spare)-1]
	} else if d.err = d.entries.Extend(start + int(room)*len(d.entry)); d.err != nil {
		return false
	}
	copy(d.entries.Items[start:], d.block(f))
	if f.room > 0 {
		d.spare[class-1] = append(d.spare[class-1], f.start)
	}
	f.start, f.room = start, room
	return true
}
