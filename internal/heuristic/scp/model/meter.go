package model

import (
	"context"

	"github.com/plandem-go/plandem/internal/heuristic"
)

// pollInterval is the work between two looks at the context.
const pollInterval = 1 << 18

// Meter counts one goroutine's work against a limit.
type Meter struct {
	Spent, Limit heuristic.Work

	done      <-chan struct{}
	nextPoll  heuristic.Work
	cancelled bool
}

// NewMeter returns a meter that also runs out when the context ends.
func NewMeter(ctx context.Context, limit heuristic.Work) *Meter {
	return &Meter{Limit: limit, done: ctx.Done()}
}

// Add records work. Callers give about the nanoseconds that they took.
func (m *Meter) Add(work int) { m.Spent += heuristic.Work(work) }

// Left is the work that remains, which is negative past the limit.
func (m *Meter) Left() heuristic.Work { return m.Limit - m.Spent }

// Exhausted reports whether it is time to stop.
func (m *Meter) Exhausted() bool { return m.Spent >= m.Limit || m.Cancelled() }

// Cancelled reports whether the context has ended. Whatever is being computed
// will then be thrown away, so it may be left unfinished.
func (m *Meter) Cancelled() bool {
	if m.Spent >= m.nextPoll {
		m.poll()
	}
	return m.cancelled
}

func (m *Meter) poll() {
	m.nextPoll = m.Spent + pollInterval
	select {
	case <-m.done:
		m.cancelled = true
	default:
	}
}
