package cartesian

import (
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/heuristic/scp/abstraction"
)

// repairDistances restores the tree of cheapest paths after cells have lost
// arcs, touching only the cells whose distance rises (Seipp, von Allmen and
// Helmert, ICAPS 2020).
func (r *refiner) repairDistances(changed ...int32) {
	dirty := r.markDirty(changed)
	r.queue.Reset()
	for _, id := range dirty {
		c := &r.cells[id]
		c.distance = abstraction.Infinite
		for _, out := range c.out {
			if !r.cells[out.other].dirty && r.via(out) < c.distance {
				c.distance, c.next = r.via(out), out
			}
		}
		r.meter.Add(20 + 4*len(c.out))
		if c.distance != abstraction.Infinite {
			r.queue.Push(c.distance, id)
		}
	}
	for !r.queue.Empty() {
		distance, id := r.queue.Pop()
		if distance != r.cells[id].distance {
			continue
		}
		for _, in := range r.cells[id].in {
			if source, out := &r.cells[in.other], (arc{in.step, id}); source.dirty && r.via(out) < source.distance {
				source.distance, source.next = r.via(out), out
				r.queue.Push(source.distance, in.other)
			}
		}
		r.meter.Add(40 + 3*len(r.cells[id].in))
	}
	for _, id := range dirty {
		r.cells[id].dirty = false
	}
}

// markDirty finds, nearest first, the cells that have no path as cheap as before.
func (r *refiner) markDirty(changed []int32) (dirty []int32) {
	r.queue.Reset()
	for _, id := range changed {
		r.queue.Push(max(0, r.cells[id].distance), id)
	}
	for !r.queue.Empty() {
		_, id := r.queue.Pop()
		c := &r.cells[id]
		r.meter.Add(40 + 3*len(c.out))
		if c.dirty || r.reconnect(c) {
			continue
		}
		c.dirty, dirty = true, append(dirty, id)
		for _, in := range c.in {
			if source := &r.cells[in.other]; source.next == (arc{in.step, id}) && source.distance != abstraction.Infinite {
				r.queue.Push(source.distance, in.other)
			}
		}
		r.meter.Add(3 * len(c.in))
	}
	return dirty
}

func (r *refiner) reconnect(c *cell) bool {
	for _, out := range c.out {
		if !r.cells[out.other].dirty && r.via(out) == c.distance {
			c.next = out
			return true
		}
	}
	return false
}

// via is the length of the cheapest path that starts with the arc. Paths too
// long to count are given up, which only ends refinement early.
func (r *refiner) via(out arc) int32 {
	length := int64(r.cells[out.other].distance) + int64(r.weights[r.usable[out.step].operator])
	if length > int64(heuristic.MaxValue) {
		return abstraction.Infinite
	}
	return int32(length)
}
