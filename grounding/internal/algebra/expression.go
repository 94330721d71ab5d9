// Package algebra computes exactly with expressions over fluents, and with
// intervals. It never changes an operand, and a result may share parts with one.
package algebra

import (
	"bytes"
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
)

// Expression is kept in a normal form: no factor of a product is a number.
type Expression = fdr.Expression

// Numbers that are often needed.
var (
	Zero     = new(big.Rat)
	One      = big.NewRat(1, 1)
	MinusOne = big.NewRat(-1, 1)
)

// Number is the expression with one value.
func Number(x *big.Rat) *Expression { return &Expression{Constant: x} }

// Fluent is the expression that reads one fluent.
func Fluent(fluent int32) *Expression {
	return &Expression{Constant: Zero, Terms: []fdr.Term{{Fluent: fluent, Coefficient: One}}}
}

// IsNumber reports whether the expression reads no fluent.
func IsNumber(e *Expression) bool { return len(e.Terms)+len(e.Products) == 0 }

// toRat shares the commonest numbers, which later operations then know at a glance.
func toRat(x fixed.Rational) *big.Rat {
	if n, isWhole := x.Int64(); isWhole && -1 <= n && n <= 1 {
		return [...]*big.Rat{MinusOne, Zero, One}[n+1]
	}
	return x.Rat()
}

// Times is a times b.
func Times(a, b *big.Rat) *big.Rat {
	switch {
	case a == One:
		return b
	case b == One:
		return a
	}
	return toRat(fixed.Exactly(a).Mul(fixed.Exactly(b)))
}

// Plus is a plus b.
func Plus(a, b *big.Rat) *big.Rat {
	switch {
	case a.Sign() == 0:
		return b
	case b.Sign() == 0:
		return a
	}
	return toRat(fixed.Exactly(a).Add(fixed.Exactly(b)))
}

// Over is a divided by b, which is not 0.
func Over(a, b *big.Rat) *big.Rat { return toRat(fixed.Exactly(a).Quo(fixed.Exactly(b))) }

// Scaled is k times e.
func Scaled(e *Expression, k *big.Rat) *Expression {
	var sum Accumulator
	sum.Add(e, k)
	return sum.Expression()
}

// Sum adds up the parts.
func Sum(parts ...*Expression) *Expression {
	var sum Accumulator
	for _, part := range parts {
		sum.Add(part, One)
	}
	return sum.Expression()
}

// Difference is a minus b.
func Difference(a, b *Expression) *Expression {
	var sum Accumulator
	sum.Add(a, One)
	sum.Add(b, MinusOne)
	return sum.Expression()
}

// Product is a times b.
func Product(a, b *Expression) *Expression {
	switch {
	case IsNumber(a):
		return Scaled(b, a.Constant)
	case IsNumber(b):
		return Scaled(a, b.Constant)
	}
	return &Expression{Constant: Zero, Products: []fdr.Product{{Left: a, Right: b}}}
}

// Quotient is a over b, or nil if b is the number 0.
func Quotient(a, b *Expression) *Expression {
	switch {
	case !IsNumber(b):
		return &Expression{Constant: Zero, Products: []fdr.Product{{Left: a, Right: b, Divides: true}}}
	case b.Constant.Sign() == 0:
		return nil
	}
	return Scaled(a, Over(One, b.Constant))
}

// Substitute replaces each fluent. The result is nil if a replacement is, or if it divides by the number 0.
func Substitute(e *Expression, replacement func(fluent int32) *Expression) *Expression {
	parts := []*Expression{Number(e.Constant)}
	for _, term := range e.Terms {
		value := replacement(term.Fluent)
		if value == nil {
			return nil
		}
		parts = append(parts, Scaled(value, term.Coefficient))
	}
	for _, product := range e.Products {
		switch left, right := Substitute(product.Left, replacement), Substitute(product.Right, replacement); {
		case left == nil || right == nil:
			return nil
		case product.Divides:
			parts = append(parts, Quotient(left, right))
		default:
			parts = append(parts, Product(left, right))
		}
	}
	if slices.Contains(parts, nil) {
		return nil
	}
	return Sum(parts...)
}

// Renumbered gives the fluents of an expression, or of nil, new indices in the same order. Done has earlier results.
func Renumbered(e *Expression, indices []int32, done map[*Expression]*Expression) *Expression {
	if e == nil || IsNumber(e) {
		return e
	}
	if done[e] == nil {
		result := &Expression{Constant: e.Constant, Terms: slices.Clone(e.Terms), Products: slices.Clone(e.Products)}
		for i, term := range e.Terms {
			result.Terms[i].Fluent = indices[term.Fluent]
		}
		for i, product := range e.Products {
			result.Products[i].Left = Renumbered(product.Left, indices, done)
			result.Products[i].Right = Renumbered(product.Right, indices, done)
		}
		done[e] = result
	}
	return done[e]
}

// Reads appends the fluents of an expression, perhaps repeatedly.
func Reads(list []int32, e *Expression) []int32 {
	for _, term := range e.Terms {
		list = append(list, term.Fluent)
	}
	for _, product := range e.Products {
		list = Reads(Reads(list, product.Left), product.Right)
	}
	return list
}

// Coefficient is that of a fluent among the terms, or Zero.
func Coefficient(e *Expression, fluent int32) *big.Rat {
	if i, found := slices.BinarySearchFunc(e.Terms, fluent, func(t fdr.Term, f int32) int { return int(t.Fluent - f) }); found {
		return e.Terms[i].Coefficient
	}
	return Zero
}

// AppendKey appends bytes that are equal just for expressions that are written alike.
func AppendKey(key []byte, e *Expression) []byte {
	return (&Accumulator{constant: fixed.Exactly(e.Constant), terms: e.Terms, products: e.Products}).AppendKey(key)
}

// Equal reports whether two expressions are written alike, or are both nil.
func Equal(a, b *Expression) bool {
	return a == b || a != nil && b != nil && bytes.Equal(AppendKey(nil, a), AppendKey(nil, b))
}

// CommonUnit is the largest number of which both are whole multiples. It is 0 if both are, and nil if either is.
func CommonUnit(a, b *big.Rat) *big.Rat {
	if a == nil || b == nil {
		return nil
	}
	common := fixed.Exactly(a).GCD(fixed.Exactly(b))
	if common == fixed.Exactly(a) {
		return a
	}
	return toRat(common)
}

// UnitOf returns a number of which each value of e is a whole multiple, given one for each fluent, or nil for none.
func UnitOf(e *Expression, unitOf func(fluent int32) *big.Rat) *big.Rat {
	unit := fixed.Exactly(e.Constant).GCD(fixed.Rational{})
	include := func(a, b *big.Rat) bool {
		if a != nil && b != nil {
			unit = unit.GCD(fixed.Exactly(a).Mul(fixed.Exactly(b)))
		}
		return a != nil && b != nil
	}
	for _, term := range e.Terms {
		if !include(term.Coefficient, unitOf(term.Fluent)) {
			return nil
		}
	}
	for _, product := range e.Products {
		if product.Divides || !include(UnitOf(product.Left, unitOf), UnitOf(product.Right, unitOf)) {
			return nil
		}
	}
	return toRat(unit)
}
