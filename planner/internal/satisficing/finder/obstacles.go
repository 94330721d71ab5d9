package finder

import (
	"context"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/planner/internal/costs/conditional"
	"github.com/plandem-go/plandem/planner/internal/shared/engine"
)

// obstacleSurvey asks about all actions of the kinds that have proved infeasible
// somewhere. Until those are known, each better plan is likely to break at its
// check, and the improver has to start again.
type obstacleSurvey struct {
	// dueAt is the finder's work from which the next one may start.
	dueAt engine.Work
}

const (
	// leastScouting is the work that the look for open cases gets in a young run.
	leastScouting = 100 * engine.Millisecond
	// The look is repeated each time that the finder's work has grown by one part in surveyGapDivisor.
	surveyGapDivisor = 2
	// It is always worth surveyPerChecks times what checks have cost so far, since it spares their like.
	surveyPerChecks = 2
)

// surveyObstaclesIfDue serves a run that is after better plans, where waits have room.
func (f *Finder) surveyObstaclesIfDue(ctx context.Context) error {
	last := f.LastLevel()
	if !f.Latency.CountsWaits() || f.work() < f.survey.dueAt || f.Best.FirstPlan || !f.hasCheckedPlan() || !f.isPressed(ctx) || f.removals() == 0 {
		return nil
	}
	f.survey.dueAt = f.work() + f.work()/surveyGapDivisor + leastScouting
	isRisky := f.riskyActions()
	if open := f.countUnasked(isRisky); open == 0 || !f.affordsSurvey(ctx, open) {
		return nil
	}
	edges, spent := conditional.NewCases(f.Task, f.Costs.Book).OpenEdges(ctx, f.Space, isRisky, max(f.work(), leastScouting))
	f.overhead += spent
	edges = slices.DeleteFunc(edges, func(edge ledger.Edge) bool { return f.Costs.Known(edge).Next != last })
	if !f.affordsSurvey(ctx, len(edges)) {
		return nil
	}
	before := f.account.paid
	err := f.pay(ctx, last, edges)
	f.account.groundwork += f.account.paid - before
	return err
}

func (f *Finder) affordsSurvey(ctx context.Context, calls int) bool {
	return f.SkipLevels == 0 && f.Latency.Wait(f.LastLevel(), calls) <= surveyPerChecks*f.account.paid || f.affords(ctx, f.LastLevel(), calls)
}

// riskyActions tells those with the name of one that an answer has ruled out somewhere.
func (f *Finder) riskyActions() func(label int32) bool {
	isRisky := map[string]bool{}
	for _, rule := range f.Costs.Rules() {
		if rule.Lower >= fixed.Infinite {
			isRisky[f.Task.Actions[rule.Label].Name] = true
		}
	}
	return func(label int32) bool { return isRisky[f.Task.Actions[label].Name] }
}

// countUnasked counts the classes of wanted actions about which no answer has a "given".
func (f *Finder) countUnasked(wanted func(label int32) bool) int {
	return f.Costs.Classes(slices.DeleteFunc(f.Costs.Unfinished(), func(edge ledger.Edge) bool {
		return !wanted(edge.Label) || !f.Costs.IsUniform(edge.Label)
	}))
}
