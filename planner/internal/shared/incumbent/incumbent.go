// Package incumbent is the only place that accepts a plan and says "optimal".
// Engines offer it plans and raise its bound.
package incumbent

import (
	"cmp"
	"errors"
	"math/big"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/planner/internal/costs/costing"
	"github.com/plandem-go/plandem/planner/internal/problem"
)

// ErrInvalidPlan marks a path that fails on the PDDL. Unless it was found on a
// relaxation, that is a fault of the planner.
var ErrInvalidPlan = errors.New("the plan that was found is invalid")

// Replayed is what running a plan on the PDDL has shown.
type Replayed struct {
	// Metric is nil if the task has none.
	Cost, Metric *big.Rat
	// Penalty is the part of Cost that is paid for optional goals, and Forgone names the preferences not met.
	Penalty *big.Rat
	Forgone []string
}

// Plan is a path that was replayed, with what was last known of its cost. It
// never changes: more knowledge makes a new one.
type Plan struct {
	Path ledger.Path
	Replayed
	Standing
	// beatsTies tells that no plan is better by the numbers before rounding.
	beatsTies bool
	// beatsUnknowns tells that none has a lesser upper bound, however the unknown steps turn out.
	beatsUnknowns bool
}

// Standing is what is known of a plan's cost.
type Standing struct {
	ledger.Interval
	// Tight plans have no estimator left to ask, and no step that is undecided.
	Tight, Checked bool
	// Undecided counts the steps that are.
	Undecided int
}

// Ceiling is the most that the plan's tightest lower bound can be.
func (s Standing) Ceiling() fixed.Cost {
	if s.Tight {
		return s.Lower
	}
	return s.Upper
}

// Incumbent holds the best plan so far and the bounds that are proven.
type Incumbent struct {
	problem.Objective
	costs *costing.Costs
	// recall takes from a cache the answers that remove steps of a path.
	recall func(ledger.Path) error
	replay func(ledger.Path) (Replayed, error)
	// onChange hears that the best plan is another, or none.
	onChange func()

	// leastTight is the tight plan with the least lower bound, which is at least L*.
	best, leastTight *Plan
	proven, searched fixed.Cost
	// uStar is U* once that is proven, and else -1.
	uStar fixed.Cost
	exact exactSums
	// hopeful is nil unless the searches avoid the undecided steps.
	hopeful *hopeful
	// retractions is the ledger's count when the searches last started afresh.
	retractions int
	// Changes counts the best plans, and Setbacks the times that a plan held here
	// got worse. A search that a plan had cut short must then be run again.
	Changes, Setbacks int
	// Reason says why the task is unsolvable, if more is known than that it is.
	Reason string
	// Safer is what is known of plans with a much better guarantee than the best.
	Safer Safer
}

// New returns an incumbent with no plan.
func New(objective problem.Objective, costs *costing.Costs, replay func(ledger.Path) (Replayed, error), onChange func()) *Incumbent {
	return &Incumbent{Objective: objective, costs: costs, recall: costs.Asker.RecallRemovals, replay: replay, onChange: onChange, uStar: -1}
}

// Plan returns the best plan by all that is known now, or nil.
func (in *Incumbent) Plan() *Plan {
	in.refresh()
	return in.best
}

// Offer considers a path from the start to a goal.
func (in *Incumbent) Offer(path ledger.Path) (err error) {
	if in.WantsGuarantee() || in.FirstPlan || in.Anytime { // these may end before a step's last level
		if err := in.recall(path); err != nil {
			return err
		}
	}
	in.refresh()
	plan := &Plan{Standing: in.standingOf(path)}
	if plan.Lower >= fixed.Infinite {
		return nil
	} else if plan.Lower > fixed.MaxPath {
		return fixed.ErrOverflow
	}
	isLeastTight := plan.Tight && plan.Lower < in.LeastTight()
	if !isLeastTight && !in.NoClaim && !in.isBetter(plan, in.best) {
		return nil
	}
	plan.Path = in.costs.Pin(path)
	if plan.Replayed, err = in.replay(path); err != nil {
		return err
	}
	if isLeastTight {
		in.leastTight = plan
	}
	if in.isBetter(plan, in.best) {
		in.replace(plan)
	}
	return nil
}

func (in *Incumbent) replace(plan *Plan) {
	in.best = plan
	in.Changes++
	in.onChange()
}

func (in *Incumbent) standingOf(path ledger.Path) Standing {
	bounds, next := in.costs.Sum(path)
	undecided := in.costs.CountUndecided(path)
	tight := next > ledger.AllLevels && undecided == 0
	return Standing{bounds, tight, tight || bounds.Upper < fixed.Infinite || in.costs.IsChecked(path), undecided}
}

// isBetter puts a checked plan before any that is not.
func (in *Incumbent) isBetter(a, b *Plan) bool {
	switch {
	case a == nil || b == nil:
		return a != nil
	case b.beatsTies:
		return false
	}
	order := cmp.Or(cmp.Compare(a.Ceiling(), b.Ceiling()), trueFirst(a.Tight, b.Tight), cmp.Compare(a.Lower, b.Lower))
	if in.WantsGuarantee() {
		order = cmp.Or(cmp.Compare(a.Upper, b.Upper), order)
	}
	if in.NoClaim {
		order = cmp.Or(trueFirst(a.Metric != nil, b.Metric != nil), order)
	}
	if in.NoClaim && a.Metric != nil && b.Metric != nil {
		byMetric := a.Metric.Cmp(b.Metric)
		if in.Maximize {
			byMetric = -byMetric
		}
		order = cmp.Or(byMetric, order)
	}
	return cmp.Or(trueFirst(a.Checked, b.Checked), order) < 0
}

func trueFirst(a, b bool) int {
	switch {
	case a == b:
		return 0
	case a:
		return -1
	}
	return 1
}

// refresh takes up what was learnt of the plans' edges since they were found.
func (in *Incumbent) refresh() {
	in.dropVoidProofs()
	before := in.best
	best, leastTight := in.renewed(in.best), in.renewed(in.leastTight)
	if leastTight != nil && !leastTight.Tight {
		leastTight = nil
	}
	if best != nil && best.Tight && (leastTight == nil || best.Lower < leastTight.Lower) {
		leastTight = best
	}
	in.best, in.leastTight = best, leastTight
	if in.isBetter(leastTight, best) {
		in.replace(leastTight)
	} else if before != nil && (best == nil || best.Checked != before.Checked) {
		in.replace(best)
	}
}

// renewed returns nil for a plan with a step that cannot be done.
func (in *Incumbent) renewed(plan *Plan) *Plan {
	if plan == nil {
		return nil
	}
	now := in.standingOf(plan.Path)
	if now == plan.Standing {
		return plan
	}
	if now.Lower >= fixed.Infinite || now.Upper > plan.Upper || now.Ceiling() > plan.Ceiling() {
		in.Setbacks++
		in.uStar = -1
	}
	if now.Lower >= fixed.Infinite {
		return nil
	}
	return &Plan{Path: plan.Path, Replayed: plan.Replayed, Standing: now}
}
