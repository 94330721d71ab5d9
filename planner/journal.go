package planner

import (
	"slices"
	"time"

	"github.com/plandem-go/plandem/search"
)

// journal keeps what a run has reported so far.
type journal struct {
	iterations []Iteration
	// latest is the plan of A-BEAUTY's current iteration.
	latest *Plan
	// counted sums the counters of the iterations.
	counted   Counters
	announced time.Time
}

const progressInterval = 100 * time.Millisecond

func (r *run) announce(phase string) {
	if r.OnProgress != nil {
		r.journal.announced = time.Now()
		r.OnProgress(Progress{phase, r.snapshot()})
	}
}

func (r *run) announceIfDue() {
	if r.OnProgress != nil && time.Since(r.journal.announced) >= progressInterval {
		r.announce("searching")
	}
}

func (r *run) snapshot() *Result {
	result := &Result{
		Status: Interrupted, Plan: r.bestPlan(), Optimal: r.isOptimal(), ProvenBound: r.scale.Float(r.controls.Proven),
		Algorithm: r.Algorithm, Heuristic: r.Heuristic, Strategy: r.describeStrategy(), Estimator: r.estimatorName(),
		Counters: r.counters(), Iterations: slices.Clip(r.journal.iterations),
		Times: Times{Parse: r.source.parseTime, Ground: time.Since(r.started)},
	}
	if r.task != nil {
		result.GroundActions = len(r.task.Actions)
	}
	if r.costs != nil {
		result.Times.Estimate = r.costs.Waited
	}
	if !r.grounded.IsZero() {
		result.Times.Ground, result.Times.Search = r.grounded.Sub(r.started), time.Since(r.grounded)-result.Times.Estimate
	}
	return result
}

func (r *run) counters() Counters {
	var calls, cacheHits []int64
	if r.costs != nil {
		calls, cacheHits = r.costs.Calls, r.costs.CacheHits
	}
	counters, c := r.callCounters(calls, cacheHits), &r.controls
	counters.Expanded, counters.Generated, counters.States = c.Expanded, c.Generated, c.States
	counters.Evaluated, counters.Pruned, counters.Queued = c.Evaluated, c.Pruned, c.Queued
	return counters
}

// callCounters has an entry for every level, also before any call.
func (o Options) callCounters(calls, cacheHits []int64) Counters {
	counters := Counters{Calls: make([]int64, o.levels()), CacheHits: make([]int64, o.levels()), Reused: make([]int64, o.levels()), Waits: make([]int64, o.levels())}
	copy(counters.Calls, calls)
	copy(counters.CacheHits, cacheHits)
	return counters
}

func (r *run) recordIteration(latest, best search.Result) {
	total, before := r.counters(), r.journal.counted
	own := r.counters()
	for level := range before.Calls {
		own.Calls[level] -= before.Calls[level]
		own.CacheHits[level] -= before.CacheHits[level]
	}
	own.Expanded, own.Generated = own.Expanded-before.Expanded, own.Generated-before.Generated
	own.States, own.Evaluated = own.States-before.States, own.Evaluated-before.Evaluated
	own.Pruned, own.Queued = own.Pruned-before.Pruned, own.Queued-before.Queued
	r.journal.counted = total
	r.journal.iterations = append(r.journal.iterations, Iteration{
		ProvenBound: r.scale.Float(latest.Proven), BestBound: r.scale.Float(min(best.Lower, r.best.leastTight)),
		PlanBound: r.scale.Float(latest.Lower), Plan: r.journal.latest, Counters: own,
	})
	r.announce("searching")
}

// recordRound merges LazySP's rounds, of which there may be a great many,
// until one of the two bounds on L* moves.
func (r *run) recordRound(latest, best search.Result) {
	if target := r.controls.Target; target.Upper || target.SkipLevels > 0 {
		return
	}
	if last := len(r.journal.iterations) - 1; last >= 0 {
		previous := r.journal.iterations[last]
		if previous.ProvenBound == r.scale.Float(latest.Proven) && previous.BestBound == r.scale.Float(r.best.leastTight) {
			return
		}
	}
	r.recordIteration(latest, best)
}
