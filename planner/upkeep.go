package planner

import (
	"cmp"
	"context"
	"time"

	"github.com/plandem-go/plandem/internal/guidance"
	"github.com/plandem-go/plandem/internal/heuristic"
)

// Budgets are in heuristic.Work, which is about a nanosecond a unit.
const (
	millisecond = heuristic.Work(time.Millisecond)
	second      = heuristic.Work(time.Second)
)

// upkeep is the work done beside a search: on its heuristic, and on a quick
// plan to fall back on. Each gets a share of the effort spent so far, so an
// easy task ends before either has cost much.
type upkeep struct {
	guide *guidance.Guide
	// improved sums the budgets that the guide was given.
	improved heuristic.Work
	// revision is the ledger's when the guide last took its costs, and refitAt
	// the effort from which it may do so again.
	revision int
	refitAt  heuristic.Work

	// isSwitchDue, if set, may end the running algorithm for another.
	isSwitchDue func() (bool, error)
}

var guideKinds = map[Heuristic]guidance.Kind{AutoHeuristic: guidance.Auto, HMax: guidance.HMax, LMCut: guidance.LMCut, SCP: guidance.SCP}

// prepare opens the first search.
func (r *run) prepare(ctx context.Context) error {
	r.reopen()
	if r.Heuristic == Blind {
		return nil
	}
	if err := r.costs.ReadFloors(ctx); err != nil {
		return err
	}
	r.newGuide()
	return r.improveGuide(ctx)
}

func (r *run) newGuide() {
	u := &r.upkeep
	u.guide = guidance.New(r.task, r.space, guideKinds[r.Heuristic], r.costs.Floor, r.Threads)
	u.improved, u.revision, r.controls.Guide = 0, r.costs.Revision, u.guide
}

// savesCalls tells whether estimates are worth more than a fast start.
func (r *run) savesCalls() bool {
	return (r.Estimator != nil || r.Hash != nil) && (r.Latency == nil || *r.Latency > negligibleLatency)
}

// effort is the work of the search plus what the estimator has taken.
func (r *run) effort() heuristic.Work { return r.controls.Work + r.estimatorEffort() }

func (r *run) checkpoint(ctx context.Context) error {
	r.announceIfDue()
	if r.upkeep.isSwitchDue != nil {
		if due, err := r.upkeep.isSwitchDue(); due || err != nil {
			return cmp.Or(err, errSwitch)
		}
	}
	if err := r.refitGuide(ctx); err != nil {
		return err
	}
	return r.improveGuide(ctx)
}

// setUpAllowance is the total that the heuristic may have had after so much
// effort. Its returns diminish, so its share falls as a run gets long.
func (r *run) setUpAllowance() heuristic.Work {
	allowance := min(r.effort(), 3*second+r.effort()/6)
	if r.savesCalls() || r.Heuristic == SCP {
		allowance += 4 * millisecond
	}
	return allowance
}

func (r *run) improveGuide(ctx context.Context) error {
	const samples = 64
	u := &r.upkeep
	budget := r.setUpAllowance() - u.improved
	// Each improvement means evaluating the open states again, so they are few and large.
	if u.guide == nil || !u.guide.Improvable() || budget < max(2*millisecond, min(3*u.improved/2, second+u.improved/4)) {
		return nil
	}
	u.improved += budget
	const searchPerState = 150
	return u.guide.Improve(ctx, budget, r.controls.Sample(samples), searchPerState+r.estimatorEffort()/max(r.controls.States, 1))
}

// refitGuide feeds refined per-action bounds to the heuristic, taking at most
// about as long as the search does.
func (r *run) refitGuide(ctx context.Context) error {
	u := &r.upkeep
	if u.guide == nil || u.revision == r.costs.Revision || r.effort() < u.refitAt {
		return nil
	}
	before := u.guide.Spent
	err := u.guide.Refit(ctx, r.costs.Floor)
	u.revision, u.refitAt = r.costs.Revision, r.effort()+max(u.guide.Spent-before, r.controls.Work/8)
	return err
}
