package linear

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
)

// Within these limits no sum below can overflow. What exceeds them counts as unknown.
const (
	// MaxCount bounds the size of a count.
	MaxCount = 1 << 33
	// maxWeight bounds the sum of the sizes of a form's coefficients.
	maxWeight   = 1 << 26
	maxConstant = 1 << 35
	// Unbounded, or its negative, is the end of a Range that has none.
	Unbounded = 1 << 61
)

// Range is the whole numbers from Least to Most.
type Range struct{ Least, Most int64 }

var everything = Range{-Unbounded, Unbounded}

// Toward is the end of the range on the side of the sign, times the sign.
func (r Range) Toward(sign int64) int64 {
	if sign > 0 {
		return r.Most
	}
	return -r.Least
}

// IsFinite reports whether the range has both ends.
func (r Range) IsFinite() bool { return r.Least > -Unbounded && r.Most < Unbounded }

func (r Range) plus(other Range) Range {
	return Range{-addUp(-r.Least, -other.Least), addUp(r.Most, other.Most)}
}

// addUp adds two upper bounds.
func addUp(a, b int64) int64 {
	if a >= Unbounded || b >= Unbounded {
		return Unbounded
	}
	return max(min(a+b, Unbounded), 1-Unbounded)
}

// Term is a fluent's count times a coefficient.
type Term struct {
	Fluent      int32
	Coefficient int64
}

// Form is Constant plus Terms, which are sorted by fluent.
type Form struct {
	Terms    []Term
	Constant int64
}

// Sum adds up terms for counts within MaxCount.
func Sum(terms []Term, counts []int64) (sum int64) {
	for _, term := range terms {
		sum += term.Coefficient * counts[term.Fluent]
	}
	return sum
}

// over returns the values that the form can take in a box.
func (f Form) over(box []Range) Range {
	if !f.fits() {
		return everything
	}
	sum := Range{f.Constant, f.Constant}
	for _, term := range f.Terms {
		sum = sum.plus(term.over(box))
	}
	return sum
}

func (t Term) over(box []Range) Range {
	scale := func(bound int64) int64 {
		if bound >= Unbounded {
			return Unbounded
		}
		return bound * max(t.Coefficient, -t.Coefficient)
	}
	return Range{-scale(box[t.Fluent].Toward(-t.Coefficient)), scale(box[t.Fluent].Toward(t.Coefficient))}
}

func (f Form) fits() bool {
	var weight int64
	for _, term := range f.Terms {
		if weight += max(term.Coefficient, -term.Coefficient); weight > maxWeight {
			return false
		}
	}
	return max(f.Constant, -f.Constant) <= maxConstant
}

// plus adds a multiple of another form. Both must fit, and the factor be within maxWeight.
func (f Form) plus(factor int64, other Form) Form {
	terms := slices.Clone(f.Terms)
	for _, term := range other.Terms {
		i, found := slices.BinarySearchFunc(terms, term.Fluent, func(t Term, fluent int32) int { return cmp.Compare(t.Fluent, fluent) })
		if !found {
			terms = slices.Insert(terms, i, Term{Fluent: term.Fluent})
		}
		terms[i].Coefficient += factor * term.Coefficient
	}
	return Form{slices.DeleteFunc(terms, func(t Term) bool { return t.Coefficient == 0 }), f.Constant + factor*other.Constant}
}

// inUnits restates an expression over counts, as a multiple of the unit. It
// fails unless all the coefficients come out whole.
func inUnits(e *fdr.Expression, unit *big.Rat, fluents []fdr.Fluent) (form Form, ok bool) {
	if unit == nil || len(e.Products) > 0 {
		return form, false
	}
	whole := func(x *big.Rat) int64 {
		x = new(big.Rat).Quo(x, unit)
		if ok = ok && x.IsInt() && x.Num().BitLen() < 60; !ok {
			return 0
		}
		return x.Num().Int64()
	}
	ok = true
	form.Constant = whole(e.Constant)
	for _, term := range e.Terms {
		if fluents[term.Fluent].Unit == nil {
			return form, false
		}
		form.Terms = append(form.Terms, Term{term.Fluent, whole(new(big.Rat).Mul(term.Coefficient, fluents[term.Fluent].Unit))})
	}
	return form, ok && form.fits()
}

// asThreshold restates a comparison as "the form is at least 0", with
// coefficients that have no common divisor.
func asThreshold(c *fdr.Comparison, fluents []fdr.Fluent) (Form, bool) {
	numerator, denominator := new(big.Int), big.NewInt(1)
	for _, term := range c.Value.Terms {
		if fluents[term.Fluent].Unit == nil {
			return Form{}, false
		}
		step := new(big.Rat).Mul(term.Coefficient, fluents[term.Fluent].Unit)
		numerator.GCD(nil, nil, numerator, step.Num())
		shared := new(big.Int).GCD(nil, nil, denominator, step.Denom())
		denominator.Mul(denominator, shared.Quo(step.Denom(), shared))
	}
	if numerator.Sign() == 0 {
		return Form{}, false
	}
	unit := new(big.Rat).SetFrac(numerator, denominator)
	units := new(big.Rat).Quo(c.Value.Constant, unit)
	constant := floor(units)
	if c.Strict && units.IsInt() {
		constant.Sub(constant, big.NewInt(1))
	}
	rounded := *c.Value
	rounded.Constant = units.Mul(new(big.Rat).SetInt(constant), unit)
	return inUnits(&rounded, unit, fluents)
}

func floor(x *big.Rat) *big.Int { return new(big.Int).Div(x.Num(), x.Denom()) }

// countsOf returns the range of a fluent's count.
func countsOf(fluent fdr.Fluent) Range {
	atMost := func(bound *big.Rat, sign int64) int64 {
		if bound == nil || fluent.Unit == nil {
			return Unbounded
		}
		count := new(big.Rat).Quo(bound, fluent.Unit)
		if whole := floor(count.Mul(count, big.NewRat(sign, 1))); whole.CmpAbs(big.NewInt(MaxCount)) <= 0 {
			return whole.Int64()
		}
		return Unbounded
	}
	return Range{-atMost(fluent.Lower, -1), atMost(fluent.Upper, 1)}
}

// AppendReads appends the fluents that an expression mentions.
func AppendReads(fluents []int32, e *fdr.Expression) []int32 {
	for _, term := range e.Terms {
		fluents = append(fluents, term.Fluent)
	}
	for _, product := range e.Products {
		fluents = AppendReads(AppendReads(fluents, product.Left), product.Right)
	}
	return fluents
}

// FloorDivide rounds a/b down, for a positive b.
func FloorDivide(a, b int64) int64 {
	if a < 0 {
		return -((b - 1 - a) / b)
	}
	return a / b
}
