package monotone

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
)

// The cases of one fluent's updates are gone through up to so many conditions of each kind.
const maxComparisons, maxPlainFacts = 16, 4

// addUpdates takes all that one operator does to one fluent.
func (a *analyzer) addUpdates(updates []fdr.Update) {
	if !slices.ContainsFunc(updates, a.dependsOnNumbers) {
		return
	}
	for _, update := range updates {
		for _, fact := range update.When {
			a.wanted[fact.Var] = [2]bool{true, true}
		}
	}
	if f := a.piecewiseOf(updates); f != nil && a.addPieces(f) {
		return
	}
	for _, update := range updates {
		a.keepEqual(update.When)
		a.claims.feed(update.Fluent, Slopes(a.task, update.Value), More)
	}
}

func (a *analyzer) dependsOnNumbers(update fdr.Update) bool {
	return !isConstant(update.Value) || slices.ContainsFunc(update.When, func(fact fdr.Fact) bool { return a.readsNumbers[fact.Var] })
}

// amountOf is all that a surcharge adds, with nothing rounded.
func (a *analyzer) amountOf(surcharge fdr.Surcharge) *fdr.Expression {
	amount := cmp.Or(surcharge.Exact, fixed.Scale(a.task.Scale).Rat(surcharge.Amount))
	if surcharge.Extra == nil {
		return &fdr.Expression{Constant: amount}
	}
	sum := *surcharge.Extra
	sum.Constant = new(big.Rat).Add(sum.Constant, amount)
	return &sum
}

// piecewise is a fluent's new value where that is linear between thresholds on one
// linear expression, the axis. A maximum, such as "the later of arrival and opening", is one.
//
// A place on the axis is even between two thresholds, and 2i+1 at threshold i.
type piecewise struct {
	updates    []fdr.Update
	axis       *fdr.Expression
	thresholds []*big.Rat
	crossings  map[int32]crossing
	// plain has the conditions that read no number.
	plain []fdr.Fact
}

// crossing is where on the axis a comparison's Value is 0, and which way it goes there.
type crossing struct {
	at       *big.Rat
	slope    Direction
	isStrict bool
}

// piecewiseOf returns nil if the updates have another form.
func (a *analyzer) piecewiseOf(updates []fdr.Update) *piecewise {
	f := &piecewise{updates: updates, crossings: map[int32]crossing{}}
	for _, update := range updates {
		if len(update.Value.Products) > 0 {
			return nil
		}
		for _, fact := range update.When {
			if !a.readsNumbers[fact.Var] {
				if !slices.Contains(f.plain, fact) {
					f.plain = append(f.plain, fact)
				}
			} else if !f.addCrossing(fact.Var, a.task.Variables[fact.Var].Comparison) {
				return nil
			}
			if len(f.plain) > maxPlainFacts || len(f.crossings) > maxComparisons {
				return nil
			}
		}
	}
	slices.SortFunc(f.thresholds, (*big.Rat).Cmp)
	f.thresholds = slices.CompactFunc(f.thresholds, func(x, y *big.Rat) bool { return x.Cmp(y) == 0 })
	return f
}

func (f *piecewise) addCrossing(variable int32, comparison *fdr.Comparison) bool {
	if _, isKnown := f.crossings[variable]; isKnown {
		return true
	}
	if comparison == nil || len(comparison.Value.Products) > 0 || len(comparison.Value.Terms) == 0 {
		return false
	}
	f.axis = cmp.Or(f.axis, comparison.Value)
	left, multiple := remainder(comparison.Value, f.axis)
	if left == nil {
		return false
	}
	at := new(big.Rat).Quo(left, multiple)
	at.Neg(at)
	f.crossings[variable] = crossing{at, signOf(multiple), comparison.Strict}
	f.thresholds = append(f.thresholds, at)
	return true
}

// holds decides a condition at a place. Truths has a bit for each plain fact.
func (f *piecewise) holds(fact fdr.Fact, place, truths int) bool {
	c, isComparison := f.crossings[fact.Var]
	if !isComparison {
		return truths>>slices.Index(f.plain, fact)&1 == 1
	}
	index, _ := slices.BinarySearchFunc(f.thresholds, c.at, (*big.Rat).Cmp)
	sign := c.slope * Direction(cmp.Compare(place, 2*index+1))
	return (sign == More || sign == Neither && !c.isStrict) == (fact.Value == 1)
}

func (f *piecewise) valueAt(place, truths int) *fdr.Expression {
	value := itself(f.updates[0].Fluent)
	for _, update := range f.updates {
		switch {
		case slices.ContainsFunc(update.When, func(fact fdr.Fact) bool { return !f.holds(fact, place, truths) }):
		case update.Assigns:
			return update.Value
		default:
			value = plus(value, one, update.Value)
		}
	}
	return value
}

// addPieces feeds the fluent by each piece, and by the axis where the value jumps.
// It gives up if the height of a jump depends on the state.
func (a *analyzer) addPieces(f *piecewise) bool {
	fluent := f.updates[0].Fluent
	for truths := range 1 << len(f.plain) {
		var before *fdr.Expression
		for place := range 2*len(f.thresholds) + 1 {
			value := f.valueAt(place, truths)
			a.claims.feed(fluent, Slopes(a.task, value), More)
			if before != nil {
				left, multiple := remainder(plus(value, minusOne, before), f.axis)
				if left == nil {
					return false
				}
				jump := new(big.Rat).Mul(multiple, f.thresholds[(place-1)/2])
				if way := signOf(jump.Add(jump, left)); way != Neither {
					a.claims.feed(fluent, Slopes(a.task, f.axis), way)
				}
			}
			before = value
		}
	}
	return true
}
