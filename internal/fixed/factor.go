package fixed

import "math/big"

// Factor multiplies and divides costs exactly, so that a guarantee such as
// "within 1.1" is never granted or denied by a rounding error.
type Factor struct{ ratio *big.Rat }

// NewFactor reads a finite positive x as its shortest decimal spelling.
func NewFactor(x float64) Factor { return Factor{Decimal(x)} }

// Times returns the product rounded down, and at most MaxPath.
func (f Factor) Times(c Cost) Cost {
	product := new(big.Int).Mul(big.NewInt(c), f.ratio.Num())
	product.Quo(product, f.ratio.Denom())
	if !product.IsInt64() {
		return MaxPath
	}
	return min(product.Int64(), MaxPath)
}

// Divide returns the least cost whose product reaches c, for a factor of at least 1.
func (f Factor) Divide(c Cost) Cost {
	if c >= Infinite {
		return Infinite
	}
	scaled := new(big.Int).Mul(big.NewInt(c), f.ratio.Denom())
	quotient, rest := scaled.QuoRem(scaled, f.ratio.Num(), new(big.Int))
	return quotient.Int64() + Cost(rest.Sign())
}
