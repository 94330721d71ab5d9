package finite

import (
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
)

// rewrite makes a copy of each operator and axiom for each case of the numbers
// that it reads, and reports whether the budget lasted.
func (c *converter) rewrite(named bool) bool {
	out := *c.in
	c.out = &out
	out.Fluents, out.Operators, out.Axioms, out.Mutexes = nil, nil, nil, nil
	c.placeVariables(named)
	for i := range c.in.Operators {
		if !c.rewriteOperator(&c.in.Operators[i]) {
			return false
		}
	}
	if !c.rewriteGoal() {
		return false
	}
	for _, axiom := range c.in.Axioms {
		if !c.addAxioms(c.newVariable[axiom.Head], c.readBy(axiom.Body, nil), axiom.Body) {
			return false
		}
	}
	for _, mutex := range c.in.Mutexes {
		out.Mutexes = append(out.Mutexes, c.facts(mutex, nil))
	}
	c.rewriteActions()
	return true
}

// rewriteActions keeps those that still have an operator.
func (c *converter) rewriteActions() {
	out := c.out
	out.Actions, out.Irrelevant = nil, slices.Clone(out.Irrelevant)
	next := 0
	for old, action := range c.in.Actions {
		first := next
		for ; next < len(out.Operators) && int(out.Operators[next].Action) == old; next++ {
			out.Operators[next].Action = int32(len(out.Actions))
		}
		if next == first {
			action.Surcharges = nil
			out.Irrelevant = append(out.Irrelevant, action)
			continue
		}
		action.Surcharges = slices.Clone(action.Surcharges)
		for i, surcharge := range action.Surcharges {
			action.Surcharges[i].When = c.facts(surcharge.When, nil)
		}
		out.Actions = append(out.Actions, action)
	}
}

func (c *converter) placeVariables(named bool) {
	in, out := c.in, c.out
	for int(c.first) < len(in.Variables) && !in.Variables[c.first].Derived {
		c.newVariable, c.first = append(c.newVariable, c.first), c.first+1
	}
	out.Variables, out.Init = slices.Clone(in.Variables[:c.first]), slices.Clone(in.Init[:c.first])
	for f, values := range c.values {
		// A variable has two values at least.
		variable := fdr.Variable{Atoms: make([]string, max(len(values), 2))}
		if named {
			variable.Fluent, variable.Numbers = in.Fluents[f].Name, append(slices.Clone(values), nil)[:len(variable.Atoms)]
		}
		out.Variables, out.Init = append(out.Variables, variable), append(out.Init, c.placeOf(int32(f), in.Fluents[f].Init))
	}
	for _, variable := range in.Variables[c.first:] {
		if c.newVariable = append(c.newVariable, int32(len(out.Variables))); variable.Comparison == nil {
			out.Variables, out.Init = append(out.Variables, variable), append(out.Init, 0)
		}
	}
}

func (c *converter) placeOf(f int32, value *big.Rat) int32 {
	return int32(slices.IndexFunc(c.values[f], func(x *big.Rat) bool { return isSame(x, value) }))
}

// facts replaces the comparisons of a list by the values that some fluents have in the case in hand.
func (c *converter) facts(old []fdr.Fact, fluents []int32) (facts []fdr.Fact) {
	for _, fact := range old {
		if !c.isComparison(fact) {
			facts = append(facts, fdr.Fact{Var: c.newVariable[fact.Var], Value: fact.Value})
		}
	}
	for _, f := range fluents {
		facts = append(facts, fdr.Fact{Var: c.first + f, Value: c.chosen[f]})
	}
	return sorted(facts)
}

func sorted(facts []fdr.Fact) []fdr.Fact {
	slices.SortFunc(facts, func(a, b fdr.Fact) int { return int(a.Var - b.Var) })
	return facts
}

func (c *converter) rewriteOperator(op *fdr.Operator) bool {
	conditional := slices.Clone(op.Conditional)
	for i, effect := range conditional {
		conditional[i].When = c.facts(effect.When, nil)
	}
	fluents := c.readBy(op.Pre, op.Updates)
	return c.eachCase(fluents, op.Pre, func() {
		effects := slices.Clone(op.Effects)
		for i, update := range op.Updates {
			if f := update.Fluent; i == 0 || op.Updates[i-1].Fluent != f {
				result := c.resultOf(op.Updates, f)
				if result == nil {
					return
				}
				if place := c.placeOf(f, result); place != c.chosen[f] || !slices.Contains(fluents, f) {
					effects = append(effects, fdr.Fact{Var: c.first + f, Value: place})
				}
			}
		}
		if len(effects)+len(conditional) > 0 {
			c.out.Operators = append(c.out.Operators, fdr.Operator{Action: op.Action, Pre: c.facts(op.Pre, fluents), Effects: effects, Conditional: conditional})
		}
	})
}

func (c *converter) addAxioms(head int32, fluents []int32, body []fdr.Fact) bool {
	return c.eachCase(fluents, body, func() { c.out.Axioms = append(c.out.Axioms, fdr.Axiom{Head: head, Body: c.facts(body, fluents)}) })
}

// rewriteGoal takes the comparisons fluent by fluent, or all together if they
// relate several. A derived variable stands for those that several cases satisfy.
func (c *converter) rewriteGoal() bool {
	out := c.out
	out.Goal = c.facts(c.in.Goal, nil)
	groups := make([][]fdr.Fact, len(c.in.Fluents))
	relates := c.relatesFluents()
	for i, fact := range c.in.Goal {
		if reads := c.readBy(c.in.Goal[i:i+1], nil); reads != nil && relates {
			groups[0] = append(groups[0], fact)
		} else if reads != nil {
			groups[reads[0]] = append(groups[reads[0]], fact)
		}
	}
	for _, group := range groups {
		before, head := len(out.Axioms), int32(len(out.Variables))
		if !c.addAxioms(head, c.readBy(group, nil), group) {
			return false
		}
		if len(out.Axioms) == before+1 {
			out.Goal, out.Axioms = append(out.Goal, out.Axioms[before].Body...), out.Axioms[:before]
			continue
		}
		out.Variables, out.Init = append(out.Variables, fdr.Variable{Atoms: make([]string, 2), Derived: true}), append(out.Init, 0)
		out.Goal = append(out.Goal, fdr.Fact{Var: head, Value: 1})
	}
	sorted(out.Goal)
	return true
}
