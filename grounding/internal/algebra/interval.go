package algebra

import (
	"cmp"
	"math/big"

	"github.com/plandem-go/plandem/internal/fixed"
)

// Bound is a number, or an infinity of a sign. The zero Bound is 0.
type Bound struct {
	// Value means nothing for an infinity.
	Value    fixed.Rational
	infinite int
}

// The bounds that are no numbers.
var (
	Top    = Bound{infinite: 1}
	Bottom = Bound{infinite: -1}
)

// At is the bound at a number.
func At(x *big.Rat) Bound { return Bound{Value: fixed.Exactly(x)} }

// IsFinite reports whether the bound is a number.
func (b Bound) IsFinite() bool { return b.infinite == 0 }

// Rat returns nil for an infinity.
func (b Bound) Rat() *big.Rat {
	if !b.IsFinite() {
		return nil
	}
	return b.Value.Rat()
}

// Sign is -1, 0 or 1.
func (b Bound) Sign() int { return cmp.Or(b.infinite, b.Value.Sign()) }

// Less reports whether b lies below c.
func (b Bound) Less(c Bound) bool {
	if !b.IsFinite() || !c.IsFinite() {
		return b.infinite < c.infinite
	}
	return b.Value.Cmp(c.Value) < 0
}

// Neg is minus b.
func (b Bound) Neg() Bound { return Bound{b.Value.Neg(), -b.infinite} }

// Plus adds bounds that are not opposite infinities.
func (b Bound) Plus(c Bound) Bound {
	switch {
	case !b.IsFinite() || c.Sign() == 0:
		return b
	case !c.IsFinite() || b.Sign() == 0:
		return c
	}
	return Bound{Value: b.Value.Add(c.Value)}
}

// Times takes 0 times an infinity to be 0.
func (b Bound) Times(c Bound) Bound {
	if !b.IsFinite() || !c.IsFinite() {
		return Bound{infinite: b.Sign() * c.Sign()}
	}
	return Bound{Value: b.Value.Mul(c.Value)}
}

// Min is the lesser bound.
func Min(b, c Bound) Bound {
	if c.Less(b) {
		return c
	}
	return b
}

// Max is the greater bound.
func Max(b, c Bound) Bound {
	if b.Less(c) {
		return c
	}
	return b
}

// Interval has the numbers from Lower to Upper. Arithmetic takes none that is
// empty. The zero Interval has just 0.
type Interval struct{ Lower, Upper Bound }

// The least and the greatest interval.
var (
	Empty      = Interval{Top, Bottom}
	Everything = Interval{Bottom, Top}
)

// Point has one number.
func Point(x *big.Rat) Interval {
	at := At(x)
	return Interval{at, at}
}

// IsEmpty reports whether no number lies within.
func (i Interval) IsEmpty() bool { return i.Upper.Less(i.Lower) }

// Covers reports whether j reaches no further than i, either way.
func (i Interval) Covers(j Interval) bool { return !j.Lower.Less(i.Lower) && !i.Upper.Less(j.Upper) }

// Only returns the one number within, or nil if there are more or none.
func (i Interval) Only() *big.Rat {
	if i.Lower.Less(i.Upper) || i.IsEmpty() {
		return nil
	}
	return i.Lower.Rat()
}

// Hull is the least interval that contains both.
func (i Interval) Hull(j Interval) Interval {
	return Interval{Min(i.Lower, j.Lower), Max(i.Upper, j.Upper)}
}

// Meet is what both contain.
func (i Interval) Meet(j Interval) Interval {
	return Interval{Max(i.Lower, j.Lower), Min(i.Upper, j.Upper)}
}

// Plus contains every sum.
func (i Interval) Plus(j Interval) Interval {
	return Interval{i.Lower.Plus(j.Lower), i.Upper.Plus(j.Upper)}
}

// Scaled contains every number times k.
func (i Interval) Scaled(k *big.Rat) Interval {
	switch {
	case k == One:
		return i
	case k == MinusOne:
		return Interval{i.Upper.Neg(), i.Lower.Neg()}
	case k.Sign() < 0:
		i.Lower, i.Upper = i.Upper, i.Lower
	}
	return Interval{i.Lower.Times(At(k)), i.Upper.Times(At(k))}
}

// Times contains every product.
func (i Interval) Times(j Interval) Interval {
	product := Empty
	for _, corner := range []Bound{i.Lower.Times(j.Lower), i.Lower.Times(j.Upper), i.Upper.Times(j.Lower), i.Upper.Times(j.Upper)} {
		product = product.Hull(Interval{corner, corner})
	}
	return product
}

// Inverse contains 1 over every number but 0.
func (i Interval) Inverse() Interval {
	if i.Lower.Sign()*i.Upper.Sign() < 0 || i.Lower.Sign() == 0 && i.Upper.Sign() == 0 {
		return Everything
	}
	invert := func(b, ofZero Bound) Bound {
		switch {
		case !b.IsFinite():
			return Bound{}
		case b.Sign() == 0:
			return ofZero
		}
		return Bound{Value: fixed.Whole(1).Quo(b.Value)}
	}
	return Interval{invert(i.Upper, Bottom), invert(i.Lower, Top)}
}

// Rounded shrinks the interval to whole multiples of a unit, unless that is nil or 0.
func (i Interval) Rounded(unit *big.Rat) Interval {
	if unit == nil || unit.Sign() == 0 {
		return i
	}
	step := fixed.Exactly(unit)
	if i.Lower.IsFinite() {
		i.Lower.Value = i.Lower.Value.Quo(step).Ceil().Mul(step)
	}
	if i.Upper.IsFinite() {
		i.Upper.Value = i.Upper.Value.Quo(step).Floor().Mul(step)
	}
	return i
}
