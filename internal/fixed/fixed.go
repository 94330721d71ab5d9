// Package fixed holds costs as whole numbers of a decimal unit. The proof of
// optimality compares sums for equality, which floats would break.
package fixed

import (
	"errors"
	"math"
	"math/big"
	"strconv"
	"strings"
)

// Cost counts units of a Scale.
type Cost = int64

const (
	// MaxEdge is the largest finite cost of one edge.
	MaxEdge Cost = 1 << 56
	// NoBound is the least number that is taken for a program's way of writing infinity.
	NoBound = 1e18
	// MaxPath is the largest finite cost of a path.
	MaxPath Cost = 1 << 59
	// Infinite stands for "no bound" and "no edge". Three of them add up
	// without overflow, so sums need only one comparison afterwards.
	Infinite Cost = 1 << 61
)

// ErrOverflow reports a cost above MaxEdge or a sum above MaxPath.
var ErrOverflow = errors.New("costs are too large to add exactly: use a larger unit")

// Add returns a+b, or Infinite if either is.
func Add(a, b Cost) Cost { return min(a+b, Infinite) }

// Scale is the number of decimal places in a Cost.
type Scale int

// One is the Cost that stands for 1. Scales run from 0 to 18.
func (s Scale) One() Cost {
	one := Cost(1)
	for range s {
		one *= 10
	}
	return one
}

// FromRat rounds a non-negative number down and up to the scale.
func (s Scale) FromRat(x *big.Rat) (down, up Cost, err error) {
	scaled := new(big.Int).Mul(x.Num(), big.NewInt(s.One()))
	units, rest := scaled.QuoRem(scaled, x.Denom(), new(big.Int))
	if !units.IsInt64() || units.Int64() >= MaxEdge {
		return 0, 0, ErrOverflow
	}
	return units.Int64(), units.Int64() + Cost(rest.Sign()), nil
}

// FromFloat rounds a non-negative number down and up to the scale. It reads x
// as its shortest decimal spelling, so 0.1 is exactly a tenth.
func (s Scale) FromFloat(x float64) (down, up Cost, err error) {
	if math.IsInf(x, 1) {
		return Infinite, Infinite, nil
	}
	one := float64(s.One())
	if units := math.Round(x * one); units < 1e15 && units/one == x {
		return Cost(units), Cost(units), nil
	}
	// The product's own rounding matters only next to a whole number.
	if units := x * one; units > 0 && units < 1e14 && math.Abs(units-math.Round(units)) > units*1e-15 {
		return Cost(units), Cost(units) + 1, nil
	}
	exact := Decimal(x)
	if exact == nil {
		return 0, 0, errors.New("not a number")
	}
	return s.FromRat(exact)
}

// Format spells a finite cost as a decimal with no trailing zeros.
func (s Scale) Format(c Cost) string {
	whole := strconv.FormatInt(c/s.One(), 10)
	if c%s.One() == 0 {
		return whole
	}
	return whole + "." + strings.TrimRight(strconv.FormatInt(c%s.One()+s.One(), 10)[1:], "0")
}

// Rat returns the number that c stands for, or nil if it is infinite.
func (s Scale) Rat(c Cost) *big.Rat {
	if c >= Infinite {
		return nil
	}
	return big.NewRat(c, s.One())
}

// Decimal reads a finite x as its shortest decimal spelling.
func Decimal(x float64) *big.Rat {
	exact, _ := new(big.Rat).SetString(strconv.FormatFloat(x, 'e', -1, 64))
	return exact
}

// ToFloat returns the float64 nearest to x, or +Inf for nil.
func ToFloat(x *big.Rat) float64 {
	if x == nil {
		return math.Inf(1)
	}
	nearest, _ := x.Float64()
	return nearest
}

// Float returns the float64 nearest to c, or +Inf.
func (s Scale) Float(c Cost) float64 { return ToFloat(s.Rat(c)) }
