package registry

import (
	"cmp"
	"sync"
	"sync/atomic"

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
	size := len(r.slots.Items)
	isLargeEnough := size > 0 && fits(r.count+extra, size)
	if r.BeforeMove != nil && (!isLargeEnough || (r.count+extra)*r.stride > cap(r.records.Items)) {
		r.BeforeMove()
	}
	if err := cmp.Or(r.records.Reserve(extra*r.stride), r.ordinals.Extend(r.count+extra)); err != nil {
		return err
	}
	if isLargeEnough {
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
	threads, placeAll := 1, place
	if r.Threads > 1 && size >= smallSlots {
		threads, placeAll = r.Threads, placeShared
	}
	var taken atomic.Int64
	var helpers sync.WaitGroup
	defer helpers.Wait()
	enterNext := func() bool {
		start := int(taken.Add(stretch)) - stretch
		if start < r.count {
			r.enter(start, placeAll)
		}
		return start < r.count
	}
	for range threads - 1 {
		helpers.Go(func() {
			for enterNext() {
			}
		})
	}
	for enterNext() {
		if err := r.ask(0); err != nil {
			taken.Store(int64(r.count))
			return err
		}
	}
	return nil
}

// stretch is how many records are entered at a time.
const stretch = 1 << 14

func (r *Registry) enter(first int, place func(slots, hashes []uint32, number uint32)) {
	var current, next [block]uint32
	end := min(first+stretch, r.count)
	for start := first - block; start < end; start += block {
		ahead := next[:clamp(end-start-block, block)]
		for i := range ahead {
			ahead[i] = hash(r.Vertex(uint32(start + block + i)))
		}
		prefetchGroups(r.slots.Items, ahead)
		if start >= first {
			place(r.slots.Items, current[:min(block, end-start)], uint32(start+1))
		}
		current = next
	}
}

func (r *Registry) ask(bytes int64) error {
	if r.Guard == nil {
		return nil
	}
	return r.Guard(bytes)
}
