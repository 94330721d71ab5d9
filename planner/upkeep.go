package planner

import (
	"cmp"
	"context"
	"time"

	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/planner/internal/admissible"
	"github.com/plandem-go/plandem/planner/internal/satisficing"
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
	guide *admissible.Guide
	// improved sums the budgets that the guide was given.
	improved heuristic.Work
	// revision is the ledger's when the guide last took its costs, and refitAt
	// the effort from which it may do so again.
	revision int
	refitAt  heuristic.Work

	greedy      *satisficing.Search
	greedySpent heuristic.Work

	// frugal is set while LazySP runs.
	frugal bool
	// isSwitchDue, if set, may end the running algorithm for another.
	isSwitchDue func() (bool, error)
}

var guideKinds = map[Heuristic]admissible.Kind{AutoHeuristic: admissible.Auto, HMax: admissible.HMax, LMCut: admissible.LMCut, SCP: admissible.SCP}

// prepare opens the first search.
func (r *run) prepare(ctx context.Context) error {
	if r.Heuristic == AutoHeuristic && r.savesCalls() {
		// Answers saved for edges would not survive a change of graph.
		if _, err := r.pruneOperators(ctx, 100*millisecond); err != nil {
			return err
		}
	}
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
	u.guide = admissible.New(r.task, r.space, guideKinds[r.Heuristic], r.costs.Floor, r.Threads)
	u.improved, u.revision, r.controls.Heuristic = 0, r.costs.Revision, u.guide
}

// savesCalls tells whether estimates are worth more than a fast start.
func (r *run) savesCalls() bool {
	return (r.Estimator != nil || r.Hash != nil) && (r.Latency == nil || *r.Latency > negligibleLatency)
}

// effort is what a better heuristic could have saved some of: the work of the
// search and, where that asks about every state it expands, the estimator's.
func (r *run) effort() heuristic.Work {
	if r.upkeep.frugal || !r.costs.PerEdge() {
		return r.controls.Work
	}
	return r.controls.Work + r.estimatorEffort()
}

func (r *run) checkpoint(ctx context.Context) error {
	r.announceIfDue()
	if r.upkeep.isSwitchDue != nil {
		if due, err := r.upkeep.isSwitchDue(); due || err != nil {
			return cmp.Or(err, errSwitch)
		}
	}
	if err := r.runGreedy(ctx); err != nil {
		return err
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
	if u.guide == nil || !u.guide.Improvable() || u.guide.IsExact() || budget < max(2*millisecond, min(3*u.improved/2, second+u.improved/4)) {
		return nil
	}
	u.improved += budget
	const searchPerState = 150
	estimatePerState := (r.effort() - r.controls.Work) / max(r.controls.States, 1)
	return u.guide.Improve(ctx, budget, r.controls.Sample(samples), searchPerState+estimatePerState)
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

// greedyShare is the part of the effort, in percent, that goes to finding and
// improving a plan without proof.
func (r *run) greedyShare() heuristic.Work {
	exact := r.Estimator == nil && r.Hash == nil
	switch {
	case r.Algorithm != Auto:
		return 0
	case exact && r.Within > 1:
		return 75
	case r.best.path == nil:
		return 20
	case exact:
		return 1
	}
	return 0 // every further plan would cost calls
}

func (r *run) runGreedy(ctx context.Context) error {
	u := &r.upkeep
	budget := (r.spent()+r.estimatorEffort())/100*r.greedyShare() - u.greedySpent
	if budget < 2*millisecond || u.greedy != nil && u.greedy.Exhausted() {
		return nil
	}
	if u.greedy == nil {
		u.greedy = satisficing.New(satisficing.Model{Task: r.task, Costs: admissible.NewCosts(len(r.task.Actions), r.costs.Floor, 0).Units}, 1)
	}
	u.greedySpent += budget
	labels, err := u.greedy.Run(ctx, budget)
	if labels == nil {
		return err
	}
	path, err := r.controls.Follow(labels)
	if err != nil {
		return err
	}
	if err := r.take(path); err != nil {
		return err
	}
	// A plan has a proven gap only once its own bounds are as tight as they will get.
	maxLevel := int32(len(r.costs.Calls) - r.controls.Target.SkipLevels)
	if err := r.costs.TightenPath(ctx, path, ledger.Best, maxLevel); err != nil {
		return err
	}
	return r.take(path)
}
