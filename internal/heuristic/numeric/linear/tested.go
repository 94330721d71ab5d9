package linear

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
)

// maxGains bounds the pairs of an operator and a fact on one side of a quantity
// that it gains on, which would otherwise grow as the square of the task.
const maxGains = 1 << 18

// SideOf numbers the two sides of each quantity.
func SideOf(quantity int32, sign int64) int32 { return 2*quantity + int32(sign+1)/2 }

// Signs lists the two directions.
var Signs = [...]int64{-1, 1}

// Tested lists the facts that some condition may need, and that hold from some value of the quantity on in that direction.
func (t *Task) Tested(quantity int32, sign int64) []fdr.Fact { return t.tested[SideOf(quantity, sign)] }

// Gains visits the tested facts that an operator may bring nearer, with the most
// that it gains on each. It leaves out those that are ignored.
func (t *Task) Gains(operator int, visit func(fact fdr.Fact, most int64)) {
	for _, shift := range t.Shifts[operator] {
		for _, sign := range Signs {
			if most := shift.Toward(sign); most > 0 {
				for _, fact := range t.followed[SideOf(shift.Quantity, sign)] {
					visit(fact, most)
				}
			}
		}
	}
}

// IsIgnored reports whether a fact is one of too many for Gains to follow. Only preconditions test those.
func (t *Task) IsIgnored(fact fdr.Fact) bool { return t.ignored[fact] }

// IgnoresAny reports whether any fact IsIgnored.
func (t *Task) IgnoresAny() bool { return len(t.ignored) > 0 }

func (t *Task) listTested() {
	t.tested = make([][]fdr.Fact, 2*len(t.Quantities))
	listed := map[fdr.Fact]bool{}
	list := func(facts ...fdr.Fact) {
		for _, fact := range facts {
			if threshold, ok := t.ThresholdOf(fact); ok && !listed[fact] {
				side := SideOf(threshold.Quantity, threshold.Sign)
				listed[fact], t.tested[side] = true, append(t.tested[side], fact)
			}
		}
	}
	list(t.Goal...)
	// A plan may need an axiom or an effect to fire, or not to.
	t.eachCondition(func(fact fdr.Fact) { list(fact, fdr.Fact{Var: fact.Var, Value: 1 - fact.Value}) })
	t.followed = slices.Clone(t.tested)
	for _, operator := range t.Operators {
		list(operator.Pre...)
	}
	t.followPreconditions()
}

// eachCondition visits the facts that axioms and effects test.
func (t *Task) eachCondition(visit func(fdr.Fact)) {
	visitAll := func(facts []fdr.Fact) {
		for _, fact := range facts {
			visit(fact)
		}
	}
	for _, axiom := range t.Axioms {
		visitAll(axiom.Body)
	}
	for _, operator := range t.Operators {
		for _, effect := range operator.Conditional {
			visitAll(effect.When)
		}
		for _, update := range operator.Updates {
			visitAll(update.When)
		}
	}
}

// followPreconditions extends followed to all tested facts on the sides where those are not too many.
func (t *Task) followPreconditions() {
	gainers := make([]int, len(t.tested))
	for _, shifts := range t.Shifts {
		for _, shift := range shifts {
			for _, sign := range Signs {
				gainers[SideOf(shift.Quantity, sign)] += int(min(max(shift.Toward(sign), 0), 1))
			}
		}
	}
	t.ignored = map[fdr.Fact]bool{}
	for side, facts := range t.tested {
		if gainers[side]*len(facts) <= maxGains {
			t.followed[side] = facts
		}
		for _, fact := range facts[len(t.followed[side]):] {
			t.ignored[fact] = true
		}
	}
}
