package fdr

import (
	"math/big"

	"github.com/plandem-go/plandem/internal/fixed"
)

// Fluent is a number in the state. Numbers and expressions may be shared within
// a task, and must not be changed.
type Fluent struct {
	// Name is as "(fuel van)".
	Name string
	// Init is never nil.
	Init *big.Rat
	// Every reachable value lies from Lower to Upper, and is a whole multiple of
	// Unit, which is positive. Each is nil if unknown.
	Lower, Upper, Unit *big.Rat
	// Defined is where the PDDL gives the fluent a value; elsewhere it stays at
	// Init. Conditions and operators test these facts already, so only code that
	// shows the number needs them. They are set only when the whole state is kept.
	Defined []Fact
}

// Expression is the sum of Constant, Terms and Products. It is linear if it has no Products.
type Expression struct {
	// Constant is never nil.
	Constant *big.Rat
	// Terms are sorted by Fluent, with none twice.
	Terms    []Term
	Products []Product
}

// Term is a fluent, by index, times a Coefficient that is not 0.
type Term struct {
	Fluent      int32
	Coefficient *big.Rat
}

// Product is Left times Right or, if it Divides, Left over Right.
type Product struct {
	Left, Right *Expression
	Divides     bool
}

// Comparison holds where Value is at least 0 or, if Strict, above 0. It does
// not hold where Value divides by zero. An equation is two comparisons.
type Comparison struct {
	Value  *Expression
	Strict bool
}

// Update adds Value to a fluent or, if it Assigns, replaces the fluent by Value,
// provided that When holds. Both are read in the old state. Where an operator
// applies, no Value that is due divides by zero, and those due for one fluent
// either all add, or all assign the same number.
type Update struct {
	When    []Fact
	Fluent  int32
	Value   *Expression
	Assigns bool
}

// Evaluate returns the exact value, given one number per fluent, or nil if it divides by zero.
func (e *Expression) Evaluate(numbers []*big.Rat) *big.Rat {
	value, defined := e.evaluate(numbers)
	if !defined {
		return nil
	}
	return new(big.Rat).Set(value.Rat())
}

func (e *Expression) evaluate(numbers []*big.Rat) (sum fixed.Rational, defined bool) {
	sum = fixed.Exactly(e.Constant)
	for _, term := range e.Terms {
		sum = sum.Add(fixed.Exactly(term.Coefficient).Mul(fixed.Exactly(numbers[term.Fluent])))
	}
	for _, product := range e.Products {
		left, leftDefined := product.Left.evaluate(numbers)
		right, rightDefined := product.Right.evaluate(numbers)
		switch {
		case !leftDefined || !rightDefined || product.Divides && right.Sign() == 0:
			return sum, false
		case product.Divides:
			sum = sum.Add(left.Quo(right))
		default:
			sum = sum.Add(left.Mul(right))
		}
	}
	return sum, true
}

// Holds decides the comparison exactly, given one number per fluent.
func (c *Comparison) Holds(numbers []*big.Rat) bool {
	value, defined := c.Value.evaluate(numbers)
	return defined && (value.Sign() > 0 || value.Sign() == 0 && !c.Strict)
}
