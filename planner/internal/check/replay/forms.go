package replay

import (
	"math/big"
	"slices"
)

// Span encloses a number. A nil end is endless.
type Span struct{ Lower, Upper *big.Rat }

// Point is the Span of a known number.
func Point(x *big.Rat) Span { return Span{x, x} }

// IsPoint reports whether the number is known.
func (s Span) IsPoint() bool { return s.Lower != nil && s.Upper != nil && s.Lower.Cmp(s.Upper) == 0 }

func (s Span) equals(other Span) bool {
	same := func(a, b *big.Rat) bool { return a == b || a != nil && b != nil && a.Cmp(b) == 0 }
	return same(s.Lower, other.Lower) && same(s.Upper, other.Upper)
}

// Hull is the least Span that encloses both.
func (s Span) Hull(other Span) Span {
	return Span{outermost(s.Lower, other.Lower, -1), outermost(s.Upper, other.Upper, 1)}
}

func (s Span) isEmpty() bool { return s.Lower != nil && s.Upper != nil && s.Lower.Cmp(s.Upper) > 0 }

// nearest is the number of the Span that is closest to another. Of an empty one it is the lower end.
func (s Span) nearest(x *big.Rat) *big.Rat { return innermost(innermost(x, s.Upper, 1), s.Lower, -1) }

func (s Span) plus(other Span) Span {
	add := func(a, b *big.Rat) *big.Rat {
		if a == nil || b == nil {
			return nil
		}
		return new(big.Rat).Add(a, b)
	}
	return Span{add(s.Lower, other.Lower), add(s.Upper, other.Upper)}
}

func outermost(a, b *big.Rat, side int) *big.Rat {
	switch {
	case a == nil || b == nil:
		return nil
	case a.Cmp(b) == side:
		return a
	}
	return b
}

func innermost(a, b *big.Rat, side int) *big.Rat {
	if a == nil || b != nil && a.Cmp(b) == side {
		return b
	}
	return a
}

// signs is a set of the signs that a number may have.
type signs uint8

const (
	negative signs = 1 << iota
	zero
	positive
)

func (s signs) mirrored() signs { return s&zero | (s&negative)<<2 | (s&positive)>>2 }

func (s Span) signs() (all signs) {
	if s.Lower == nil || s.Lower.Sign() < 0 {
		all |= negative
	}
	if s.Upper == nil || s.Upper.Sign() > 0 {
		all |= positive
	}
	if (s.Lower == nil || s.Lower.Sign() <= 0) && (s.Upper == nil || s.Upper.Sign() >= 0) {
		all |= zero
	}
	return all
}

func (s Span) times(other Span) (product Span) {
	var corners []*big.Rat
	var endless signs
	for i, a := range [...]*big.Rat{s.Lower, s.Upper} {
		for j, b := range [...]*big.Rat{other.Lower, other.Upper} {
			switch sign := signOfEnd(a, i) * signOfEnd(b, j); {
			case sign == 0:
				corners = append(corners, new(big.Rat))
			case a != nil && b != nil:
				corners = append(corners, new(big.Rat).Mul(a, b))
			case sign > 0:
				endless |= positive
			default:
				endless |= negative
			}
		}
	}
	if len(corners) > 0 && endless&negative == 0 {
		product.Lower = slices.MinFunc(corners, (*big.Rat).Cmp)
	}
	if len(corners) > 0 && endless&positive == 0 {
		product.Upper = slices.MaxFunc(corners, (*big.Rat).Cmp)
	}
	return product
}

// signOfEnd takes 0 for a lower end and 1 for an upper one.
func signOfEnd(end *big.Rat, place int) int {
	if end == nil {
		return 2*place - 1
	}
	return end.Sign()
}

// inverse encloses 1/x for each x of the Span but 0.
func (s Span) inverse() Span {
	if s.signs()&negative != 0 && s.signs()&positive != 0 {
		return Span{}
	}
	invert := func(end *big.Rat) *big.Rat {
		switch {
		case end == nil:
			return new(big.Rat)
		case end.Sign() == 0:
			return nil
		}
		return new(big.Rat).Inv(end)
	}
	return Span{invert(s.Upper), invert(s.Lower)}
}

// symbol is a number of which only a Span is known.
type symbol struct {
	Span
	// cause names an estimated value that is to blame for that.
	cause string
}

// form is a constant plus multiples of symbols, so that a value which is read twice
// is the same both times. The zero form is undefined. A form never changes.
type form struct {
	constant *big.Rat
	terms    []term
}

type term struct {
	*symbol
	factor *big.Rat
}

var one, minusOne = big.NewRat(1, 1), big.NewRat(-1, 1)

func formOf(span Span, cause string) form {
	if span.IsPoint() {
		return form{constant: span.Lower}
	}
	return form{new(big.Rat), []term{{&symbol{span, cause}, one}}}
}

func (f form) isDefined() bool { return f.constant != nil }

func (f form) find(s *symbol) int {
	return slices.IndexFunc(f.terms, func(t term) bool { return t.symbol == s })
}

// plus adds a multiple of another form.
func (f form) plus(factor *big.Rat, other form) form {
	sum := form{new(big.Rat).Mul(factor, other.constant), f.terms}
	sum.constant.Add(sum.constant, f.constant)
	if len(other.terms) == 0 || factor.Sign() == 0 {
		return sum
	}
	sum.terms = slices.Clone(f.terms)
	for _, t := range other.terms {
		added := new(big.Rat).Mul(factor, t.factor)
		if at := f.find(t.symbol); at >= 0 {
			sum.terms[at].factor = added.Add(added, f.terms[at].factor)
		} else {
			sum.terms = append(sum.terms, term{t.symbol, added})
		}
	}
	sum.terms = slices.DeleteFunc(sum.terms, func(t term) bool { return t.factor.Sign() == 0 })
	return sum
}

func (f form) scaled(factor *big.Rat) form { return form{constant: new(big.Rat)}.plus(factor, f) }

func (f form) equals(other form) bool {
	if !f.isDefined() || !other.isDefined() {
		return f.isDefined() == other.isDefined()
	}
	same := func(a, b term) bool { return a.symbol == b.symbol && a.factor.Cmp(b.factor) == 0 }
	return f.constant.Cmp(other.constant) == 0 && slices.EqualFunc(f.terms, other.terms, same)
}

func (f form) span() Span {
	span := Point(f.constant)
	shift := func(end, by, factor *big.Rat) *big.Rat {
		if end == nil || by == nil {
			return nil
		}
		product := new(big.Rat).Mul(by, factor)
		return product.Add(product, end)
	}
	for _, t := range f.terms {
		least, most := t.Lower, t.Upper
		if t.factor.Sign() < 0 {
			least, most = most, least
		}
		span = Span{shift(span.Lower, least, t.factor), shift(span.Upper, most, t.factor)}
	}
	return span
}

// cause names the value that adds most to the form's width, or is "" if it has none.
func (f form) cause() (name string) {
	widest := new(big.Rat)
	for _, t := range f.terms {
		if t.Lower == nil || t.Upper == nil {
			return t.cause
		}
		width := new(big.Rat).Sub(t.Upper, t.Lower)
		if width.Abs(width.Mul(width, t.factor)).Cmp(widest) > 0 {
			widest, name = width, t.cause
		}
	}
	return name
}
