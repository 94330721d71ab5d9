package bounds

import (
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/grounding/internal/algebra"
	"github.com/plandem-go/plandem/grounding/internal/propositional"
)

const (
	// narrowingRounds is how often each constraint may pass on what the others found.
	narrowingRounds = 2
	// maxCancellations bounds the terms by which one constraint is tried against an expression.
	maxCancellations = 3
	// maxNarrowed keeps the work for a condition linear in its size.
	maxNarrowed = 256
	// fewTerms is the room of the lists that mostly stay on the stack.
	fewTerms = 8
)

// region encloses the states, within the fluents' ranges, where some conditions hold.
type region struct {
	*analysis
	// narrowed has the fluents of which more is known here, the latest last.
	narrowed []narrowing
	holding  []*constraint
}

type narrowing struct {
	fluent int32
	values algebra.Interval
}

// where returns nil if it finds that the conditions cannot hold together. The region lasts until the next call.
func (a *analysis) where(conditions ...[]literal) *region {
	r := &a.region
	*r = region{analysis: a, narrowed: r.narrowed[:0], holding: r.holding[:0]}
	for _, condition := range conditions {
		for _, l := range condition {
			if atom := &a.task.Atoms[l.Atom()]; atom.Predicate == propositional.Compared && !l.Negated() {
				r.holding = append(r.holding, &a.constraints[atom.Args[0]])
			}
		}
	}
	for range min(narrowingRounds, len(r.holding)) {
		for _, c := range r.holding {
			if !r.assume(c) {
				return nil
			}
		}
	}
	if slices.ContainsFunc(r.holding, func(c *constraint) bool { return c.strict && r.rangeOf(c.value).Upper.Sign() <= 0 }) {
		return nil
	}
	return r
}

// assume reports whether the constraint can hold.
func (r *region) assume(c *constraint) bool {
	if c.isThreshold {
		return r.restrict(c.narrowing)
	}
	return r.isDefined(c.value) && r.narrow(c.value)
}

// atLeast has the values of a fluent that make its term reach a bound.
func (a *analysis) atLeast(term fdr.Term, least algebra.Bound) narrowing {
	values := algebra.Interval{Lower: least, Upper: algebra.Top}.Scaled(algebra.Over(algebra.One, term.Coefficient))
	return narrowing{term.Fluent, values.Rounded(a.task.Fluents[term.Fluent].Unit)}
}

// restrict reports whether the fluent has a value left.
func (r *region) restrict(n narrowing) bool {
	r.poll.Step(4)
	old := r.fluent(n.fluent)
	values := old.Meet(n.values)
	if values != old && len(r.narrowed) < maxNarrowed {
		r.narrowed = append(r.narrowed, narrowing{n.fluent, values})
	}
	return !values.IsEmpty()
}

func (r *region) fluent(fluent int32) algebra.Interval {
	for i := len(r.narrowed) - 1; i >= 0; i-- {
		if r.narrowed[i].fluent == fluent {
			return r.narrowed[i].values
		}
	}
	return r.task.Fluents[fluent].Range
}

// isDefined reports whether every fluent of the expression ever has a value. No other may be measured.
func (r *region) isDefined(e *fdr.Expression) bool {
	for _, fluent := range algebra.Reads(make([]int32, 0, fewTerms), e) {
		if f := &r.task.Fluents[fluent]; f.Init == nil && f.Range.IsEmpty() {
			return false
		}
	}
	return true
}

// narrow gives each term the least that it must be for the others to make up the rest, and reports whether they can.
func (r *region) narrow(constraint *fdr.Expression) bool {
	r.poll.Step(16 * (1 + len(constraint.Terms)))
	// after[i] is the most that the terms from i on and the rest of the expression give.
	terms := constraint.Terms
	bounds := append(make([]algebra.Bound, 0, fewTerms), make([]algebra.Bound, 2*len(terms)+1)...)
	most, after := bounds[:len(terms)], bounds[len(terms):]
	after[len(terms)] = r.products(constraint).Upper.Plus(algebra.At(constraint.Constant))
	for i := len(terms) - 1; i >= 0; i-- {
		most[i] = r.fluent(terms[i].Fluent).Scaled(terms[i].Coefficient).Upper
		after[i] = after[i+1].Plus(most[i])
	}
	if after[0].Sign() < 0 {
		return false
	}
	before := algebra.Bound{}
	for i, term := range terms {
		if others := before.Plus(after[i+1]); others.IsFinite() && !r.restrict(r.atLeast(term, others.Neg())) {
			return false
		}
		before = before.Plus(most[i])
	}
	return true
}

// rangeOf encloses an expression's values. Adding a multiple of a constraint
// bounds it too, and better where that cancels a term.
func (r *region) rangeOf(e *fdr.Expression) algebra.Interval {
	linear := &fdr.Expression{Constant: e.Constant, Terms: e.Terms}
	values := r.linear(linear)
	for _, c := range r.holding {
		constraint := c.value
		if c.isThreshold || len(constraint.Products) > 0 {
			continue
		}
		tried := 0
		for _, term := range constraint.Terms {
			own := algebra.Coefficient(e, term.Fluent)
			if own.Sign() == 0 || tried == maxCancellations {
				continue
			}
			tried++
			multiple := algebra.Over(own, term.Coefficient)
			rest := r.linear(algebra.Difference(linear, algebra.Scaled(constraint, multiple)))
			// Bounds that would cross prove only that the region is empty, so any will do.
			if multiple.Sign() > 0 {
				values.Lower = algebra.Min(algebra.Max(values.Lower, rest.Lower), values.Upper)
			} else {
				values.Upper = algebra.Max(algebra.Min(values.Upper, rest.Upper), values.Lower)
			}
		}
	}
	return values.Plus(r.products(e))
}

func (r *region) linear(e *fdr.Expression) algebra.Interval {
	r.poll.Step(8 * (1 + len(e.Terms)))
	values := algebra.Point(e.Constant)
	for _, term := range e.Terms {
		values = values.Plus(r.fluent(term.Fluent).Scaled(term.Coefficient))
	}
	return values
}

func (r *region) products(e *fdr.Expression) algebra.Interval {
	sum := algebra.Interval{}
	for _, product := range e.Products {
		left, right := r.rangeOf(product.Left), r.rangeOf(product.Right)
		if product.Divides {
			right = right.Inverse()
		}
		values := left.Times(right)
		if ratio := ratioOf(product.Left, product.Right); ratio != nil {
			values = values.Meet(algebra.Interval{Lower: algebra.Bound{}, Upper: algebra.Top}.Scaled(ratio))
		}
		if !values.IsEmpty() {
			sum = sum.Plus(values)
		}
	}
	return sum
}

// ratioOf returns a over b if that is a number, as it is in a square, and otherwise nil.
func ratioOf(a, b *fdr.Expression) *big.Rat {
	if len(a.Terms) == 0 || len(a.Terms) != len(b.Terms) {
		return nil
	}
	ratio := algebra.Over(a.Terms[0].Coefficient, b.Terms[0].Coefficient)
	if !algebra.Equal(a, algebra.Scaled(b, ratio)) {
		return nil
	}
	return ratio
}
