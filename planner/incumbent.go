package planner

import (
	"cmp"
	"context"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/pddl"
)

// incumbent is the best plan so far.
type incumbent struct {
	path ledger.Path
	standing
	// cost is its PDDL cost, by the replay.
	cost *big.Rat
	// plan is built on demand, and dropped when the bounds change.
	plan *Plan
	// leastTight is the least tightest lower bound of any plan seen: at least L*.
	leastTight fixed.Cost
}

func noIncumbent() incumbent { return incumbent{leastTight: fixed.Infinite} }

// standing is what is known of a plan's cost.
type standing struct {
	bounds ledger.Interval
	tight  bool
}

// ceiling is the most that the plan's tightest lower bound can be.
func (s standing) ceiling() fixed.Cost {
	if s.tight {
		return s.bounds.Lower
	}
	return s.bounds.Upper
}

func (r *run) standingOf(path ledger.Path) standing {
	bounds, next := r.costs.Sum(path)
	return standing{bounds, next > ledger.AllLevels}
}

func (r *run) isBetter(a, b standing) bool {
	order := cmp.Or(cmp.Compare(a.ceiling(), b.ceiling()), cmp.Compare(a.bounds.Lower, b.bounds.Lower))
	if order == 0 && a.tight && !b.tight {
		order = -1
	}
	if r.wantsGuarantee() {
		order = cmp.Or(cmp.Compare(a.bounds.Upper, b.bounds.Upper), order)
	}
	return order < 0
}

// refreshBest takes up what was learnt of the incumbent's edges since it was found.
func (r *run) refreshBest() {
	if r.best.path == nil {
		return
	}
	if now := r.standingOf(r.best.path); now.bounds.Lower >= fixed.Infinite {
		// The plans that it displaced must be found again.
		r.best, r.controls.Enough = noIncumbent(), 0
	} else if now != r.best.standing {
		r.best.standing, r.best.plan = now, nil
	}
}

func (r *run) takeFromSearch(path ledger.Path) error {
	path = r.unfold(path)
	if err := r.take(path); err != nil || r.Algorithm != ABeauty {
		return err
	}
	if slices.Equal(path, r.best.path) {
		r.journal.latest = r.bestPlan()
		return nil
	}
	cost, err := r.replay(path)
	if err == nil {
		r.journal.latest = r.planOf(path, cost)
	}
	return err
}

// take considers a plan, and returns errDone if the factor of --within is met.
func (r *run) take(path ledger.Path) error {
	r.refreshBest()
	now := r.standingOf(path)
	if now.bounds.Lower < fixed.Infinite && now.bounds.Lower > fixed.MaxPath {
		return fixed.ErrOverflow
	}
	if now.tight {
		r.best.leastTight = min(r.best.leastTight, now.bounds.Lower)
	}
	if now.bounds.Lower < fixed.Infinite && (r.best.path == nil || r.isBetter(now, r.best.standing)) {
		cost, err := r.replay(path)
		if err != nil {
			return err
		}
		r.best = incumbent{path: path, standing: now, cost: cost, leastTight: r.best.leastTight}
		r.announce("searching")
	}
	if r.isLazy() {
		r.controls.Enough = r.enough()
	}
	if r.Within != 0 && r.isMet() {
		return errDone
	}
	return nil
}

// enough is the lower bound at which a search for L* has nothing more to show.
func (r *run) enough() fixed.Cost {
	if r.Within != 0 && r.best.path != nil {
		return min(r.best.leastTight, fixed.NewFactor(r.Within).Divide(r.best.bounds.Upper))
	}
	return r.best.leastTight
}

// isOptimal reports whether the incumbent is proven best for what is minimized.
func (r *run) isOptimal() bool {
	switch {
	case r.best.path == nil || r.isBlurred():
		return false
	case r.Minimize == UpperBound:
		return r.best.tight && (r.uStar != nil && r.best.bounds.Upper <= *r.uStar || r.best.bounds.Upper <= r.controls.Proven)
	}
	return r.best.tight && r.best.bounds.Lower <= r.controls.Proven
}

// isBlurred reports whether rounding the PDDL's costs may have taken more than
// a millionth off the incumbent's, so that it only seems the cheapest.
func (r *run) isBlurred() bool {
	bounds := r.best.bounds
	return r.Estimator == nil && r.Hash == nil && bounds.Upper-bounds.Lower > bounds.Lower/1e6
}

// isMet reports whether the incumbent is all that was asked for.
func (r *run) isMet() bool {
	if r.refreshBest(); r.Within != 0 && r.best.path != nil {
		return r.best.bounds.Upper <= fixed.NewFactor(r.Within).Times(r.controls.Proven)
	}
	return r.isOptimal()
}

func (r *run) isSettled() bool { return r.isMet() || r.controls.Proven >= fixed.Infinite }

// replay checks a path against the lifted task and returns its PDDL cost. A
// plan that was found must be reported, so no cancellation stops this.
func (r *run) replay(path ledger.Path) (*big.Rat, error) {
	var text strings.Builder
	for _, edge := range path {
		text.WriteString(r.task.Actions[edge.Label].String() + "\n")
	}
	replayed, err := r.source.replayPlan(context.Background(), pddl.Source{Name: "plan", Data: []byte(text.String() + "; end\n")})
	if err != nil {
		return nil, fmt.Errorf("the plan that was found is invalid: %s", err.Error()) // not the user's fault, so not wrapped
	}
	for i, step := range replayed.steps {
		action := r.task.Actions[path[i].Label]
		if down, _, _ := fixed.Scale(r.task.Scale).FromRat(step.cost); len(action.Surcharges) == 0 && action.Slack == 0 && down != action.Cost {
			return nil, fmt.Errorf("%s was searched with the cost %s but costs %s", action, fixed.Scale(r.task.Scale).Format(action.Cost), decimal(step.cost))
		}
	}
	return replayed.cost, nil
}

func (r *run) bestPlan() *Plan {
	if r.refreshBest(); r.best.path != nil && r.best.plan == nil {
		r.best.plan = r.planOf(r.best.path, r.best.cost)
	}
	return r.best.plan
}
