package registry

import (
	"cmp"

	"github.com/plandem-go/plandem/internal/memory/arena"
)

const (
	minSlots = 1 << 8
	maxSlots = 1 << 32
	// A table below this size grows fourfold: its memory is no concern yet.
	smallSlots = 1 << 19
)

func fits(vertices, slots int) bool { return vertices <= slots/16*13 }

func (r *Registry) reserve(extra int) error {
	if err := cmp.Or(r.records.Reserve(extra*r.stride), r.ordinals.Extend(r.count+extra)); err != nil {
		return err
	}
	size := len(r.slots.Items)
	if size > 0 && fits(r.count+extra, size) {
		return nil
	}
	for size = max(size, minSlots); !fits(r.count+extra, size); size *= 2 {
		if size < smallSlots {
			size *= 2
		}
	}
	if int64(size) > maxSlots {
		return arena.ErrOutOfMemory
	}
	return r.rebuild(size)
}

// rebuild fills a larger table from the records, so the old table is freed
// first and the two never count against memory together.
func (r *Registry) rebuild(size int) error {
	if err := r.ask(4 * int64(size-len(r.slots.Items))); err != nil {
		return err
	}
	r.slots.Release()
	if err := r.slots.Extend(size); err != nil {
		return err
	}
	var current, next [block]uint32
	for start := -block; start < r.count; start += block {
		if start%(1<<18) == 0 {
			if err := r.ask(0); err != nil {
				return err
			}
		}
		ahead := next[:clamp(r.count-start-block, block)]
		for i := range ahead {
			ahead[i] = hash(r.Vertex(uint32(start + block + i)))
		}
		prefetchGroups(r.slots.Items, ahead)
		if start >= 0 {
			place(r.slots.Items, current[:min(block, r.count-start)], uint32(start+1))
		}
		current = next
	}
	return nil
}

func (r *Registry) ask(bytes int64) error {
	if r.Guard == nil {
		return nil
	}
	return r.Guard(bytes)
}
