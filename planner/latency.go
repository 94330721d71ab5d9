package planner

import (
	"time"

	"github.com/plandem-go/plandem/internal/heuristic"
)

const (
	// negligibleLatency is about what it costs to let an edge wait in the queue.
	negligibleLatency = 200 * time.Nanosecond
	// Without a clock, a call is taken to be worth this much searching. There
	// are a few hundred actions to ask about, but millions of edges.
	assumedActionLatency = 20 * time.Millisecond
	assumedEdgeLatency   = 5 * time.Microsecond
	// Answers that are worth timing or caching are dearer.
	assumedRemoteLatency = time.Millisecond
	// A shorter wait is not acted on, so that quick runs are repeatable.
	noticeableWait = 200 * time.Millisecond
)

// measuresLatency is false with a cache, because a second run must ask the
// same questions as the first to find them all answered.
func (r *run) measuresLatency() bool {
	return r.MeasureLatency && r.Algorithm == Auto && r.Latency == nil && r.Cache == nil
}

// latency is the work that one last-level call is worth.
func (r *run) latency() heuristic.Work {
	last := r.costs.Calls[len(r.costs.Calls)-1]
	switch {
	case r.Latency != nil:
		return heuristic.Work(min(*r.Latency, time.Minute)) // keeps products in range
	case r.measuresLatency() && last > 0:
		return heuristic.Work(r.costs.WaitedLast) / last
	case !r.costs.PerEdge():
		return heuristic.Work(assumedActionLatency)
	case r.Cache != nil || r.measuresLatency():
		return heuristic.Work(assumedRemoteLatency)
	}
	return heuristic.Work(assumedEdgeLatency)
}

// cheapLatency is the work that one call below the last level is worth.
func (r *run) cheapLatency() heuristic.Work {
	const assumedRatio = 100
	var calls int64
	for _, atLevel := range r.costs.Calls[:len(r.costs.Calls)-1] {
		calls += atLevel
	}
	switch {
	case r.Hash != nil:
		return 0
	case r.measuresLatency() && calls > 0:
		return heuristic.Work(r.costs.Waited-r.costs.WaitedLast) / calls
	}
	return r.latency() / assumedRatio
}

// estimatorEffort is the work that the answers so far are worth.
func (r *run) estimatorEffort() heuristic.Work {
	last := len(r.costs.Calls) - 1
	answers := r.costs.Calls[last] + r.costs.CacheHits[last]
	switch {
	case r.measuresLatency() && r.costs.Waited > noticeableWait:
		return heuristic.Work(r.costs.Waited)
	case r.Latency != nil || r.Cache != nil && r.costs.PerEdge():
		return answers * r.latency()
	}
	return answers * heuristic.Work(assumedEdgeLatency)
}
