package portfolio

import (
	"context"

	"github.com/plandem-go/plandem/internal/control"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/planner/internal/costs/latency"
)

// findGuarantee serves Within and UpperBound. Unless the request is met on the
// way, it proves L* and then U*, the best guarantee there is.
func (s *strategy) findGuarantee(ctx context.Context) error {
	if s.Within != 0 {
		if err := s.tryCheapLevels(ctx); err != nil || s.Best.IsSettled() {
			return err
		}
	}
	if err := s.search(ctx, control.Target{}); err != nil {
		return err
	}
	return s.proveUpper(ctx)
}

// tryCheapLevels looks for a plan within the factor without the last level.
// Failing that, it tightens the best plan, which lowers the bound that the
// last level has to prove.
func (s *strategy) tryCheapLevels(ctx context.Context) error {
	for skip := int(s.LastLevel()) - 1; skip > 0; skip-- {
		if err := s.search(ctx, control.Target{SkipLevels: skip}); err != nil || s.Best.IsSettled() {
			return err
		}
		if skip == 1 {
			limit := fixed.NewFactor(s.Within).Times(s.Best.Proven())
			if err := s.search(ctx, control.Target{Upper: true, Below: limit + 1, SkipLevels: skip}); err != nil {
				return err
			}
		}
		if err := s.tightenBest(ctx, s.LastLevel()-int32(skip)+1); err != nil {
			return err
		}
	}
	return nil
}

// tightenBest refines the best plan an edge at a time, until that is enough.
func (s *strategy) tightenBest(ctx context.Context, maxLevel int32) error {
	for best := s.Best.Plan(); best != nil && !s.Best.IsMet(); {
		loose := s.Costs.Loose(best.Path, maxLevel)
		if len(loose) == 0 || s.Costs.IsBroken(best.Path) {
			break
		}
		if err := s.Asker.Refine(ctx, loose[:min(len(loose), s.Latency.Width)], ledger.Next); err != nil {
			return err
		}
		if err := s.Best.Offer(best.Path); err != nil {
			return err
		}
	}
	return nil
}

// proveUpper follows the search for L* with one for U*, capped by the best plan.
// A user's estimator may yet give an upper bound, or leave some actions at their exact costs.
func (s *strategy) proveUpper(ctx context.Context) error {
	best, setbacks := s.Best.Plan(), s.Best.Setbacks
	isUsers := s.Latency.Source == latency.Table || s.Latency.Source == latency.Program
	if best == nil || s.Best.IsSettled() || !s.Costs.SawUpper && !isUsers {
		return nil
	}
	if err := s.search(ctx, control.Target{Upper: true, Below: best.Upper}); err != nil {
		return err
	}
	best = s.Best.Plan()
	if best == nil || s.Best.Setbacks != setbacks || s.Best.IsMet() {
		return nil
	}
	if best.Upper >= fixed.MaxEdge && best.Upper < fixed.Infinite && isUsers {
		return fixed.ErrOverflow // an answer this large counts as unknown, and might have been better
	}
	s.Best.ProveUpper()
	return nil
}
