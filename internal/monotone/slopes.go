package monotone

import (
	"math/big"

	"github.com/plandem-go/plandem/grounding/fdr"
)

// Slope says which way an expression goes, if at all, as a fluent rises.
type Slope struct {
	Fluent    int32
	Direction Direction
}

// Slopes has an entry for each place at which an expression reads a fluent. They
// hold within the fluents' bounds. One that may make a divisor 0 has Neither.
func Slopes(task *fdr.Task, e *fdr.Expression) []Slope { return appendSlopes(nil, task, e, More) }

func appendSlopes(slopes []Slope, task *fdr.Task, e *fdr.Expression, sign Direction) []Slope {
	for _, term := range e.Terms {
		slopes = append(slopes, Slope{term.Fluent, sign * signOf(term.Coefficient)})
	}
	for _, product := range e.Products {
		left, _ := signWithin(task, product.Left)
		right, isNeverZero := signWithin(task, product.Right)
		slopes = appendSlopes(slopes, task, product.Left, sign*right)
		switch {
		case !product.Divides:
			slopes = appendSlopes(slopes, task, product.Right, sign*left)
		case isNeverZero:
			slopes = appendSlopes(slopes, task, product.Right, -sign*left)
		default:
			slopes = appendSlopes(slopes, task, product.Right, Neither)
		}
	}
	return slopes
}

// signWithin is More for a linear expression that the bounds keep from being
// negative, and Less for one that they keep from being positive.
func signWithin(task *fdr.Task, e *fdr.Expression) (sign Direction, isNeverZero bool) {
	for _, sign := range [...]Direction{More, Less} {
		if end := extreme(task, e, -sign); end != nil && signOf(end) != -sign {
			return sign, end.Sign() != 0
		}
	}
	return Neither, false
}

// extreme is the least or the greatest value of a linear expression, or nil if that is unknown.
func extreme(task *fdr.Task, e *fdr.Expression, way Direction) *big.Rat {
	if len(e.Products) > 0 {
		return nil
	}
	sum := new(big.Rat).Set(e.Constant)
	for _, term := range e.Terms {
		bound := task.Fluents[term.Fluent].Lower
		if signOf(term.Coefficient) == way {
			bound = task.Fluents[term.Fluent].Upper
		}
		if bound == nil {
			return nil
		}
		sum.Add(sum, new(big.Rat).Mul(term.Coefficient, bound))
	}
	return sum
}

func signOf(x *big.Rat) Direction { return Direction(x.Sign()) }

// order is More if a is above b, and Less if it is below.
func order(a, b *big.Rat) Direction { return Direction(a.Cmp(b)) }

func isConstant(e *fdr.Expression) bool { return len(e.Terms) == 0 && len(e.Products) == 0 }

var (
	one      = big.NewRat(1, 1)
	minusOne = big.NewRat(-1, 1)
)

// itself is the expression that reads one fluent.
func itself(fluent int32) *fdr.Expression {
	return &fdr.Expression{Constant: new(big.Rat), Terms: []fdr.Term{{Fluent: fluent, Coefficient: one}}}
}

// plus is a + factor·b, for linear expressions.
func plus(a *fdr.Expression, factor *big.Rat, b *fdr.Expression) *fdr.Expression {
	sum := &fdr.Expression{Constant: new(big.Rat).Mul(factor, b.Constant)}
	sum.Constant.Add(sum.Constant, a.Constant)
	rest := a.Terms
	for _, term := range b.Terms {
		for len(rest) > 0 && rest[0].Fluent < term.Fluent {
			sum.Terms, rest = append(sum.Terms, rest[0]), rest[1:]
		}
		coefficient := new(big.Rat).Mul(factor, term.Coefficient)
		if len(rest) > 0 && rest[0].Fluent == term.Fluent {
			coefficient.Add(coefficient, rest[0].Coefficient)
			rest = rest[1:]
		}
		if coefficient.Sign() != 0 {
			sum.Terms = append(sum.Terms, fdr.Term{Fluent: term.Fluent, Coefficient: coefficient})
		}
	}
	sum.Terms = append(sum.Terms, rest...)
	return sum
}

// remainder takes from a linear expression the multiple of another, which is not
// constant, that cancels its fluents. It returns the number left, or nil if no multiple does.
func remainder(e, other *fdr.Expression) (left, multiple *big.Rat) {
	if len(e.Terms) == 0 {
		return e.Constant, new(big.Rat)
	}
	multiple = new(big.Rat).Quo(e.Terms[0].Coefficient, other.Terms[0].Coefficient)
	if rest := plus(e, new(big.Rat).Neg(multiple), other); isConstant(rest) {
		return rest.Constant, multiple
	}
	return nil, nil
}
