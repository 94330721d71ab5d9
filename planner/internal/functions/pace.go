package functions

import (
	"context"
	"time"

	"github.com/plandem-go/plandem/planner/internal/costs/latency"
	"github.com/plandem-go/plandem/planner/internal/shared/engine"
)

// askInBulk asks a level about every value that is needed, where that is quicker than choosing.
func (r *Run) askInBulk(ctx context.Context) error {
	for level := int32(1); level <= r.lastLevel() && !r.Best.IsSettled(); level++ {
		if edges := r.Needed(level); len(edges) > 0 && r.isWorthAskingAll(level, r.Classes(edges)) {
			if err := r.ask(ctx, edges); err != nil {
				return err
			}
		}
	}
	if err := r.surveyIfDue(ctx); err != nil {
		return err
	}
	return r.renewBest(ctx)
}

func (r *Run) isWorthAskingAll(level int32, calls int) bool {
	m, last := r.Latency, r.lastLevel()
	wait := m.Wait(level, calls)
	switch {
	case 2*int64(calls) > r.CallsLeft(int(level)):
		return false
	case level < last:
		isStated := m.Stated[level-1] != latency.Unknown || m.IsPaid(level)
		return !isStated || wait <= max(bulkWait, bulkPerLastCall*m.Call(last), r.work)
	case r.Model.HasTime() && !r.proof.isInReach: // only a proof would need them all
		return !m.IsExpensive()
	}
	return !m.IsExpensive() || m.IsKnown() && !m.IsPaid(last) && frugalStart+wait <= r.work
}

// isGuessingDue shares the work between finding checked plans and the proof.
func (r *Run) isGuessingDue(ctx context.Context) bool {
	if r.guesses.spentAt == r.Version()+1 {
		return false
	}
	var share, credit engine.Work
	switch goal := r.Best.Objective; {
	case goal.NoClaim && r.hasCheckedPlan():
		return true
	case r.stance == exhausted || r.isOrdinary() && !goal.NoClaim:
		return false
	case !r.hasCheckedPlan():
		if goal.Anytime || goal.FirstPlan || r.IsBudgeted || r.proof.spent > fallBackAfter || r.hasUsed(ctx, fallBackTime) {
			share, credit = shareWithoutAPlan, headStart
		}
	case goal.Anytime && r.proof.isInReach:
		share = shareToImproveInReach
	case goal.Anytime:
		share, credit = shareToImprove, headStart
	case r.proof.isInReach:
	case goal.Within > 1 || r.Model.HasTime():
		share = shareToApproximate
	default:
		share = shareBesideAProof
	}
	return r.guesses.spent < credit+share*r.proof.spent/100
}

// asksOnlyWhatIsProven reports that the plans of an unfinished proof are not worth their calls. With
// time, few proofs end, and the hopeful plans of the others would take every value in turn.
func (r *Run) asksOnlyWhatIsProven() bool {
	return r.Best.Anytime || r.Model.HasTime() && r.hasCheckedPlan() && !r.proof.isInReach
}

// hasUsed reports whether a share of a time limit have passed.
func (r *Run) hasUsed(ctx context.Context, share float64) bool {
	deadline, isLimited := ctx.Deadline()
	return isLimited && time.Since(r.started).Seconds() > share*deadline.Sub(r.started).Seconds()
}
