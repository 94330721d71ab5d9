package prover

import (
	"cmp"
	"context"
	"math"

	"github.com/plandem-go/plandem/internal/control"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/search"
)

// Rounds hears of each round of an anytime algorithm, once its bound is with the incumbent.
type Rounds func(latest, best search.Result)

func (p *Prover) reporting(rounds Rounds) Rounds {
	return func(latest, best search.Result) {
		p.Best.Prove(latest.Proven)
		rounds(latest, best)
	}
}

// ignoringResult adapts an algorithm, whose plans and bound reach the incumbent as it runs.
func ignoringResult(run func(context.Context, *search.Search) (search.Result, error)) Algorithm {
	return Algorithm{Run: func(ctx context.Context, s *search.Search) error {
		_, err := run(ctx, s)
		return err
	}}
}

// Eager is A* that estimates edges as it generates them.
func (p *Prover) Eager() Algorithm {
	return ignoringResult(func(ctx context.Context, s *search.Search) (search.Result, error) {
		return s.Beauty(ctx, fixed.Infinite, fixed.Infinite)
	})
}

// OnKnownCosts asks all that is left about the actions, and then runs A*.
func (p *Prover) OnKnownCosts() Algorithm {
	return Algorithm{Run: func(ctx context.Context, s *search.Search) error {
		if err := p.Asker.Tighten(ctx, p.Costs.Unfinished(), ledger.Best, ledger.AllLevels); err != nil {
			return err
		}
		p.IsAllAsked = true
		if err := cmp.Or(p.refit(ctx, true), p.renewOrder(ctx)); err != nil {
			return err
		}
		return p.Eager().Run(ctx, s)
	}}
}

// Lazy is that algorithm for a target.
func (p *Prover) Lazy(target control.Target) Algorithm {
	algorithm := ignoringResult(func(ctx context.Context, s *search.Search) (search.Result, error) { return s.Lazy(ctx) })
	algorithm.Target = target
	return algorithm
}

// LazySP is that algorithm for a target, with so many levels asked of every edge.
func (p *Prover) LazySP(target control.Target, eagerLevels int, rounds Rounds) Algorithm {
	algorithm := ignoringResult(func(ctx context.Context, s *search.Search) (search.Result, error) {
		if target != (control.Target{}) { // its rounds are not about L*
			return s.LazySP(ctx, nil)
		}
		return s.LazySP(ctx, p.reporting(rounds))
	})
	algorithm.Target = target
	algorithm.EagerLevels = eagerLevels
	algorithm.IsFrugal = true
	return algorithm
}

// EIUCS is that algorithm.
func (p *Prover) EIUCS() Algorithm {
	algorithm := ignoringResult(func(ctx context.Context, s *search.Search) (search.Result, error) { return s.EIUCS(ctx) })
	algorithm.SinglePass = true
	return algorithm
}

// Beauty is that algorithm with the request's thresholds.
func (p *Prover) Beauty() Algorithm {
	algorithm := ignoringResult(func(ctx context.Context, s *search.Search) (search.Result, error) {
		return s.Beauty(ctx, p.threshold(p.EstimateLimit), p.threshold(p.PruneLimit))
	})
	algorithm.SinglePass = true
	return algorithm
}

// ABeauty is that algorithm with the request's iterations.
func (p *Prover) ABeauty(onPath func(ledger.Path) error, rounds Rounds) Algorithm {
	algorithm := ignoringResult(func(ctx context.Context, s *search.Search) (search.Result, error) {
		return s.ABeauty(ctx, search.Anytime{Iterations: p.Iterations, Ratio: p.IterationRatio, Report: p.reporting(rounds)})
	})
	algorithm.OnPath = onPath
	return algorithm
}

// ACE is that algorithm for the request's factor.
func (p *Prover) ACE() Algorithm {
	return ignoringResult(func(ctx context.Context, s *search.Search) (search.Result, error) { return s.ACE(ctx, p.Within) })
}

// Beast is that algorithm, for plans with an upper bound up to a limit.
func (p *Prover) Beast(limit fixed.Cost) Algorithm {
	return ignoringResult(func(ctx context.Context, s *search.Search) (search.Result, error) { return s.Beast(ctx, limit) })
}

func (p *Prover) threshold(limit *float64) fixed.Cost {
	scale := p.Costs.Scale
	if limit == nil || *limit >= scale.Float(fixed.MaxPath) {
		return fixed.Infinite
	}
	down, _, err := scale.FromFloat(*limit)
	if err != nil { // above any one edge, where a float has no fraction
		return fixed.Cost(math.Floor(*limit * float64(scale.One())))
	}
	return down
}
