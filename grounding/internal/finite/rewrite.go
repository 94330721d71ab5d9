package finite

import (
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/grounding/internal/algebra"
)

// rewrite makes a copy of each operator and axiom for each case of the numbers
// that it reads, and reports whether the budget lasted.
func (c *converter) rewrite() bool {
	out := *c.in
	c.out = &out
	out.Operators = make([]fdr.Operator, 0, len(c.in.Operators))
	out.Axioms, out.Mutexes = nil, nil
	c.placeVariables()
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
	out.Actions = make([]fdr.Action, 0, len(c.in.Actions))
	out.Irrelevant = slices.Clone(out.Irrelevant)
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
			action.Surcharges[i].Extra = c.renumbered(surcharge.Extra)
		}
		out.Actions = append(out.Actions, action)
	}
}

// placeVariables puts the new ones between the basic and the derived ones.
func (c *converter) placeVariables() {
	in, out := c.in, c.out
	out.Variables = nil
	out.Init = nil
	out.Fluents = nil
	add := func(variable fdr.Variable, initial int32) int32 {
		out.Variables = append(out.Variables, variable)
		out.Init = append(out.Init, initial)
		return int32(len(out.Variables) - 1)
	}
	for v := 0; v < len(in.Variables) && !in.Variables[v].Derived; v++ {
		c.newVariable = append(c.newVariable, add(in.Variables[v], in.Init[v]))
	}
	for f, fluent := range in.Fluents {
		if c.stays(int32(f)) {
			fluent.Defined = c.facts(fluent.Defined, nil)
			c.newFluent = append(c.newFluent, int32(len(out.Fluents)))
			out.Fluents = append(out.Fluents, fluent)
			continue
		}
		// A variable has two values at least.
		variable := fdr.Variable{Atoms: make([]string, max(len(c.values[f]), 2))}
		if c.Named {
			variable.Fluent = fluent.Name
			variable.Numbers = append(slices.Clone(c.values[f]), nil)[:len(variable.Atoms)]
		}
		c.newFluent = append(c.newFluent, add(variable, c.placeOf(int32(f), fluent.Init)))
	}
	c.expressions = map[*fdr.Expression]*fdr.Expression{}
	for v := len(c.newVariable); v < len(in.Variables); v++ {
		variable := in.Variables[v]
		c.newVariable = append(c.newVariable, int32(len(out.Variables)))
		if c.goes(fdr.Fact{Var: int32(v)}) {
			continue
		}
		if old := variable.Comparison; old != nil {
			variable.Comparison = &fdr.Comparison{Value: c.renumbered(old.Value), Strict: old.Strict}
		}
		add(variable, 0)
	}
}

// renumbered takes nil, or an expression of fluents that stay.
func (c *converter) renumbered(e *fdr.Expression) *fdr.Expression {
	c.poll.Step(4)
	return algebra.Renumbered(e, c.newFluent, c.expressions)
}

func (c *converter) placeOf(f int32, value *big.Rat) int32 {
	place, _ := slices.BinarySearchFunc(c.values[f], value, compare)
	return int32(place)
}

// facts replaces the comparisons of a list by the values that some fluents have in the case in hand.
func (c *converter) facts(old []fdr.Fact, fluents []int32) (facts []fdr.Fact) {
	for _, fact := range old {
		if !c.goes(fact) {
			facts = append(facts, fdr.Fact{Var: c.newVariable[fact.Var], Value: fact.Value})
		}
	}
	for _, f := range fluents {
		facts = append(facts, fdr.Fact{Var: c.newFluent[f], Value: c.chosen[f]})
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
	var updates []fdr.Update
	for _, u := range op.Updates {
		if c.stays(u.Fluent) {
			updates = append(updates, fdr.Update{When: c.facts(u.When, nil), Fluent: c.newFluent[u.Fluent], Value: c.renumbered(u.Value), Assigns: u.Assigns})
		}
	}
	fluents := c.readBy(op.Pre, op.Updates)
	return c.eachCase(fluents, op.Pre, func() {
		effects, possible := c.effectsOf(op, fluents)
		if possible && len(effects)+len(conditional)+len(updates) > 0 {
			c.out.Operators = append(c.out.Operators, fdr.Operator{
				Action: op.Action, Pre: c.facts(op.Pre, fluents), Effects: effects, Conditional: conditional, Updates: updates,
			})
		}
	})
}

// effectsOf adds to an operator's effects those on the new variables, in the case in hand of some fluents.
func (c *converter) effectsOf(op *fdr.Operator, fluents []int32) (effects []fdr.Fact, possible bool) {
	effects = slices.Clone(op.Effects)
	for i, update := range op.Updates {
		f := update.Fluent
		if c.stays(f) || i > 0 && op.Updates[i-1].Fluent == f {
			continue
		}
		result := c.resultOf(op.Updates, f)
		if result == nil {
			return nil, false
		}
		if place := c.placeOf(f, result); place != c.chosen[f] || !slices.Contains(fluents, f) {
			effects = append(effects, fdr.Fact{Var: c.newFluent[f], Value: place})
		}
	}
	return effects, true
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
	relates := slices.ContainsFunc(c.converted(), c.isRelated)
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
			out.Goal = append(out.Goal, out.Axioms[before].Body...)
			out.Axioms = out.Axioms[:before]
			continue
		}
		out.Variables = append(out.Variables, fdr.Variable{Atoms: make([]string, 2), Derived: true})
		out.Init = append(out.Init, 0)
		out.Goal = append(out.Goal, fdr.Fact{Var: head, Value: 1})
	}
	sorted(out.Goal)
	return true
}
