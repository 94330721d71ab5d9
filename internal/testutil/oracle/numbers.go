package oracle

import (
	"math/big"

	"github.com/plandem-go/plandem/grounding/fdr"
)

// Value evaluates an expression, or returns nil if it divides by zero.
func Value(e *fdr.Expression, numbers []*big.Rat) *big.Rat {
	sum := e.Constant
	for _, term := range e.Terms {
		sum = new(big.Rat).Add(sum, new(big.Rat).Mul(term.Coefficient, numbers[term.Fluent]))
	}
	for _, product := range e.Products {
		left, right := Value(product.Left, numbers), Value(product.Right, numbers)
		if left == nil || right == nil || product.Divides && right.Sign() == 0 {
			return nil
		}
		if product.Divides {
			right = new(big.Rat).Inv(right)
		}
		sum = new(big.Rat).Add(sum, new(big.Rat).Mul(left, right))
	}
	return sum
}

func holds(c *fdr.Comparison, numbers []*big.Rat) bool {
	value := Value(c.Value, numbers)
	if c.Strict {
		return value != nil && value.Sign() > 0
	}
	return value != nil && value.Sign() >= 0
}

// updated returns the numbers after an operator that applies.
func updated(operator *fdr.Operator, state []int32, numbers []*big.Rat) []*big.Rat {
	next := append([]*big.Rat(nil), numbers...)
	for _, update := range operator.Updates {
		switch {
		case !fdr.Holds(update.When, state):
		case update.Assigns:
			next[update.Fluent] = Value(update.Value, numbers)
		default:
			next[update.Fluent] = new(big.Rat).Add(next[update.Fluent], Value(update.Value, numbers))
		}
	}
	return next
}
