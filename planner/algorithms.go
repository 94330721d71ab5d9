package planner

import (
	"context"
	"errors"
	"math"

	"github.com/plandem-go/plandem/internal/control"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/search"
)

// runAlgorithm leaves its plans with the incumbent and its proof in the controls.
func (r *run) runAlgorithm(ctx context.Context) error {
	if err := r.prepare(ctx); err != nil {
		return err
	}
	r.announce("searching")
	var err error
	switch r.Algorithm {
	case EIUCS:
		r.controls.SinglePass = true
		_, err = r.search.EIUCS(ctx)
	case Beauty:
		r.controls.SinglePass = true
		_, err = r.search.Beauty(ctx, r.threshold(r.EstimateLimit), r.threshold(r.PruneLimit))
	case ABeauty:
		_, err = r.search.ABeauty(ctx, search.Anytime{Iterations: r.Iterations, Ratio: r.IterationRatio, Report: r.recordIteration})
	case Beast:
		err = r.beautyAndBeast(ctx)
	case ACE:
		_, err = r.search.ACE(ctx, r.Within)
	default:
		if r.wantsGuarantee() {
			return r.findGuarantee(ctx)
		}
		return r.searchLazily(ctx, control.Target{})
	}
	return err
}

// searchLazily runs the chosen one of Auto, Lazy and LazySP.
func (r *run) searchLazily(ctx context.Context, target control.Target) (err error) {
	r.refreshBest()
	r.controls.Target = target
	switch r.Algorithm {
	case Auto:
		err = r.auto(ctx)
	case LazySP:
		err = r.lazySP(ctx)
	default:
		err = r.lazy(ctx)
	}
	if err == nil && len(r.journal.iterations) > 0 { // the proof may end between rounds
		last := search.Result{Lower: r.best.leastTight, Proven: r.controls.Proven}
		r.recordRound(last, last)
	}
	return err
}

func (r *run) lazySP(ctx context.Context) error {
	r.upkeep.frugal = true
	defer func() { r.upkeep.frugal = false }()
	_, err := r.search.LazySP(ctx, r.recordRound)
	return err
}

func (r *run) lazy(ctx context.Context) error {
	_, err := r.search.Lazy(ctx)
	return err
}

// eagerly is A* that estimates edges as it generates them.
func (r *run) eagerly(ctx context.Context) error {
	_, err := r.search.Beauty(ctx, fixed.Infinite, fixed.Infinite)
	return err
}

func (r *run) threshold(limit *float64) fixed.Cost {
	if limit == nil || *limit >= r.scale.Float(fixed.MaxPath) {
		return fixed.Infinite
	}
	down, _, err := r.scale.FromFloat(*limit)
	if err != nil { // above any one edge, where a float has no fraction
		return fixed.Cost(math.Floor(*limit * float64(r.scale.One())))
	}
	return down
}

// finishWithinBudget makes the most of the levels that may still be asked
// after one has run out, so that there is a plan and a bound to report.
func (r *run) finishWithinBudget(ctx context.Context, cause error) error {
	var overBudget *ledger.BudgetError
	r.refreshBest()
	for err := cause; errors.As(err, &overBudget) && r.controls.Proven < r.best.leastTight; {
		r.controls.Target = control.Target{SkipLevels: len(r.costs.Calls) - overBudget.Level + 1}
		if err = r.lazy(ctx); err == nil || errors.Is(err, errDone) {
			break
		} else if !errors.As(err, &overBudget) {
			return err
		}
	}
	if overBudget != nil && r.controls.Proven >= fixed.Infinite {
		return nil
	}
	return cause
}
