package incumbent

import (
	"math/big"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
)

// Prove notes that no plan has a tightest lower bound below this.
func (in *Incumbent) Prove(bound fixed.Cost) {
	in.ProveAside(bound)
	in.searched = max(in.searched, bound)
}

// ProveAside is Prove for a bound that says nothing of how far the searches have got.
func (in *Incumbent) ProveAside(bound fixed.Cost) {
	in.searched = in.Searched()
	in.proven = max(in.proven, bound)
	in.dropVoidProofs()
}

// Searched is the part of Proven that the searches have shown by themselves.
func (in *Incumbent) Searched() fixed.Cost { return min(in.searched, in.Proven()) }

// ProveUnsolvable notes that there is no plan, and why.
func (in *Incumbent) ProveUnsolvable(reason string) {
	in.Reason = reason
	in.Prove(fixed.Infinite)
}

// Proven is the best lower bound on L*. It is infinite if there is no plan.
func (in *Incumbent) Proven() fixed.Cost {
	in.dropVoidProofs()
	return in.proven
}

// ProveUpper notes that a search has found no plan with a lesser upper bound than the best.
func (in *Incumbent) ProveUpper() {
	if best := in.Plan(); best != nil && best.Upper < fixed.Infinite {
		in.uStar = best.Upper
	}
}

// Retract notes that no search rests on overruled bounds any more, so proofs count again.
func (in *Incumbent) Retract() {
	in.dropVoidProofs()
	in.retractions = in.costs.Retractions
}

// dropVoidProofs acts as soon as a bound is overruled, since a plan may be
// announced or the run may end before the searches hear of it.
func (in *Incumbent) dropVoidProofs() {
	if in.retractions == in.costs.Retractions {
		return
	}
	in.proven, in.uStar = 0, -1
	if in.hopeful != nil {
		in.hopeful.proven = 0
	}
	in.reopenTies()
}

func (in *Incumbent) reopenTies() {
	if in.best != nil && in.best.beatsTies {
		in.best = &Plan{Path: in.best.Path, Replayed: in.best.Replayed, Standing: in.best.Standing}
	}
}

// LeastTight is the least tightest lower bound of any plan offered, so at least L*.
func (in *Incumbent) LeastTight() fixed.Cost {
	if in.leastTight == nil {
		return fixed.Infinite
	}
	return in.leastTight.Lower
}

// Enough is the lower bound at which a search for L* has nothing more to show.
func (in *Incumbent) Enough() fixed.Cost {
	if best := in.Plan(); in.Within != 0 && best != nil {
		return min(in.LeastTight(), fixed.NewFactor(in.Within).Divide(best.Upper))
	}
	return in.LeastTight()
}

// isLeast reports whether the best plan is proven so in the whole units that searches use.
func (in *Incumbent) isLeast() bool {
	switch best := in.Plan(); {
	case best == nil || !best.Tight || in.NoClaim:
		return false
	case in.Upper:
		return best.Upper <= max(in.uStar, in.proven)
	default:
		return best.Lower <= in.proven
	}
}

// mayLoseATie reports whether rounding may hide a better plan. None is better
// than a plan whose exact value is the proven bound.
func (in *Incumbent) mayLoseATie() bool {
	if !in.costs.Rounded {
		return false
	}
	value, upper := in.exactBounds()
	if in.Upper {
		value = upper
	}
	return value.Cmp(in.costs.Scale.Rat(in.proven)) > 0
}

// exactSums are those of a tight plan, which hold until bounds are taken back.
type exactSums struct {
	plan         *Plan
	retractions  int
	lower, upper *big.Rat
}

// exactBounds are the best plan's before rounding, and must not be changed. On a long plan they are worth keeping.
func (in *Incumbent) exactBounds() (lower, upper *big.Rat) {
	if in.exact.plan != in.best || in.exact.retractions != in.costs.Retractions || !in.best.Tight {
		lower, upper = in.costs.ExactSum(in.best.Path)
		in.exact = exactSums{in.best, in.costs.Retractions, lower, upper}
	}
	return in.exact.lower, in.exact.upper
}

