package propositional

import (
	"math/big"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/grounding/internal/algebra"
)

// Fluent is an instance of a function that changes. Whatever reads one that has
// no Init also requires its Defined atom, so no other code need know of that.
type Fluent struct {
	Name string
	Init *big.Rat
	// Defined is an atom, if there is no Init.
	Defined int32
	// Range has every value that it takes, each a whole multiple of Unit unless that is nil.
	Range algebra.Interval
	Unit  *big.Rat
}

// Varies reports whether the fluent may take more than one value.
func (f *Fluent) Varies() bool { return f.Range.Lower.Less(f.Range.Upper) }

// Comparison is what a derived atom with no rules stands for. Whatever requires
// it also requires that none of its divisors is 0.
type Comparison struct {
	fdr.Comparison
	Atom int32
	// Text is how the task puts it, and WhyNever what rules it out, if anything does.
	Text, WhyNever string
}

// Update is as fdr.Update.
type Update struct {
	When    []Literal
	Fluent  int32
	Value   *fdr.Expression
	Assigns bool
}

// ComparisonOf returns what an atom compares, or nil.
func (t *Task) ComparisonOf(atom int32) *Comparison {
	if a := &t.Atoms[atom]; a.Predicate == Compared {
		return &t.Comparisons[a.Args[0]]
	}
	return nil
}

// UpdatesOf returns an action's updates.
func (t *Task) UpdatesOf(action int32) []Update {
	if t.Updates == nil {
		return nil
	}
	return t.Updates[action]
}

// UnitOf returns a number of which every value of the expression is a whole multiple, or nil.
func (t *Task) UnitOf(e *fdr.Expression) *big.Rat {
	return algebra.UnitOf(e, func(fluent int32) *big.Rat { return t.Fluents[fluent].Unit })
}

// RangeOf encloses the values of an expression, loosely if it is not linear.
func (t *Task) RangeOf(e *fdr.Expression) algebra.Interval {
	values := algebra.Point(e.Constant)
	for _, term := range e.Terms {
		own := t.Fluents[term.Fluent].Range
		if own.IsEmpty() {
			return algebra.Everything
		}
		values = values.Plus(own.Scaled(term.Coefficient))
	}
	if len(e.Products) > 0 {
		return algebra.Everything
	}
	return values
}

// ActionName spells an action as a plan step.
func (t *Task) ActionName(action int32) string {
	return t.Spell(t.Lifted.Actions[t.Actions[action].Schema].Name, t.Actions[action].Args)
}

// AddAmount returns the index of a new amount.
func (t *Task) AddAmount(amount Amount) int32 {
	t.Amounts = append(t.Amounts, amount)
	return int32(len(t.Amounts) - 1)
}
