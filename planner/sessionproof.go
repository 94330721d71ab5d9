package planner

import (
	"math"
	"math/big"
	"strings"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/pddl/ast"
	"github.com/plandem-go/plandem/planner/internal/replan"
)

// proof is what a session knows of every plan from its present state. The zero value knows nothing.
type proof struct {
	// No plan's tightest lower bound is below lower, nor its upper bound below upper. Either may be nil.
	lower, upper *big.Rat
	// epsilon is the option under which that was shown.
	epsilon float64
}

// less is the proof after steps with these tightest bounds, which are nil if they are
// not known. It holds because those steps and any plan after them were a plan before.
func (p proof) less(lower, upper *big.Rat) proof {
	subtract := func(bound, cost *big.Rat) *big.Rat {
		if bound == nil || cost == nil {
			return nil
		}
		return new(big.Rat).Sub(bound, cost)
	}
	return proof{subtract(p.lower, lower), subtract(p.upper, upper), p.epsilon}
}

// exactBounds adds up a plan's steps as decimals, so that the parts of a plan add up to the whole. Nil is infinite.
func exactBounds(plan *Plan) (lower, upper *big.Rat) {
	if plan.Schedule != nil {
		return fixed.Decimal(plan.Lower), fixed.Decimal(plan.Upper)
	}
	add := func(sum *big.Rat, x float64) *big.Rat {
		if sum == nil || math.IsInf(x, 0) {
			return nil
		}
		return sum.Add(sum, fixed.Decimal(x))
	}
	lower, upper = fixed.Decimal(plan.Penalty), fixed.Decimal(plan.Penalty)
	for _, step := range plan.Steps {
		lower, upper = add(lower, step.Lower), add(upper, step.Upper)
	}
	if plan.Values == nil {
		return lower, upper
	}
	// Steps that read one value may be known better together than alone.
	if fixed.ToFloat(lower) != plan.Lower {
		lower = fixed.Decimal(plan.Lower)
	}
	if fixed.ToFloat(upper) != plan.Upper {
		upper = fixed.Decimal(plan.Upper)
	}
	return lower, upper
}

// roundedDown leaves a short decimal as it is. A longer one may have been rounded up on its way through a float.
func roundedDown(bound *big.Rat) *big.Rat {
	const trustedDigits, margin = 13, 1e-12
	if bound == nil {
		return nil
	}
	places, _ := bound.FloatPrec()
	if digits := strings.Trim(strings.Replace(bound.FloatString(places), ".", "", 1), "-0"); len(digits) <= trustedDigits {
		return bound
	}
	value := fixed.ToFloat(bound)
	return fixed.Decimal(value - margin*max(math.Abs(value), 1))
}

// proofOf reads a result.
func proofOf(result *Result, options Options) proof {
	p := proof{lower: fixed.Decimal(result.ProvenBound), epsilon: options.Epsilon}
	if !result.Optimal {
		return p
	}
	lower, upper := exactBounds(result.Plan)
	if options.Minimize == UpperBound {
		p.upper = upper
	} else {
		p.lower = lower
	}
	return p
}

// showsOptimal takes a checked plan with its tightest bounds.
func (p proof) showsOptimal(plan *Plan, minimized Objective) bool {
	lower, upper := exactBounds(plan)
	isAtMost := func(x, bound *big.Rat) bool { return x != nil && bound != nil && x.Cmp(bound) <= 0 }
	if minimized == UpperBound {
		return isAtMost(upper, p.upper) || isAtMost(upper, p.lower)
	}
	return isAtMost(lower, p.lower)
}

// proofAfter takes steps without time, as they were priced in the session's state. Their Plan may be nil.
func (s *Session) proofAfter(done priced) proof {
	if done.Plan == nil || !done.Checked {
		return proof{}
	}
	for _, values := range done.Values {
		for name, bounds := range values {
			if bounds.Lower != bounds.Upper && !replan.OnlyRaisesCosts(s.task.lifted, name) {
				return proof{}
			}
		}
	}
	lower, upper := exactBounds(done.Plan)
	if !done.isTight { // the tightest lower bound may be as high
		lower = upper
	}
	return s.proof.less(lower, upper)
}

// keepsProof reports whether a change leaves no plan cheaper, by the PDDL and by the answers.
func (s *Session) keepsProof(before, next *ast.Task, difference replan.Difference) bool {
	if s.proof.lower == nil || before.InitialCost.Cmp(next.InitialCost) != 0 {
		return false
	}
	hasEstimator := s.options.Estimator != nil || s.options.Hash != nil
	subjects, isHarder := replan.Harder(before, difference, hasEstimator)
	for _, subject := range subjects {
		if s.answers != nil && (s.isEstimated(subject.Name) || s.answers.MayRestOn(subject.Name, subject.IsStatic)) {
			return false
		}
	}
	return isHarder
}

// adoptBound gives the incumbent what a session has proven before the run.
func (r *run) adoptBound() {
	if r.source.provenBefore == nil || r.source.noOptimum() != nil {
		return
	}
	bound := new(big.Rat).Add(r.source.provenBefore, r.source.offset())
	if bound.Sign() <= 0 {
		return
	}
	if units, _, err := r.portfolio.Costs.Scale.FromRat(bound); err == nil {
		r.portfolio.Best.Prove(units)
	}
}
