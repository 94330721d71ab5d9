package finder

import (
	"context"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/internal/ledger/cover"
	"github.com/plandem-go/plandem/planner/internal/satisficing"
	"github.com/plandem-go/plandem/planner/internal/shared/engine"
)

// caution is the finder's way out when answers rule out plan after plan.
type caution struct {
	walker *satisficing.Walker
	// dueAt is the finder's work from which the next walk may start.
	dueAt engine.Work
}

const (
	// firstWalkAfter is the work in which whole plans usually get past their checks.
	firstWalkAfter = 2 * engine.Second
	// With fewer actions, planning again is cheaper than the calls that a walk would waste.
	leastActionsToWalk = 20_000
	// With this many, one repair takes longer than a walk, which then comes first.
	actionsToWalkAtOnce = 250_000
)

// isWalkDue is false under a budget, since a walk takes many calls, one after another.
func (f *Finder) isWalkDue(ctx context.Context) bool {
	dueAt := f.caution.dueAt
	if len(f.Task.Actions) < actionsToWalkAtOnce {
		dueAt = max(dueAt, firstWalkAfter)
	}
	if len(f.Task.Actions) < leastActionsToWalk || f.work() < dueAt || f.hasCheckedPlan() || f.Costs.NeedsIDs() {
		return false
	}
	isBudgeted := slices.ContainsFunc(f.account.budget, func(calls int64) bool { return calls != ledger.Unlimited })
	return !isBudgeted && f.isPressed(ctx) && f.removals() > 0
}

// walkIfDue has each step checked as it is made.
func (f *Finder) walkIfDue(ctx context.Context) error {
	c := &f.caution
	if !f.isWalkDue(ctx) {
		return nil
	}
	var before engine.Work
	if c.walker == nil {
		model := f.price(f.Task)
		model.Space = f.Space
		c.walker = satisficing.NewWalker(model)
	} else {
		before = c.walker.Work()
	}
	check := func(vertex []uint64, action int32) (bool, error) { return f.checkStep(ctx, vertex, action) }
	actions, err := c.walker.Run(ctx, satisficing.Checker{Check: check, Obstacles: f.obstacles})
	f.overhead += c.walker.Work() - before
	c.dueAt = 2 * f.work()
	if actions == nil {
		return err
	}
	path, err := f.Follow(f.Space, actions)
	if err != nil {
		return err
	}
	return f.Best.Offer(f.Costs.Pin(path))
}

// obstacles reads from the ledger what is known to block an action.
func (f *Finder) obstacles(action int32, passes func(cover.Test) bool) (reasons []cover.Test, blocked bool) {
	fails := func(test cover.Test) bool { return !passes(test) }
	for _, rule := range f.Costs.RulesOf(action) {
		if rule.Lower >= fixed.Infinite && len(rule.When.Ranges) == 0 && !slices.ContainsFunc(rule.When.Tests, fails) {
			return rule.When.Tests, true
		}
	}
	return nil, f.Costs.Floor(action) >= fixed.Infinite
}

// checkStep asks until it is known whether a step is feasible.
func (f *Finder) checkStep(ctx context.Context, vertex []uint64, action int32) (feasible bool, err error) {
	for edge := f.Costs.EdgeAt(vertex, action); err == nil; err = f.Asker.Refine(ctx, []ledger.Edge{edge}, ledger.Next) {
		known := f.Costs.Known(edge)
		if known.IsChecked() || known.Undecided {
			return known.IsUsable(), ctx.Err()
		}
		f.account.paid += f.Latency.Wait(known.Next, 1) + 1
	}
	return false, err
}
