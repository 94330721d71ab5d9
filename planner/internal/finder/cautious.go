package finder

import (
	"context"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/internal/ledger/cover"
	"github.com/plandem-go/plandem/planner/internal/cautious"
	"github.com/plandem-go/plandem/planner/internal/shared/engine"
)

// caution is the finder's way out when answers rule out plan after plan.
type caution struct {
	walker *cautious.Walker
	// dueAt is the finder's work from which the next walk may start.
	dueAt engine.Work
}

const (
	// firstWalkAfter is the work in which whole plans usually get past their checks.
	firstWalkAfter = 2 * engine.Second
	// With fewer actions, planning again is cheaper than the calls that a walk would waste.
	leastActionsToWalk = 20_000
)

// walkIfDue has each step checked as it is made. That takes many calls, one
// after another, so a budget rules it out.
func (f *Finder) walkIfDue(ctx context.Context) error {
	c := &f.caution
	if len(f.Task.Actions) < leastActionsToWalk || f.work() < max(c.dueAt, firstWalkAfter) || f.hasCheckedPlan() || !f.isPressed(ctx) || f.removals() == 0 ||
		slices.ContainsFunc(f.account.budget, func(calls int64) bool { return calls != ledger.Unlimited }) || !cautious.Supports(f.Task) {
		return nil
	}
	if c.walker == nil {
		c.walker = cautious.New(f.Task, &askedWorld{Finder: f, ctx: ctx, vertex: f.Space.Start()})
	}
	actions, err := c.walker.Run()
	f.overhead, c.walker.Work = f.overhead+c.walker.Work, 0
	if c.dueAt = 2 * f.work(); actions == nil {
		return err
	}
	path, err := f.Follow(f.Space, actions)
	if err != nil {
		return err
	}
	return f.Best.Offer(f.Costs.Pin(path))
}

// askedWorld is a cautious.World that the ledger answers.
type askedWorld struct {
	*Finder
	ctx    context.Context
	vertex []uint64
}

func (w *askedWorld) Recall(state []int32, action int32) (reasons []cover.Test, blocked bool) {
	for _, rule := range w.Costs.RulesOf(action) {
		if rule.Lower >= fixed.Infinite && len(rule.When.Ranges) == 0 && rule.When.Holds(cover.State{Values: state}) {
			return rule.When.Tests, true
		}
	}
	return nil, w.Costs.Floor(action) >= fixed.Infinite
}

func (w *askedWorld) Check(state []int32, action int32) (feasible bool, err error) {
	w.Space.Pack(state, w.vertex)
	for edge := w.Costs.EdgeAt(w.vertex, action); err == nil; err = w.Asker.Refine(w.ctx, []ledger.Edge{edge}, ledger.Next) {
		known := w.Costs.Known(edge)
		if known.IsChecked() {
			return known.Lower < fixed.Infinite, w.ctx.Err()
		}
		w.account.paid += w.Latency.Wait(known.Next, 1) + 1
	}
	return false, err
}
