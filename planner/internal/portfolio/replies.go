package portfolio

import (
	"cmp"
	"context"
	"errors"

	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/planner/internal/optimal/tiebreak"
	"github.com/plandem-go/plandem/planner/internal/shared/engine"
	"github.com/plandem-go/plandem/planner/internal/shared/incumbent"
)

// runAroundUnknowns first takes every undecided step as possible, which proves
// the bound. If the best plan then has one, it searches again without them. A
// guarantee needs no second search, since such steps have no upper bound.
func (s *strategy) runAroundUnknowns(ctx context.Context, start []int32) error {
	for {
		if err := s.run(ctx, start); err != nil || !s.Costs.HasUndecided() || s.Best.IsSettled() || s.WantsGuarantee() {
			return err
		}
		start = nil
		retractions := s.Costs.Retractions
		if err := s.runRestricted(ctx); err != nil || s.Costs.Retractions == retractions {
			return err
		}
		s.Best.Retract()
		s.forgetSearches()
	}
}

func (s *strategy) runRestricted(ctx context.Context) error {
	s.forgetSearches()
	s.Best.Restrict()
	err := s.run(ctx, nil)
	return cmp.Or(err, s.Best.Widen())
}

func (s *strategy) forgetSearches() {
	s.prover.Retract()
	s.flows.Forget()
	s.closeLearning()
}

// weighUpperBounds follows a proof of L*, which says nothing of how much the plan
// may cost. It is worth only a part of the work and the calls that the proof took.
func (s *strategy) weighUpperBounds(ctx context.Context) error {
	s.Best.Safer = incumbent.Safer{}
	if !allows(s.now, upperTies) || !s.Best.IsMet() {
		return nil
	}
	best := s.Best.Plan()
	if s.Best.TieWeightOf(best.Path) <= best.Lower+int64(len(best.Path)) { // the bounds differ by rounding at most
		return nil
	}
	s.portfolio.account.use(upperTies)
	divisor := int64(narrowTiesDivisor)
	if s.Best.TieWeightOf(best.Path) > incumbent.MuchBetter*best.Lower {
		divisor = 1
	}
	byUpper := tiebreak.ByUpper(s.pruned(), s.Board, s.bestHeuristic(), s.spareQuestions()/divisor)
	if err := glance(ctx, byUpper, s.proofWork()/divisor); err != nil {
		return err
	}
	if best = s.Best.Plan(); best == nil || !best.IsWide() {
		return nil
	}
	safer := tiebreak.Safer(s.pruned(), s.Board, s.bestHeuristic(), s.spareQuestions()/saferDivisor)
	return glance(ctx, safer, s.proofWork()/saferDivisor)
}

// weighUnknowns follows a search for U*, which has gone by the upper bounds that
// there are. The plan is optimal if no further attempt at an unknown step could beat it.
func (s *strategy) weighUnknowns(ctx context.Context) error {
	if !s.Best.AwaitsUnknowns() {
		return nil
	}
	order, err := s.prover.Order(ctx)
	if err != nil {
		return err
	}
	s.portfolio.account.use(unknownSteps)
	err = glance(ctx, tiebreak.AgainstUnknowns(s.pruned(), s.Board, s.bestHeuristic(), order), unknownsWorkFactor*s.proofWork())
	if errors.As(err, new(*ledger.BudgetError)) || errors.Is(err, ledger.ErrHeldBack) {
		return nil // the plan stands, without the claim
	}
	return err
}

// spareQuestions is as many as have been answered, and none where calls are paid for or counted.
func (s *strategy) spareQuestions() int64 {
	if s.IsBudgeted || s.Latency.IsPaid(s.LastLevel()) {
		return 0
	}
	last := s.LastLevel() - 1
	return max(s.Costs.Calls[last]+s.Costs.CacheHits[last], leastSpareQuestions)
}

func (s *strategy) proofWork() engine.Work { return max(s.Counters.Work, leastTiesWork) }

// glance runs an engine for some work, whether or not it ends.
func glance(ctx context.Context, e engine.Engine, budget engine.Work) error {
	defer e.Close()
	_, _, err := e.Run(ctx, budget)
	return err
}
