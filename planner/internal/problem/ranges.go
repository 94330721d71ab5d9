package problem

import (
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
)

// widenRanges takes from a relaxation's fluents the bounds that only the dropped
// limits had kept, since states are packed by them. It reports whether there were any.
func widenRanges(task *fdr.Task) (widened bool) {
	for again := true; again; {
		again = false
		for _, operator := range task.Operators {
			for _, update := range operator.Updates {
				guards := slices.Concat(operator.Pre, update.When)
				fluent := &task.Fluents[update.Fluent]
				if fluent.Upper != nil && !keepsWithin(task, guards, update, 1, fluent.Upper) {
					fluent.Upper, again = nil, true
				}
				if fluent.Lower != nil && !keepsWithin(task, guards, update, -1, fluent.Lower) {
					fluent.Lower, again = nil, true
				}
			}
		}
		widened = widened || again
	}
	return widened
}

// keepsWithin reports whether an update is sure not to pass a bound on the side of the sign.
func keepsWithin(task *fdr.Task, guards []fdr.Fact, update fdr.Update, side int, bound *big.Rat) bool {
	if len(update.Value.Products) > 0 {
		return false
	}
	terms := update.Value.Terms
	if !update.Assigns {
		terms = append(slices.Clip(terms), fdr.Term{Fluent: update.Fluent, Coefficient: big.NewRat(1, 1)})
	}
	sum := new(big.Rat).Set(update.Value.Constant)
	for _, term := range terms {
		end := farthest(task, guards, term.Fluent, side*term.Coefficient.Sign())
		if end == nil {
			return false
		}
		sum.Add(sum, new(big.Rat).Mul(term.Coefficient, end))
	}
	return sum.Cmp(bound) != side
}

// farthest bounds a fluent on one side where the guards hold, or is nil.
func farthest(task *fdr.Task, guards []fdr.Fact, index int32, side int) *big.Rat {
	fluent := task.Fluents[index]
	end := fluent.Upper
	if side < 0 {
		end = fluent.Lower
	}
	for _, guard := range guards {
		comparison := task.Variables[guard.Var].Comparison
		if comparison == nil || len(comparison.Value.Products) > 0 || len(comparison.Value.Terms) != 1 {
			continue
		}
		term, holds := comparison.Value.Terms[0], guard.Value == 1
		if term.Fluent != index || (term.Coefficient.Sign() != side) != holds {
			continue
		}
		limit := new(big.Rat).Quo(comparison.Value.Constant, term.Coefficient)
		limit = lastMultiple(limit.Neg(limit), fluent.Unit, side, comparison.Strict == holds)
		if end == nil || end.Cmp(limit) == side {
			end = limit
		}
	}
	return end
}

// lastMultiple is the farthest multiple of a unit that does not pass a limit, nor meet a strict one.
func lastMultiple(limit, unit *big.Rat, side int, isStrict bool) *big.Rat {
	if unit == nil {
		return limit
	}
	step := new(big.Rat).Mul(unit, big.NewRat(int64(side), 1))
	steps := new(big.Rat).Quo(limit, step)
	whole := new(big.Int).Div(steps.Num(), steps.Denom())
	if isStrict && steps.IsInt() {
		whole.Sub(whole, big.NewInt(1))
	}
	return step.Mul(step, new(big.Rat).SetInt(whole))
}

// divides reports whether an update has a divisor, which a bound may have kept from zero.
func divides(task *fdr.Task) bool {
	var has func(*fdr.Expression) bool
	has = func(value *fdr.Expression) bool {
		return slices.ContainsFunc(value.Products, func(p fdr.Product) bool { return p.Divides || has(p.Left) || has(p.Right) })
	}
	return slices.ContainsFunc(task.Operators, func(operator fdr.Operator) bool {
		return slices.ContainsFunc(operator.Updates, func(update fdr.Update) bool { return has(update.Value) })
	})
}
