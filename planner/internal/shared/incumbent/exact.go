package incumbent

import (
	"cmp"
	"errors"
	"math/big"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/planner/internal/problem"
)

// Worth is what a replay on bounded values has shown of a plan. Unlike a Standing, it is no sum over edges.
type Worth struct {
	// Lower and Upper enclose its cost. Metric is its worst. Each is nil if unknown.
	Lower, Upper, Metric *big.Rat
	// Checked plans are valid for every value within the bounds. Tight ones have no question left.
	Checked, Tight bool
}

// Standing lets a plan that embeds its Worth be offered.
func (w Worth) Standing() Worth { return w }

// Ceiling is the most that the plan's tightest lower bound can be, or nil.
func (w Worth) Ceiling() *big.Rat {
	if w.Tight && w.Lower != nil {
		return w.Lower
	}
	return w.Upper
}

// Exact is the incumbent of a run that solves one task after another, so that its plans are no
// paths of one graph. Its numbers are exact, and may be negative.
type Exact[Plan interface{ Standing() Worth }] struct {
	problem.Objective
	best    Plan
	hasPlan bool
	// proven bounds the cost of every plan for every value within the answers, and
	// provenUpper the upper bound of every checked plan. Each is nil until there is one.
	proven, provenUpper *big.Rat
	isUnsolvable        bool
	// HasExceptions tells that a valid plan may break the rules of the proof, as a schedule may, and so be below its bound.
	HasExceptions bool
	// OnChange hears that the best plan is another, or none.
	OnChange func()
}

// Plan returns the best one, if there is any.
func (in *Exact[Plan]) Plan() (_ Plan, exists bool) { return in.best, in.hasPlan }

// Offer considers a plan, and reports whether it is now the best.
func (in *Exact[Plan]) Offer(plan Plan) bool {
	if in.hasPlan && !in.isBetter(plan.Standing(), in.best.Standing()) {
		return false
	}
	in.Renew(plan, true)
	return true
}

// Renew replaces the best plan by what new answers have left of it.
func (in *Exact[Plan]) Renew(plan Plan, exists bool) {
	in.best, in.hasPlan = plan, exists
	in.OnChange()
}

// lessFirst puts nil last.
func lessFirst(a, b *big.Rat) int {
	if a == nil || b == nil {
		return trueFirst(a != nil, b != nil)
	}
	return a.Cmp(b)
}

func (in *Exact[Plan]) isBetter(a, b Worth) bool {
	return cmp.Or(
		trueFirst(a.Checked, b.Checked), lessFirst(in.Score(a), in.Score(b)), lessFirst(a.Ceiling(), b.Ceiling()),
		trueFirst(a.Tight, b.Tight), lessFirst(a.Lower, b.Lower), lessFirst(a.Upper, b.Upper),
	) < 0
}

// Score is what plans are to have least of, or nil if that is unknown.
func (in *Exact[Plan]) Score(w Worth) *big.Rat {
	switch {
	case in.NoClaim && in.Maximize && w.Metric != nil:
		return new(big.Rat).Neg(w.Metric)
	case in.NoClaim:
		return w.Metric
	case in.WantsGuarantee():
		return w.Upper
	}
	return w.Ceiling()
}

func (in *Exact[Plan]) checked() (_ Worth, exists bool) {
	if !in.hasPlan || !in.best.Standing().Checked {
		return Worth{}, false
	}
	return in.best.Standing(), true
}

// ToBeat is the Score of the best checked plan, or nil.
func (in *Exact[Plan]) ToBeat() *big.Rat {
	best, _ := in.checked()
	return in.Score(best)
}

// Enough is the bound that meets the request, or nil.
func (in *Exact[Plan]) Enough() *big.Rat {
	score := in.ToBeat()
	if score == nil || in.Within == 0 {
		return score
	}
	if score.Sign() < 0 { // no plan may gain more than the factor times as much
		return new(big.Rat).Mul(score, fixed.Decimal(in.Within))
	}
	return new(big.Rat).Quo(score, fixed.Decimal(in.Within))
}

// Prove notes that no plan costs less for any values within the answers.
func (in *Exact[Plan]) Prove(bound *big.Rat) { in.proven = greater(in.proven, bound) }

// ProveUpper notes that no checked plan has a lesser upper bound.
func (in *Exact[Plan]) ProveUpper(bound *big.Rat) { in.provenUpper = greater(in.provenUpper, bound) }

// ProveUnsolvable notes that no values within the answers allow a plan.
func (in *Exact[Plan]) ProveUnsolvable() { in.isUnsolvable = true }

func greater(a, b *big.Rat) *big.Rat {
	if a == nil || b != nil && b.Cmp(a) > 0 {
		return b
	}
	return a
}

// Retract drops the proofs, since an answer was overruled.
func (in *Exact[Plan]) Retract() { in.proven, in.provenUpper, in.isUnsolvable = nil, nil, false }

// IsUnsolvable reports whether there is no plan.
func (in *Exact[Plan]) IsUnsolvable() bool {
	_, exists := in.checked()
	return in.isUnsolvable && !exists
}

// Bound is the best that is proven, or nil.
func (in *Exact[Plan]) Bound() *big.Rat {
	if best, _ := in.checked(); in.proven != nil && best.Tight && best.Lower != nil && best.Lower.Cmp(in.proven) < 0 {
		return best.Lower
	}
	return in.proven
}

// ErrRefuted reports a proof that a checked plan contradicts.
var ErrRefuted = errors.New("a checked plan costs less than was proven possible")

// Verify returns ErrRefuted, and drops the proofs, if they rule out the best plan.
func (in *Exact[Plan]) Verify() error {
	best, exists := in.checked()
	if !exists || in.HasExceptions || !in.isUnsolvable && (in.proven == nil || lessFirst(best.Upper, in.proven) >= 0) {
		return nil
	}
	in.Retract()
	return ErrRefuted
}

// reaches reports whether a bound is at least a number, where both are known.
func reaches(bound, number *big.Rat) bool {
	return bound != nil && number != nil && bound.Cmp(number) >= 0
}

// IsOptimal reports whether the best plan is proven best for what is minimized.
func (in *Exact[Plan]) IsOptimal() bool {
	switch best, exists := in.checked(); {
	case !exists || !best.Tight || in.NoClaim:
		return false
	case in.Upper:
		return reaches(greater(in.proven, in.provenUpper), best.Upper)
	default:
		return reaches(in.proven, best.Lower)
	}
}

// IsMet reports whether the best plan is all that was asked for.
func (in *Exact[Plan]) IsMet() bool {
	switch _, exists := in.checked(); {
	case !exists:
		return false
	case in.FirstPlan:
		return true
	case in.Within != 0:
		return reaches(in.proven, in.Enough())
	}
	return in.IsOptimal()
}

// IsMetAtALimit is IsMet for a run that cannot go on.
func (in *Exact[Plan]) IsMetAtALimit() bool {
	_, exists := in.checked()
	return in.IsMet() || in.Anytime && in.Within == 0 && exists
}

// IsSettled reports whether no search can add anything.
func (in *Exact[Plan]) IsSettled() bool { return in.IsMet() || in.isUnsolvable }
