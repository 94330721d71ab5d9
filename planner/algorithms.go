package planner

import (
	"context"
	"math"

	"github.com/plandem-go/plandem/internal/control"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/planner/internal/optimal/prover"
	"github.com/plandem-go/plandem/planner/internal/schedule"
	"github.com/plandem-go/plandem/search"
)

// runAlgorithm leaves its plans and its proof with the incumbent.
func (s *strategy) runAlgorithm(ctx context.Context) error {
	o := s.options
	s.Controls.Target, s.Controls.SinglePass = control.Target{}, o.Algorithm == EIUCS || o.Algorithm == Beauty
	switch {
	case o.Algorithm == Beast:
		return s.beautyAndBeast(ctx)
	case o.isLazy() && o.wantsGuarantee():
		return s.findGuarantee(ctx)
	case o.isLazy():
		return s.searchLazily(ctx, control.Target{})
	}
	return s.runOne(ctx, func(ctx context.Context, graph *search.Search) (err error) {
		switch o.Algorithm {
		case EIUCS:
			_, err = graph.EIUCS(ctx)
		case Beauty:
			_, err = graph.Beauty(ctx, s.threshold(o.EstimateLimit), s.threshold(o.PruneLimit))
		case ABeauty:
			_, err = graph.ABeauty(ctx, search.Anytime{Iterations: o.Iterations, Ratio: o.IterationRatio, Report: s.report.recordIteration})
		default:
			_, err = graph.ACE(ctx, o.Within)
		}
		return err
	})
}

func (s *strategy) runOne(ctx context.Context, algorithm prover.Algorithm) error {
	return s.schedule.Run(ctx, []schedule.Stage{s.prover.Stage(string(s.options.Algorithm), algorithm)})
}

// searchLazily runs the chosen one of Auto, Lazy and LazySP.
func (s *strategy) searchLazily(ctx context.Context, target control.Target) error {
	s.Controls.Target = target
	stages := []schedule.Stage{s.prover.Lazy()}
	switch s.options.Algorithm {
	case Auto:
		stages = s.prover.Auto(s.options.isBudgeted())
	case LazySP:
		stages[0] = s.prover.LazySP(0)
	}
	err := s.schedule.Run(ctx, stages)
	if err == nil {
		s.report.recordLastRound()
	}
	return err
}

func (s *strategy) threshold(limit *float64) fixed.Cost {
	scale := s.Costs.Scale
	if limit == nil || *limit >= scale.Float(fixed.MaxPath) {
		return fixed.Infinite
	}
	down, _, err := scale.FromFloat(*limit)
	if err != nil { // above any one edge, where a float has no fraction
		return fixed.Cost(math.Floor(*limit * float64(scale.One())))
	}
	return down
}
