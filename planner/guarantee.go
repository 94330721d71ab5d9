package planner

import (
	"context"

	"github.com/plandem-go/plandem/internal/control"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
)

func (o Options) wantsGuarantee() bool { return o.Within != 0 || o.Minimize == UpperBound }

// findGuarantee serves --within and --minimize upper. It may end early with
// errDone; otherwise it proves L* and then U*, the best guarantee there is.
func (r *run) findGuarantee(ctx context.Context) error {
	if r.Within != 0 && len(r.costs.Calls) > 1 {
		if err := r.tryCheapLevels(ctx); err != nil {
			return err
		}
	}
	if err := r.searchLazily(ctx, control.Target{}); err != nil || !r.needsUpperSearch() {
		return err
	}
	if err := r.searchLazily(ctx, control.Target{Upper: true, Below: r.best.bounds.Upper}); err != nil {
		return err
	}
	return r.proveUpper()
}

// tryCheapLevels looks for a plan within the factor without the last level.
// Failing that, it tightens the best plan, which lowers the bound that the
// last level has to prove.
func (r *run) tryCheapLevels(ctx context.Context) error {
	for skip := len(r.costs.Calls) - 1; skip > 0; skip-- {
		if err := r.searchLazily(ctx, control.Target{SkipLevels: skip}); err != nil || r.isSettled() {
			return orDone(err)
		}
		if skip == 1 {
			limit := fixed.NewFactor(r.Within).Times(r.controls.Proven)
			if err := r.searchLazily(ctx, control.Target{Upper: true, Below: limit + 1, SkipLevels: skip}); err != nil {
				return err
			}
		}
		if err := r.tightenBest(ctx, int32(len(r.costs.Calls)-skip+1)); err != nil {
			return err
		}
	}
	return nil
}

// tightenBest refines the best plan an edge at a time, until that is enough.
func (r *run) tightenBest(ctx context.Context, maxLevel int32) error {
	for path := r.best.path; ; {
		loose := r.costs.Loose(path, maxLevel)
		if len(loose) == 0 || r.costs.IsBroken(path) {
			return nil
		}
		if err := r.costs.Refine(ctx, loose[:min(len(loose), max(r.Concurrency, 1))], ledger.Next); err != nil {
			return err
		}
		if err := r.take(path); err != nil {
			return err
		}
	}
}

func orDone(err error) error {
	if err == nil {
		return errDone
	}
	return err
}

// beautyAndBeast finds L* first: its plan caps BEAST, and B* needs it anyway.
func (r *run) beautyAndBeast(ctx context.Context) error {
	if err := r.eagerly(ctx); err != nil || !r.needsUpperSearch() {
		return err
	}
	if _, err := r.search.Beast(ctx, r.best.bounds.Upper); err != nil {
		return err
	}
	return r.proveUpper()
}

// needsUpperSearch follows the search for L*. A user's estimator may yet give
// an upper bound, or leave some actions at their exact costs.
func (r *run) needsUpperSearch() bool {
	return !r.isSettled() && (r.costs.SawUpper || r.Estimator != nil)
}

func (r *run) proveUpper() error {
	r.refreshBest()
	switch upper := r.best.bounds.Upper; {
	case upper >= fixed.Infinite:
	case upper >= fixed.MaxEdge && r.Estimator != nil:
		return fixed.ErrOverflow // an answer this large counts as unknown, and might have been better
	default:
		r.uStar = &upper
	}
	return nil
}
