package latency

import (
	"time"

	"github.com/plandem-go/plandem/internal/ledger"
)

const (
	// Calls are taken to queue up if leastCrowding times as many in a wait leave each
	// with queuedShare of its time. Calls that overlap would leave it with half at most.
	leastCrowding, queuedShare = 2, 0.75
	// A shorter latency, if stated, is lost in what sending a call takes.
	leastCheckedLatency = 10 * time.Millisecond
)

// overlap tells whether the last level really serves several calls at once. A
// program that reads one request after another need not say so.
type overlap struct {
	// seen sums all waits so far, and sparsest has those with the fewest calls each.
	seen, sparsest waits
	isRefuted      bool
}

type waits struct {
	count, calls int64
	took         time.Duration
}

func (w waits) crowding() float64 { return float64(w.calls) / float64(w.count) }
func (w waits) perCall() float64  { return float64(w.took) / float64(w.calls) }

// Observe judges the calls that were made since it was last called.
func (m *Model) Observe() {
	o, last := &m.overlap, m.last()-1
	now := waits{m.Costs.Waits[last], m.Costs.Calls[last], m.Costs.WaitedAt[last]}
	latest := waits{now.count - o.seen.count, now.calls - o.seen.calls, now.took - o.seen.took}
	o.seen = now
	switch stated := m.Stated[last]; {
	case latest.count == 0:
		return
	case stated >= leastCheckedLatency:
		o.sparsest = waits{1, 1, stated}
	case stated != Unknown || !m.Measures:
		return
	case o.sparsest.count == 0 || latest.crowding() < o.sparsest.crowding():
		o.sparsest = latest
	}
	if latest.took > noticeableWait && latest.crowding() >= leastCrowding*o.sparsest.crowding() {
		o.isRefuted = latest.perCall() >= queuedShare*o.sparsest.perCall()
	}
}

// Room is how many calls of a level take no more time or money than one.
func (m *Model) Room(level int32) int {
	if !m.IsFree(level) || m.overlap.isRefuted {
		return 1
	}
	return m.Width
}

// CountsWaits reports whether the last level costs its waits, however many calls they hold.
func (m *Model) CountsWaits() bool { return m.IsKnown() && m.Room(m.last()) > 1 }

// IsFree reports whether a level's calls cost nothing but time.
func (m *Model) IsFree(level int32) bool {
	return !m.IsPaid(level) && m.Costs.CallsLeft(int(level)) == ledger.Unlimited
}
