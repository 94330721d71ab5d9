package fdr

import "slices"

// WithoutNumbers returns a task with no Fluents in which every plan of t, from
// any state, is still a plan and costs no more. So its lower bounds, dead ends
// and mutexes hold for t, while its plans, symmetries and stubborn sets do not.
//
// Variables, Actions and Operators keep their indices. Nothing tests or sets a
// comparison any longer, nor a variable whose value depends on one through an
// axiom or a conditional effect. Operators may be left with no effect, and those
// of one action may disagree. A task that has no Fluents is returned as it is.
func (t *Task) WithoutNumbers() *Task {
	if len(t.Fluents) == 0 {
		return t
	}
	unknown := t.dependsOnNumbers()
	isUnknown := func(fact Fact) bool { return unknown[fact.Var] }
	known := func(facts []Fact) []Fact { return without(facts, isUnknown) }
	p := *t
	p.Fluents = nil
	p.Goal = known(t.Goal)
	p.Axioms = without(t.Axioms, func(axiom Axiom) bool { return unknown[axiom.Head] })
	p.Variables = slices.Clone(t.Variables)
	p.Actions = slices.Clone(t.Actions)
	p.Operators = slices.Clone(t.Operators)
	p.Mutexes = nil
	for v := range p.Variables {
		p.Variables[v].Comparison = nil
	}
	for i, action := range p.Actions {
		p.Actions[i].Surcharges = nil
		for _, s := range action.Surcharges {
			if s.Amount > 0 && !slices.ContainsFunc(s.When, isUnknown) {
				p.Actions[i].Surcharges = append(p.Actions[i].Surcharges, Surcharge{When: s.When, Amount: s.Amount, Exact: s.Exact})
			}
		}
	}
	for i, op := range p.Operators {
		conditional := without(op.Conditional, func(effect ConditionalEffect) bool { return isUnknown(effect.Set) })
		p.Operators[i] = Operator{Action: op.Action, Pre: known(op.Pre), Effects: known(op.Effects), Conditional: conditional}
	}
	for _, mutex := range t.Mutexes {
		mutex = known(mutex)
		if len(mutex) > 1 {
			p.Mutexes = append(p.Mutexes, mutex)
		}
	}
	return &p
}

// dependsOnNumbers marks the variables whose values cannot be told without the numbers.
func (t *Task) dependsOnNumbers() []bool {
	dependents := make([][]int32, len(t.Variables))
	link := func(condition []Fact, dependent int32) {
		for _, fact := range condition {
			dependents[fact.Var] = append(dependents[fact.Var], dependent)
		}
	}
	for _, axiom := range t.Axioms {
		link(axiom.Body, axiom.Head)
	}
	for _, op := range t.Operators {
		for _, effect := range op.Conditional {
			link(effect.When, effect.Set.Var)
		}
	}
	var queue []int32
	for v, variable := range t.Variables {
		if variable.Comparison != nil {
			queue = append(queue, int32(v))
		}
	}
	marked := make([]bool, len(t.Variables))
	for next := 0; next < len(queue); next++ {
		if v := queue[next]; !marked[v] {
			marked[v] = true
			queue = append(queue, dependents[v]...)
		}
	}
	return marked
}

// without leaves the list as it is, and copies it only if it must.
func without[T any](list []T, drop func(T) bool) []T {
	if !slices.ContainsFunc(list, drop) {
		return list
	}
	return slices.DeleteFunc(slices.Clone(list), drop)
}
