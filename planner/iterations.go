package planner

import (
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/planner/internal/shared/incumbent"
	"github.com/plandem-go/plandem/search"
)

// iterationLog keeps the rounds of an anytime algorithm.
type iterationLog struct {
	iterations []Iteration
	// latest is the plan of A-BEAUTY's current iteration.
	latest *Plan
	// counted sums the counters of the iterations.
	counted Counters
}

// notePath keeps the plan of an iteration of A-BEAUTY, which need not be the best.
func (r *report) notePath(path ledger.Path) error {
	if best := r.portfolio.Best.Plan(); best != nil && slices.Equal(path.Labels(), best.Path.Labels()) {
		r.rounds.latest = r.bestPlan()
		return nil
	}
	replayed, err := r.source.replayer(r.portfolio.Task)(path)
	if err == nil {
		r.rounds.latest = r.planOf(&incumbent.Plan{Path: path, Replayed: replayed})
	}
	return err
}

func (r *report) recordIteration(latest, best search.Result) {
	if r.portfolio.Best.IsRestricted() { // its bounds are not about L*
		return
	}
	total, before, own := r.snapshot().Counters, r.rounds.counted, r.snapshot().Counters
	for level := range before.Calls {
		own.Calls[level] -= before.Calls[level]
		own.CacheHits[level] -= before.CacheHits[level]
		own.Reused[level] -= before.Reused[level]
		own.Volunteered[level] -= before.Volunteered[level]
		own.Waits[level] -= before.Waits[level]
	}
	own.Expanded, own.Generated = own.Expanded-before.Expanded, own.Generated-before.Generated
	own.States, own.Evaluated = own.States-before.States, own.Evaluated-before.Evaluated
	own.Pruned, own.Queued = own.Pruned-before.Pruned, own.Queued-before.Queued
	r.rounds.counted = total
	r.rounds.iterations = append(r.rounds.iterations, Iteration{
		ProvenBound: r.shownBound(latest.Proven), BestBound: r.shownBound(min(best.Lower, r.portfolio.Best.LeastTight())),
		PlanBound: r.shownBound(latest.Lower), Plan: r.rounds.latest, Counters: own,
	})
	r.announce("searching")
}

func (r *report) shownBound(bound fixed.Cost) float64 {
	return r.source.ownBound(r.portfolio.Costs.Scale.Rat(bound))
}

// recordRound merges LazySP's rounds, of which there may be a great many,
// until one of the two bounds on L* moves.
func (r *report) recordRound(latest, best search.Result) {
	if last := len(r.rounds.iterations) - 1; last >= 0 {
		previous := r.rounds.iterations[last]
		if previous.ProvenBound == r.shownBound(latest.Proven) && previous.BestBound == r.shownBound(r.portfolio.Best.LeastTight()) {
			return
		}
	}
	r.recordIteration(latest, best)
}

// recordLastRound serves a proof that has ended between rounds.
func (r *report) recordLastRound() {
	if len(r.rounds.iterations) > 0 {
		last := search.Result{Lower: r.portfolio.Best.LeastTight(), Proven: r.portfolio.Best.Proven()}
		r.recordRound(last, last)
	}
}
