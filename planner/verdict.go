package planner

import (
	"context"
	"errors"
	"math/big"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/internal/memory/arena"
	"github.com/plandem-go/plandem/internal/memory/limits"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/planner/internal/costs/costing"
)

const noGoalState = "no reachable state satisfies the goal"

// finish turns how the search ended into a status.
func (r *report) finish(err error) (*Result, error) {
	if r.portfolio != nil {
		err = r.lastLook(err)
	}
	result := r.snapshot()
	if r.portfolio != nil && !costing.IsEstimatorFailure(err) {
		r.advise(result)
	}
	var overBudget *ledger.BudgetError
	switch {
	case errors.Is(err, limits.ErrMemory) || errors.Is(err, arena.ErrOutOfMemory):
		result.Status, result.Reason = OutOfMemory, r.reason
	case costing.IsEstimatorFailure(err):
		result.Status = Failed
		return result, &EstimatorError{err}
	case errors.Is(err, context.DeadlineExceeded):
		result.Status, result.Reason = Timeout, r.reason
	case errors.Is(err, context.Canceled):
		result.Status = Interrupted
	case errors.As(err, &overBudget):
		result.Status, result.Reason = NoPlan, overBudget.Error()
	case err != nil:
		result.Status = Failed
		return result, r.source.classify(err, r.Options)
	default:
		result.Status, result.Reason = r.verdict()
		if result.Status == Unsolvable {
			result.Conflict = r.conflict
		}
		return result, nil
	}
	if r.portfolio != nil && (r.portfolio.Best.IsMet() || result.Status != Interrupted && r.portfolio.Best.IsMetAtALimit()) {
		result.Status, result.Reason = Solved, ""
	}
	if r.solver != nil && (r.solver.Best.IsMet() || result.Status != Interrupted && r.solver.Best.IsMetAtALimit()) {
		result.Status, result.Reason = Solved, ""
	}
	if s := r.estimatedSearch(); s != nil && (s.Best.IsMet() || result.Status != Interrupted && s.Best.IsMetAtALimit()) {
		result.Status, result.Reason = Solved, ""
	}
	return result, nil
}

// lastLook finds the faults that show only once all searching is over.
func (r *report) lastLook(err error) error {
	best, costs := r.portfolio.Best, r.portfolio.Costs
	if tooLarge := r.portfolio.NumberFault(); tooLarge != nil && errors.Is(err, tooLarge) {
		return r.source.fault(pddl.Unsupported, err)
	}
	if plan := best.Plan(); r.wantsGuarantee() && err == nil && plan != nil && plan.Upper >= fixed.Infinite && !costs.SawUpper && !costs.HasUndecided() && !best.IsMet() {
		return &UsageError{needsUpperBounds + ", and the estimator gave none"}
	}
	return err
}

// verdict judges a search that ran to its end.
func (r *report) verdict() (Status, string) {
	if r.solver != nil {
		return r.verdictInTime()
	}
	if r.estimatedSearch() != nil {
		return r.estimatedVerdict()
	}
	if r.portfolio == nil {
		return Unsolvable, r.reason
	}
	best := r.portfolio.Best
	switch plan := best.Plan(); {
	case plan == nil && best.Proven() >= fixed.Infinite:
		return Unsolvable, r.whyUnsolvable()
	case plan == nil:
		return NoPlan, "no plan is within Options.PruneLimit: L* is at least " + decimal(new(big.Rat).Sub(r.portfolio.Costs.Scale.Rat(best.Proven()), r.source.offset()))
	case best.IsMet() || !r.wantsGuarantee() && plan.Checked:
		return Solved, ""
	case plan.Undecided > 0:
		return NoPlan, r.whyUndecided()
	case r.Within == 0 && plan.Upper < fixed.Infinite && r.portfolio.Costs.HasUndecided():
		return Solved, ""
	case r.Algorithm == ACE:
		return NoPlan, "ACE missed the factor; Options.Algorithm auto reaches it if any plan can"
	case plan.Upper >= fixed.Infinite:
		return NoPlan, "every plan has a step with no upper bound" + stillOfUse(best.Plan())
	}
	return NoPlan, "no plan can be proven within the factor; this one has the best ratio possible" + stillOfUse(best.Plan())
}

func (r *report) whyUnsolvable() string {
	switch {
	case r.portfolio.Best.Reason != "":
		return withoutInternals(r.portfolio.Best.Reason)
	case r.portfolio.Costs.Removed != "":
		return noGoalState + ", once the estimator has ruled out steps such as " + r.portfolio.Costs.Removed
	}
	return noGoalState
}
