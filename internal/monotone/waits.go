package monotone

import (
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
)

// waits has the operators that do nothing but set one fluent to a number.
type waits struct {
	// targets has those numbers by fluent.
	targets [][]*big.Rat
	// free has the preconditions of the operators that cost nothing, by the limit that they just meet.
	free map[limitName][][]fdr.Fact
}

func (a *analyzer) findWaits() {
	a.waits = waits{targets: make([][]*big.Rat, len(a.task.Fluents)), free: map[limitName][][]fdr.Fact{}}
	isListed := map[limitName]bool{}
	for i := range a.task.Operators {
		op := &a.task.Operators[i]
		if !changesOnlyNumbers(op) || len(op.Updates) != 1 {
			continue
		}
		target := assigned(op.Updates[0])
		if target == nil {
			continue
		}
		name := limitName{op.Updates[0].Fluent, target.RatString()}
		if !isListed[name] {
			isListed[name] = true
			a.waits.targets[name.fluent] = append(a.waits.targets[name.fluent], target)
		}
		if a.costs.IsFree(op.Action) {
			a.waits.free[name] = append(a.waits.free[name], op.Pre)
		}
	}
}

func changesOnlyNumbers(op *fdr.Operator) bool {
	return len(op.Effects) == 0 && len(op.Conditional) == 0
}

// assigned is the number that an update always leaves its fluent with, or nil.
func assigned(update fdr.Update) *big.Rat {
	value := update.Value
	if len(update.When) > 0 || len(value.Products) > 0 {
		return nil
	}
	if !update.Assigns {
		value = plus(value, one, itself(update.Fluent))
	}
	if !isConstant(value) {
		return nil
	}
	return value.Constant
}

// canWaitFor reports whether a state that misses a limit, and has the facts beside
// it that read no number, can meet it for free and by no more than it must.
func (a *analyzer) canWaitFor(l *limit, beside []fdr.Fact) bool {
	mayFail := func(fact fdr.Fact) bool {
		if !a.readsNumbers[fact.Var] {
			return !slices.Contains(beside, fact)
		}
		own := a.limitOf(fact)
		return own == nil || own.fluent != l.fluent || own.side == l.side || order(own.first, l.last) == own.side
	}
	return !l.isStrict && slices.ContainsFunc(a.waits.free[l.name], func(pre []fdr.Fact) bool { return !slices.ContainsFunc(pre, mayFail) })
}

// maySkip reports whether a state that is too good for a limit of an operator is no
// worse than what the operator makes of one that is not. If so, it notes the claims
// that this rests on: that the other updates do only harm.
func (a *analyzer) maySkip(op *fdr.Operator, l *limit) bool {
	if !changesOnlyNumbers(op) {
		return false
	}
	better := -l.side
	var grounds []claim
	for i, update := range op.Updates {
		if i > 0 && op.Updates[i-1].Fluent == update.Fluent {
			return false
		}
		isStep := !update.Assigns && len(update.When) == 0 && isConstant(update.Value)
		if update.Fluent != l.fluent {
			if !isStep {
				return false
			}
			grounds = append(grounds, claimOf(update.Fluent, -signOf(update.Value.Constant)))
			continue
		}
		best := assigned(update)
		if isStep {
			best = new(big.Rat).Add(l.first, update.Value.Constant)
		}
		if best == nil || order(best, l.last) == better {
			return false
		}
	}
	for _, ground := range grounds {
		a.claims.restOn(claimOf(l.fluent, better), ground)
	}
	return true
}
