package algebra

import (
	"cmp"
	"math/big"
)

// Bound is a number or, where that is nil, an infinity of a sign.
type Bound struct {
	Value    *big.Rat
	infinite int
}

// The bounds that are no numbers.
var (
	Top    = Bound{infinite: 1}
	Bottom = Bound{infinite: -1}
)

// At is the bound at a number.
func At(x *big.Rat) Bound { return Bound{Value: x} }

// Sign is -1, 0 or 1.
func (b Bound) Sign() int {
	if b.Value == nil {
		return b.infinite
	}
	return b.Value.Sign()
}

// Less reports whether b lies below c.
func (b Bound) Less(c Bound) bool {
	if b.Value == nil || c.Value == nil {
		return cmp.Less(b.infinite, c.infinite)
	}
	return b.Value.Cmp(c.Value) < 0
}

// Plus adds bounds that are not opposite infinities.
func (b Bound) Plus(c Bound) Bound {
	switch {
	case b.Value == nil || c.Sign() == 0:
		return b
	case c.Value == nil || b.Sign() == 0:
		return c
	}
	return At(new(big.Rat).Add(b.Value, c.Value))
}

// Times takes 0 times an infinity to be 0.
func (b Bound) Times(c Bound) Bound {
	switch sign := b.Sign() * c.Sign(); {
	case sign == 0:
		return At(Zero)
	case b.Value == nil || c.Value == nil:
		return Bound{infinite: sign}
	}
	return At(times(b.Value, c.Value))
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

// Interval has the numbers from Lower to Upper. Arithmetic takes none that is empty.
type Interval struct{ Lower, Upper Bound }

// The least and the greatest interval.
var (
	Empty      = Interval{Top, Bottom}
	Everything = Interval{Bottom, Top}
)

// Point has one number.
func Point(x *big.Rat) Interval { return Interval{At(x), At(x)} }

// IsEmpty reports whether no number lies within.
func (i Interval) IsEmpty() bool { return i.Upper.Less(i.Lower) }

// Only returns the one number within, or nil if there are more or none.
func (i Interval) Only() *big.Rat {
	if i.Lower.Less(i.Upper) || i.IsEmpty() {
		return nil
	}
	return i.Lower.Value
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
	if k == One {
		return i
	}
	if k.Sign() < 0 {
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
		case b.Value == nil:
			return At(Zero)
		case b.Sign() == 0:
			return ofZero
		}
		return At(new(big.Rat).Inv(b.Value))
	}
	return Interval{invert(i.Upper, Bottom), invert(i.Lower, Top)}
}

// Rounded shrinks the interval to whole multiples of a unit, unless that is nil or 0.
func (i Interval) Rounded(unit *big.Rat) Interval {
	if unit == nil || unit.Sign() == 0 {
		return i
	}
	round := func(b Bound, up int64) Bound {
		if b.Value == nil {
			return b
		}
		units := new(big.Rat).Quo(b.Value, unit)
		if units.IsInt() {
			return b
		}
		whole := new(big.Int).Div(units.Num(), units.Denom())
		return At(units.Mul(units.SetInt(whole.Add(whole, big.NewInt(up))), unit))
	}
	return Interval{round(i.Lower, 1), round(i.Upper, 0)}
}
