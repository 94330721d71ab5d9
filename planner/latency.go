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
	// Whoever keeps answers in a cache finds them dear.
	assumedCachedLatency = time.Millisecond
	// A shorter wait is not acted on, so that quick runs are repeatable.
	noticeableWait = 200 * time.Millisecond
)

// measuresLatency is false with a cache, because a second run must ask the
// same questions as the first to find them all answered.
func (r *run) measuresLatency() bool {
	return r.MeasureLatency && r.Algorithm == Auto && r.Latency == nil && r.Cache == nil
}

// actionLatency is the work that one last-level call about an action is worth.
func (r *run) actionLatency() heuristic.Work {
	switch calls := r.costs.Calls[len(r.costs.Calls)-1]; {
	case r.Latency != nil:
		return heuristic.Work(min(*r.Latency, time.Minute))
	case r.measuresLatency() && calls > 0:
		return heuristic.Work(r.costs.WaitedLast) / calls
	}
	return heuristic.Work(assumedActionLatency)
}

// estimatorEffort is the work that the answers so far are worth.
func (r *run) estimatorEffort() heuristic.Work {
	latency, last := assumedEdgeLatency, len(r.costs.Calls)-1
	switch {
	case r.measuresLatency() && r.costs.Waited > noticeableWait:
		return heuristic.Work(r.costs.Waited)
	case r.Latency != nil:
		latency = min(*r.Latency, time.Minute) // keeps the product in range
	case r.Cache != nil:
		latency = assumedCachedLatency
	}
	return (r.costs.Calls[last] + r.costs.CacheHits[last]) * heuristic.Work(latency)
}

// cheapLatency is the work that one call below the last level is worth.
func (r *run) cheapLatency() heuristic.Work {
	const assumedRatio = 100
	var cheapCalls int64
	last := len(r.costs.Calls) - 1
	for _, calls := range r.costs.Calls[:last] {
		cheapCalls += calls
	}
	switch {
	case r.Hash != nil:
		return 0
	case r.measuresLatency() && r.costs.Waited > noticeableWait:
		return heuristic.Work(r.costs.Waited-r.costs.WaitedLast) / max(cheapCalls, 1)
	}
	return r.estimatorEffort() / max(r.costs.Calls[last]+r.costs.CacheHits[last], 1) / assumedRatio
}
