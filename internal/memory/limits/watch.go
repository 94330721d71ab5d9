// Package limits measures the memory of the process, finds how much it may
// use, and stops work before it uses more.
package limits

import (
	"context"
	"errors"
	"time"
)

// ErrMemory is the cause of a context that Watch cancelled.
var ErrMemory = errors.New("the memory limit was reached")

const (
	// fastestGrowth, in bytes a second, is about what a few threads can fault
	// in. Watch looks again before growth at this rate could pass the limit.
	fastestGrowth = 8 << 30
	shortestPause = 500 * time.Microsecond
	longestPause  = 20 * time.Millisecond

	// addressReserve is the address space left to the Go runtime, which dies
	// when refused: two heap arenas, or one and a few threads.
	addressReserve = 128 << 20
)

// Resident returns the bytes of physical memory that the process holds.
func Resident() int64 { return measure().resident }

// usage is the memory of the process, in bytes. Where the size of its address
// space is unknown, mapped is 0.
type usage struct{ resident, mapped int64 }

// Watch returns a context that is cancelled with the cause ErrMemory when
// resident memory nears the given bytes, or the address space nears its limit
// (ulimit -v). With 0 bytes it watches nothing. The caller must cancel it.
func Watch(ctx context.Context, bytes int64) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancelCause(ctx)
	if bytes > 0 {
		// Work takes a moment to notice, and then a little memory to report.
		ceiling := usage{resident: bytes - bytes/32, mapped: addressCeiling()}
		if room := ceiling.room(measure()); room <= 0 {
			cancel(ErrMemory)
		} else {
			go poll(ctx, ceiling, room, cancel)
		}
	}
	return ctx, func() { cancel(nil) }
}

// addressCeiling is how far the address space may grow, or 0 for no limit.
func addressCeiling() int64 {
	limit := addressLimit()
	if limit == 0 {
		return 0
	}
	// Under a very tight limit, small tasks should still get their chance.
	return limit - min(addressReserve, (limit-measure().mapped)/2)
}

// room is the growth that would take now to the ceiling.
func (ceiling usage) room(now usage) int64 {
	room := ceiling.resident - now.resident
	if ceiling.mapped > 0 {
		// One allocation, such as a growing slice, may be a good part of the heap.
		room = min(room, ceiling.mapped-now.mapped-runtimeUsage().resident/2)
	}
	return room
}

func poll(ctx context.Context, ceiling usage, room int64, cancel context.CancelCauseFunc) {
	timer := time.NewTimer(pause(room))
	defer timer.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-timer.C:
		}
		room = ceiling.room(measure())
		if room <= 0 {
			cancel(ErrMemory)
			return
		}
		timer.Reset(pause(room))
	}
}

func pause(room int64) time.Duration {
	seconds := min(float64(room)/fastestGrowth, longestPause.Seconds())
	return max(shortestPause, time.Duration(seconds*float64(time.Second)))
}
