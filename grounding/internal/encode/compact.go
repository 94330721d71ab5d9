package encode

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/grounding/internal/lists"
)

// compactor renumbers the needed variables and values, and drops the rest.
type compactor struct {
	*relevance
	// newVariable, newValue by the number of a fact, and newFluent are absent for what is dropped.
	newVariable, newValue, newFluent []int32
	expressions                      map[*fdr.Expression]*fdr.Expression
	names                            lists.Pool[string]
}

func (e *encoder) compact() {
	c := compactor{relevance: e.newRelevance()}
	c.need(e.out.Goal...)
	for v, variable := range e.variables {
		if e.KeepState && !variable.mirror && e.task.Atoms[variable.atoms[0]].IsNamed() {
			c.watch(fdr.Fact{Var: int32(v)})
		}
	}
	if e.KeepState {
		c.keepFluents()
	}
	c.propagate()
	order := c.causalOrder()
	derived := slices.DeleteFunc(slices.Clone(order), func(v int32) bool { return !e.isDerived(v) })
	slices.SortStableFunc(derived, c.byFirstFluent)
	c.renumberAll(append(slices.DeleteFunc(order, e.isDerived), derived...))
	c.compactFluents()
	c.renumber(e.out.Goal)
	c.compactOperators()
	c.compactAxioms()
	c.listMutexes()
}

func (c *compactor) renumberAll(order []int32) {
	c.newVariable = slices.Repeat([]int32{absent}, len(c.variables))
	c.newValue = slices.Repeat([]int32{absent}, len(c.neededFacts))
	oldInit := c.out.Init
	c.out.Variables = make([]fdr.Variable, len(order))
	c.out.Init = make([]int32, len(order))
	for i, v := range order {
		c.newVariable[v] = int32(i)
		c.out.Variables[i] = fdr.Variable{Atoms: c.renumberValues(v, oldInit[v]), Derived: c.isDerived(v)}
		c.out.Init[i] = c.newValue[c.firstFact[v]+oldInit[v]]
	}
}

// renumberValues drops the values that never occur, merges those that nothing
// tests, and returns the names of the rest.
func (c *compactor) renumberValues(v, initial int32) []string {
	variable := &c.variables[v]
	names, untested := c.names.Make(len(variable.atoms) + 1)[:0], int32(absent)
	for value := range int32(len(variable.atoms) + 1) {
		c.poll.Step(4)
		fact := fdr.Fact{Var: v, Value: value}
		number := c.number(fact)
		isWritten := slices.ContainsFunc(c.writers.At(number), func(o int32) bool { return c.neededOperators[o] })
		if !isWritten && value != initial && len(variable.atoms) > 1 && !slices.Contains(c.out.Goal, fact) {
			continue
		}
		if !c.neededFacts[number] && untested != absent {
			c.newValue[number], names[untested] = untested, ""
			continue
		}
		c.newValue[number] = int32(len(names))
		if !c.neededFacts[number] {
			untested = c.newValue[number]
		}
		names = append(names, "")
		if value != none && !variable.mirror {
			names[len(names)-1] = c.task.AtomName(variable.atoms[value-1])
		}
	}
	if len(names) == 1 {
		names = append(names, "")
	}
	return names
}

// renumber rewrites facts of needed variables in place, and reports whether they can hold.
func (c *compactor) renumber(facts []fdr.Fact) bool {
	c.poll.Step(1)
	for i, fact := range facts {
		facts[i] = c.renumbered(fact)
		if facts[i].Value < 0 {
			return false
		}
	}
	sortFacts(facts)
	return true
}

func (c *compactor) renumbered(fact fdr.Fact) fdr.Fact {
	return fdr.Fact{Var: c.newVariable[fact.Var], Value: c.newValue[c.number(fact)]}
}

func (c *compactor) isDropped(fact fdr.Fact) bool { return c.newVariable[fact.Var] == absent }

