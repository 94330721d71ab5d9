package planner

import (
	"context"

	"github.com/plandem-go/plandem/internal/control"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/planner/internal/optimal/prover"
	"github.com/plandem-go/plandem/search"
)

func (o Options) wantsGuarantee() bool { return o.Within != 0 || o.Minimize == UpperBound }

// findGuarantee serves Within and UpperBound. Unless the request is met on the
// way, it proves L* and then U*, the best guarantee there is.
func (s *strategy) findGuarantee(ctx context.Context) error {
	if s.options.Within != 0 {
		if err := s.tryCheapLevels(ctx); err != nil || s.Best.IsSettled() {
			return err
		}
	}
	if err := s.searchLazily(ctx, control.Target{}); err != nil {
		return err
	}
	return s.proveUpper(func(below fixed.Cost) error { return s.searchLazily(ctx, control.Target{Upper: true, Below: below}) })
}

// tryCheapLevels looks for a plan within the factor without the last level.
// Failing that, it tightens the best plan, which lowers the bound that the
// last level has to prove.
func (s *strategy) tryCheapLevels(ctx context.Context) error {
	for skip := int(s.LastLevel()) - 1; skip > 0; skip-- {
		if err := s.searchLazily(ctx, control.Target{SkipLevels: skip}); err != nil || s.Best.IsSettled() {
			return err
		}
		if skip == 1 {
			limit := fixed.NewFactor(s.options.Within).Times(s.Best.Proven())
			if err := s.searchLazily(ctx, control.Target{Upper: true, Below: limit + 1, SkipLevels: skip}); err != nil {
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
		if err := s.Costs.Refine(ctx, loose[:min(len(loose), s.Latency.Width)], ledger.Next); err != nil {
			return err
		}
		if err := s.Best.Offer(best.Path); err != nil {
			return err
		}
	}
	return nil
}

// beautyAndBeast finds L* first: its plan caps BEAST, and B* needs it anyway.
func (s *strategy) beautyAndBeast(ctx context.Context) error {
	if err := s.runOne(ctx, prover.Eagerly); err != nil {
		return err
	}
	return s.proveUpper(func(limit fixed.Cost) error {
		return s.runOne(ctx, func(ctx context.Context, graph *search.Search) error {
			_, err := graph.Beast(ctx, limit)
			return err
		})
	})
}

// proveUpper follows the search for L* with one for U*, capped by the best plan.
// A user's estimator may yet give an upper bound, or leave some actions at their exact costs.
func (s *strategy) proveUpper(searchUpTo func(fixed.Cost) error) error {
	best, setbacks := s.Best.Plan(), s.Best.Setbacks
	if best == nil || s.Best.IsSettled() || !s.Costs.SawUpper && s.options.Estimator == nil {
		return nil
	}
	if err := searchUpTo(best.Upper); err != nil {
		return err
	}
	if best = s.Best.Plan(); best == nil || s.Best.Setbacks != setbacks || s.Best.IsMet() {
		return nil
	}
	if best.Upper >= fixed.MaxEdge && best.Upper < fixed.Infinite && s.options.Estimator != nil {
		return fixed.ErrOverflow // an answer this large counts as unknown, and might have been better
	}
	s.Best.ProveUpper()
	return nil
}
