package fixed

import (
	"cmp"
	"encoding/binary"
	"math/big"
	"math/bits"
)

// smallBits bounds the parts of a small Rational, so that two add up without overflow.
const smallBits = 62

// GCD is the greatest common divisor. It is never negative, and 0 only if both numbers are.
func GCD(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return max(a, -a)
}

// Product returns a times b, and whether that is below 2^62 in size.
func Product(a, b int64) (int64, bool) {
	high, low := bits.Mul64(uint64(max(a, -a)), uint64(max(b, -b)))
	return a * b, high == 0 && low < 1<<smallBits
}

// Rational is an exact number of any size, which allocates nothing while its
// numerator and denominator are small. It never changes. The zero value is 0.
type Rational struct {
	// A small number is num/(lessDen+1), in lowest terms. Any other is large.
	num, lessDen int64
	large        *big.Rat
}

// Whole is the number n.
func Whole(n int64) Rational { return fraction(n, 1) }

// fraction takes a positive denominator.
func fraction(num, den int64) Rational {
	if den > 1 {
		common := GCD(num, den)
		num /= common
		den /= common
	}
	if num <= -1<<smallBits || num >= 1<<smallBits {
		return Rational{large: big.NewRat(num, den)}
	}
	return Rational{num: num, lessDen: den - 1}
}

// Exactly is the number x, which must not change afterwards.
func Exactly(x *big.Rat) Rational {
	switch {
	case !isSmall(x.Num()):
	case x.IsInt():
		return Rational{num: x.Num().Int64()}
	case isSmall(x.Denom()):
		return Rational{num: x.Num().Int64(), lessDen: x.Denom().Int64() - 1}
	}
	return Rational{large: x}
}

func isSmall(n *big.Int) bool {
	return n.IsInt64() && -1<<smallBits < n.Int64() && n.Int64() < 1<<smallBits
}

// Rat returns the number, which must not be changed.
func (x Rational) Rat() *big.Rat {
	if x.large != nil {
		return x.large
	}
	// This spares big.NewRat's search for a common divisor.
	result := new(big.Rat).SetInt64(x.num)
	result.Denom().SetInt64(x.lessDen + 1)
	return result
}

// Int64 returns the number, if it is whole and below 2^62 in size.
func (x Rational) Int64() (int64, bool) { return x.num, x.large == nil && x.lessDen == 0 }

// IsInt reports whether the number is whole.
func (x Rational) IsInt() bool { return x.lessDen == 0 && (x.large == nil || x.large.IsInt()) }

// Bits counts the binary digits of the numerator or of the denominator, whichever has more.
func (x Rational) Bits() int {
	if x.large != nil {
		return max(x.large.Num().BitLen(), x.large.Denom().BitLen())
	}
	return bits.Len64(uint64(max(x.num, -x.num, x.lessDen+1)))
}

// Float is within three roundings of the number, unless that is out of range.
func (x Rational) Float() float64 {
	switch {
	case x.large == nil:
		return float64(x.num) / float64(x.lessDen+1)
	case x.large.IsInt():
		nearest, _ := x.large.Num().Float64()
		return nearest
	}
	return ToFloat(x.large)
}

// Sign is -1, 0 or 1.
func (x Rational) Sign() int {
	if x.large != nil {
		return x.large.Sign()
	}
	return cmp.Compare(x.num, 0)
}

// overOneDenominator returns both numerators over the product of the denominators, if all are small.
func overOneDenominator(x, y Rational) (left, right, den int64, small bool) {
	if x.lessDen == y.lessDen {
		return x.num, y.num, x.lessDen + 1, x.large == nil && y.large == nil
	}
	left, leftFits := Product(x.num, y.lessDen+1)
	right, rightFits := Product(y.num, x.lessDen+1)
	den, denFits := Product(x.lessDen+1, y.lessDen+1)
	return left, right, den, leftFits && rightFits && denFits && x.large == nil && y.large == nil
}

// Cmp is the sign of x minus y.
func (x Rational) Cmp(y Rational) int {
	if left, right, _, small := overOneDenominator(x, y); small {
		return cmp.Compare(left, right)
	}
	return x.Rat().Cmp(y.Rat())
}

// Add is x plus y.
func (x Rational) Add(y Rational) Rational {
	if x.Sign() == 0 {
		return y
	}
	if left, right, den, small := overOneDenominator(x, y); small {
		return fraction(left+right, den)
	}
	sum := new(big.Rat)
	if x.IsInt() && y.IsInt() {
		sum.Num().Add(x.Rat().Num(), y.Rat().Num())
		return Exactly(sum)
	}
	return Exactly(sum.Add(x.Rat(), y.Rat()))
}

// Neg is minus x.
func (x Rational) Neg() Rational {
	if x.large != nil {
		return Rational{large: new(big.Rat).Neg(x.large)}
	}
	return Rational{num: -x.num, lessDen: x.lessDen}
}

// Sub is x minus y.
func (x Rational) Sub(y Rational) Rational { return x.Add(y.Neg()) }

// Mul is x times y.
func (x Rational) Mul(y Rational) Rational {
	if x == (Rational{num: 1}) {
		return y
	}
	num, numFits := Product(x.num, y.num)
	den, denFits := Product(x.lessDen+1, y.lessDen+1)
	if numFits && denFits && x.large == nil && y.large == nil {
		return fraction(num, den)
	}
	return Exactly(new(big.Rat).Mul(x.Rat(), y.Rat()))
}

// Quo is x over y, which is not 0.
func (x Rational) Quo(y Rational) Rational {
	if y.large != nil || y.num == 0 {
		return Exactly(new(big.Rat).Quo(x.Rat(), y.Rat()))
	}
	return x.Mul(Rational{num: int64(y.Sign()) * (y.lessDen + 1), lessDen: max(y.num, -y.num) - 1})
}

// Floor is the greatest whole number up to x.
func (x Rational) Floor() Rational {
	if x.large != nil {
		return Exactly(new(big.Rat).SetInt(new(big.Int).Div(x.large.Num(), x.large.Denom())))
	}
	if x.num < 0 {
		x.num -= x.lessDen
	}
	return Rational{num: x.num / (x.lessDen + 1)}
}

// Ceil is the least whole number from x on.
func (x Rational) Ceil() Rational { return x.Neg().Floor().Neg() }

// GCD is the largest number of which x and y are whole multiples, or 0 if both are 0.
func (x Rational) GCD(y Rational) Rational {
	if left, right, den, small := overOneDenominator(x, y); small {
		return fraction(GCD(left, right), den)
	}
	a, b := x.Rat(), y.Rat()
	left, right := new(big.Int).Mul(a.Num(), b.Denom()), new(big.Int).Mul(b.Num(), a.Denom())
	left.GCD(nil, nil, left, right)
	return Exactly(new(big.Rat).SetFrac(left, right.Mul(a.Denom(), b.Denom())))
}

// AppendKey appends bytes that are equal just for equal numbers, and that no longer key starts with.
func (x Rational) AppendKey(key []byte) []byte {
	if x.large == nil {
		return binary.AppendVarint(binary.AppendVarint(key, x.lessDen), x.num)
	}
	key = binary.AppendVarint(key, int64(x.Sign()-2))
	for _, part := range [][]big.Word{x.large.Num().Bits(), x.large.Denom().Bits()} {
		key = binary.AppendUvarint(key, uint64(len(part)))
		for _, word := range part {
			key = binary.LittleEndian.AppendUint64(key, uint64(word))
		}
	}
	return key
}
