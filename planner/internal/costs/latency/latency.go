// Package latency says how much searching an estimator's calls are worth.
package latency

import (
	"time"

	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/ledger"
)

// Source is where costs come from.
type Source int

// The sources.
const (
	PDDL Source = iota
	Hash
	Table
	// Program is a user's function, child or service.
	Program
)

// Unknown is the latency of a level for which none was stated.
const Unknown time.Duration = -1

const (
	// negligible is about what it costs to let an edge wait in the queue.
	negligible = 200 * time.Nanosecond
	// Without a clock, a call is taken to be worth this much searching. There
	// are a few hundred actions to ask about, but millions of edges.
	assumedForAction = 20 * time.Millisecond
	assumedForEdge   = 5 * time.Microsecond
	// Answers that are worth timing or caching are more expensive, and paid ones more so.
	assumedForRemote = time.Millisecond
	assumedForPaid   = 100 * time.Millisecond
	assumedForLookUp = time.Microsecond
	// cheapRatio is how many calls of an earlier level take as long as one of the last.
	cheapRatio = 100
	// A shorter wait is not acted on, so that quick runs are repeatable.
	noticeableWait = 200 * time.Millisecond
	// longest keeps products in range.
	longest = time.Minute
)

// Model prices the calls of one ledger.
type Model struct {
	Costs  *ledger.Book
	Source Source
	// Stated has one entry for each level, and Price too unless it is empty.
	Stated []time.Duration
	Price  []float64
	// Measures allows the clock to be read.
	Measures, Cached bool
	// Width is how many calls are in flight at once.
	Width int

	overlap overlap
}

func (m *Model) last() int32 { return int32(len(m.Stated)) }

// IsExpensive tells whether estimates are worth more than a fast start.
func (m *Model) IsExpensive() bool {
	switch stated := m.Stated[m.last()-1]; {
	case m.Source == PDDL:
		return false
	case m.IsPaid(m.last()):
		return true
	case stated != Unknown:
		return stated > negligible
	}
	return m.Source != Table || m.last() > 1
}

// IsPaid reports whether a level's calls cost money.
func (m *Model) IsPaid(level int32) bool { return len(m.Price) > 0 && m.Price[level-1] > 0 }

// Call is the work that one call at a level is worth.
func (m *Model) Call(level int32) heuristic.Work { return m.each(level, m.Costs.Calls[level-1]) }

// Wait is the work that some calls are worth if they are sent together.
func (m *Model) Wait(level int32, calls int) heuristic.Work {
	if m.IsPaid(level) || m.overlap.isRefuted {
		return int64(calls) * m.Call(level)
	}
	return int64((calls+m.Width-1)/m.Width) * m.each(level, m.Costs.Waits[level-1])
}

// each shares the time measured at a level among so many events.
func (m *Model) each(level int32, events int64) heuristic.Work {
	var latency time.Duration
	switch {
	case m.Stated[level-1] != Unknown:
		latency = m.Stated[level-1]
	case m.Measures && events > 0:
		latency = m.Costs.WaitedAt[level-1] / time.Duration(events)
	case m.Source == Table:
		latency = assumedForLookUp
	case level < m.last():
		if m.Source != Hash {
			latency = time.Duration(m.Call(m.last())) / cheapRatio
		}
	case !m.Costs.PerEdge():
		latency = assumedForAction
	case m.Cached || m.Measures:
		latency = assumedForRemote
	default:
		latency = assumedForEdge
	}
	if m.IsPaid(level) {
		latency = max(latency, time.Duration(float64(assumedForPaid)*m.Price[level-1]/max(m.Price[m.last()-1], m.Price[level-1])))
	}
	return heuristic.Work(min(latency, longest))
}

// IsKnown reports whether the last level's latency is more than an assumption.
func (m *Model) IsKnown() bool {
	return m.Stated[m.last()-1] != Unknown || m.Measures && m.Costs.Calls[m.last()-1] > 0
}

// Cheap is the work that one call below the last level is worth.
func (m *Model) Cheap() (most heuristic.Work) {
	for level := int32(1); level < m.last(); level++ {
		most = max(most, m.Call(level))
	}
	return most
}

// Waited is the work that the waits for the last level have been worth.
func (m *Model) Waited() heuristic.Work {
	if !m.IsKnown() {
		return m.Effort()
	}
	waits := m.Costs.Waits[m.last()-1]
	return waits * m.each(m.last(), waits)
}

// Effort is the work that the answers so far are worth.
func (m *Model) Effort() heuristic.Work {
	last := m.last()
	answers := m.Costs.Calls[last-1] + m.Costs.CacheHits[last-1]
	switch {
	case m.Measures && m.Stated[last-1] == Unknown && m.Costs.Waited > noticeableWait:
		return heuristic.Work(m.Costs.Waited)
	case m.Stated[last-1] != Unknown || m.Cached && m.Costs.PerEdge():
		return answers * m.Call(last)
	}
	return answers * heuristic.Work(assumedForEdge)
}