// HasTies reports whether only plans that differ from the best by rounding
// stand between it and the request.
func (in *Incumbent) HasTies() bool {
	if in.IsMet() || !in.isLeast() || in.best.beatsTies || !in.mayLoseATie() {
		return false
	}
	lower, upper := in.exactBounds()
	return in.Within == 0 || in.Upper || upper != nil && lower.Cmp(upper) == 0
}

// BreakTies takes a tight path than which none is better by the exact numbers.
func (in *Incumbent) BreakTies(path ledger.Path) error {
	if in.costs.CountUndecided(path) > 0 {
		return nil
	}
	replayed, err := in.replay(path)
	if err == nil {
		in.replace(&Plan{Path: path, Replayed: replayed, Standing: in.standingOf(path), beatsTies: true})
	}
	return err
}

// IsOptimal reports whether the best plan is proven best for what is minimized,
// by the numbers as they were given.
func (in *Incumbent) IsOptimal() bool { return in.isBest() && !in.IsRestricted() }

// isBest is IsOptimal among the plans that the searches see.
func (in *Incumbent) isBest() bool {
	best := in.Plan()
	if best == nil || in.mayLoseToUnknowns(best) {
		return false
	}
	return best.beatsTies || in.isLeast() && !in.mayLoseATie()
}

// Bound is Proven as a number, and L* itself once that is known. It is nil if there is no plan.
func (in *Incumbent) Bound() *big.Rat {
	in.dropVoidProofs()
	switch {
	case in.NoClaim && (in.proven < fixed.Infinite || in.IsRestricted()):
		return new(big.Rat)
	case in.IsRestricted():
		return in.costs.Scale.Rat(in.hopeful.proven)
	case !in.Upper && in.costs.Rounded && in.IsOptimal():
		lower, _ := in.exactBounds()
		return new(big.Rat).Set(lower)
	}
	return in.costs.Scale.Rat(in.proven)
}

// IsMet reports whether the best plan is all that was asked for.
func (in *Incumbent) IsMet() bool {
	switch best := in.Plan(); {
	case best == nil || !best.Checked:
		return false
	case in.FirstPlan:
		return true
	case in.NoClaim:
		return in.LeastTight() <= in.proven
	case in.Within == 0:
		return in.isBest()
	case in.OwnWithin != 0 && in.isWithinOwnFactor(best):
		return true
	case best.beatsTies && !in.Upper:
		lower, upper := in.costs.ExactSum(best.Path)
		return upper != nil && upper.Cmp(lower.Mul(lower, fixed.Decimal(in.Within))) <= 0
	default:
		return best.Upper <= fixed.NewFactor(in.Within).Times(in.proven)
	}
}

// isWithinOwnFactor judges the costs without their Offset. Where they are
// negative, no plan may gain more than the factor times what this one does.
func (in *Incumbent) isWithinOwnFactor(plan *Plan) bool {
	if plan.Upper >= fixed.Infinite || in.proven >= fixed.Infinite {
		return false
	}
	upper := new(big.Rat).Sub(in.costs.Scale.Rat(plan.Upper), in.Offset)
	bound := new(big.Rat).Sub(in.costs.Scale.Rat(in.proven), in.Offset)
	if factor := fixed.Decimal(in.OwnWithin); upper.Sign() < 0 {
		upper.Mul(upper, factor)
	} else {
		bound.Mul(bound, factor)
	}
	return upper.Cmp(bound) <= 0
}

// IsMetAtALimit is IsMet for a run that cannot go on.
func (in *Incumbent) IsMetAtALimit() bool {
	return in.IsMet() || in.Anytime && in.Within == 0 && in.best != nil && in.best.Checked
}

// IsSettled reports whether no search can add anything.
func (in *Incumbent) IsSettled() bool { return in.IsMet() || in.proven >= fixed.Infinite }