func (c *compactor) compactOperators() {
	all, operators := c.out.Actions, c.out.Operators[:0]
	kept := make([]bool, len(all))
	for o, op := range c.out.Operators {
		if c.neededOperators[o] && c.renumber(op.Pre) && c.compactEffects(&op) {
			kept[op.Action] = true
			operators = append(operators, op)
		}
	}
	newAction, actions := make([]int32, len(all)), all[:0]
	for i, action := range all {
		c.poll.Step(1)
		if kept[i] {
			action.Surcharges = slices.DeleteFunc(action.Surcharges, func(s fdr.Surcharge) bool { return !c.renumber(s.When) })
			for j, surcharge := range action.Surcharges {
				action.Surcharges[j].Extra = c.renumberExpression(surcharge.Extra)
			}
			newAction[i] = int32(len(actions))
			actions = append(actions, action)
		} else if action.Name != "" {
			action.Surcharges = nil
			c.out.Irrelevant = append(c.out.Irrelevant, action)
		}
	}
	for i := range operators {
		operators[i].Action = newAction[operators[i].Action]
	}
	c.out.Actions, c.out.Operators = actions, operators
}

// compactEffects reports whether any effect is left.
func (c *compactor) compactEffects(op *fdr.Operator) bool {
	op.Effects = slices.DeleteFunc(op.Effects, c.isDropped)
	c.renumber(op.Effects)
	op.Conditional = slices.DeleteFunc(op.Conditional, func(effect fdr.ConditionalEffect) bool {
		return c.isDropped(effect.Set) || !c.renumber(effect.When)
	})
	for i := range op.Conditional {
		op.Conditional[i].Set = c.renumbered(op.Conditional[i].Set)
	}
	c.compactUpdates(op)
	return len(op.Effects)+len(op.Conditional)+len(op.Updates) > 0
}

func (c *compactor) compactAxioms() {
	axioms := c.out.Axioms[:0]
	for _, axiom := range c.out.Axioms {
		axiom.Head = c.newVariable[axiom.Head]
		if axiom.Head != absent && c.renumber(axiom.Body) {
			axioms = append(axioms, axiom)
		}
	}
	c.out.Axioms = axioms
	c.assignLayers()
	slices.SortStableFunc(axioms, func(a, b fdr.Axiom) int {
		c.poll.Step(1)
		if byLayer := c.out.Variables[a.Head].Layer - c.out.Variables[b.Head].Layer; byLayer != 0 {
			return byLayer
		}
		return int(a.Head - b.Head)
	})
}

// assignLayers gives each derived variable the lowest layer it can have.
func (c *compactor) assignLayers() {
	variables := c.out.Variables
	// A fact of dependents.At(v) is a head, and the value that its body asks of v.
	dependents := lists.NewIndex(len(variables), func(add func(int32, fdr.Fact)) {
		for _, axiom := range c.out.Axioms {
			for _, fact := range axiom.Body {
				if variables[fact.Var].Derived {
					add(fact.Var, fdr.Fact{Var: axiom.Head, Value: fact.Value})
				}
			}
		}
	})
	var queue []int32
	for v := range int32(len(variables)) {
		queue = append(queue, v)
		for len(queue) > 0 {
			from := queue[len(queue)-1]
			queue = queue[:len(queue)-1]
			for _, use := range dependents.At(from) {
				c.poll.Step(1)
				if least := variables[from].Layer + 1 - int(use.Value); variables[use.Var].Layer < least {
					variables[use.Var].Layer = least
					queue = append(queue, use.Var)
				}
			}
		}
	}
}

// isNamed reports whether a fact is still a value of its own.
func (c *compactor) isNamed(fact fdr.Fact) bool {
	fact = c.renumbered(fact)
	return fact.Value != absent && c.out.Variables[fact.Var].Atoms[fact.Value] != ""
}

// listMutexes keeps the groups that say more than a variable does.
func (c *compactor) listMutexes() {
	for _, group := range c.task.Groups {
		c.poll.Step(len(group))
		var facts []fdr.Fact
		for _, atom := range group {
			if fact := c.factOf[atom]; fact.Var != absent && c.isNamed(fact) {
				facts = append(facts, fact)
			}
		}
		c.renumber(facts)
		if len(facts) > 0 && facts[0].Var != facts[len(facts)-1].Var {
			c.out.Mutexes = append(c.out.Mutexes, facts)
		}
	}
}
