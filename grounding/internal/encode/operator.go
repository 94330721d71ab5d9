package encode

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/grounding/internal/propositional"
)

// write is an effect on one variable: the add or the delete of a fact.
type write struct {
	fact    fdr.Fact
	deletes bool
	atom    int32
	when    []literal
}

func (e *encoder) encodeOperator(op *propositional.Operator) {
	e.collectWrites(op)
	e.eachVariant(op.Pre, func(pre []fdr.Fact) {
		for _, fact := range pre {
			e.required[fact.Var] = fact.Value
		}
		pre = e.requireMirrors(op, pre)
		e.effects, e.conditional = e.effects[:0], e.conditional[:0]
		for start, end := 0, 0; start < len(e.writes); start = end {
			for end < len(e.writes) && e.writes[end].fact.Var == e.writes[start].fact.Var {
				end++
			}
			e.encodeWrites(op, e.writes[start:end])
		}
		updates := e.encodeUpdates(op.Action)
		for _, fact := range pre {
			e.required[fact.Var] = absent
		}
		e.out.Operators = append(e.out.Operators, fdr.Operator{
			Action: op.Action, Pre: pre, Effects: e.facts.Clone(e.effects), Conditional: e.conditionals.Clone(e.conditional),
			Updates: updates,
		})
	})
}

// collectWrites sorts the effects by variable.
func (e *encoder) collectWrites(op *propositional.Operator) {
	e.writes = e.writes[:0]
	for _, effect := range op.Effects {
		atom := effect.Set.Atom()
		w := write{fact: e.factOf[atom], deletes: effect.Set.Negated(), atom: atom, when: effect.When}
		e.writes = append(e.writes, w)
		if mirror := e.mirrorOf[atom]; mirror != absent {
			w.fact = fdr.Fact{Var: mirror, Value: 1}
			e.writes = append(e.writes, w)
		}
	}
	slices.SortStableFunc(e.writes, func(a, b write) int { return int(a.fact.Var - b.fact.Var) })
}

// requireMirrors states the old value of the mirrors that change, which abstractions cannot infer.
func (e *encoder) requireMirrors(op *propositional.Operator, pre []fdr.Fact) []fdr.Fact {
	for _, effect := range op.Effects {
		mirror, fact := e.mirrorOf[effect.Set.Atom()], e.factOf[effect.Set.Atom()]
		if mirror == absent || e.required[mirror] != absent || e.required[fact.Var] == absent {
			continue
		}
		e.required[mirror] = none
		if e.required[fact.Var] == fact.Value {
			e.required[mirror] = 1
		}
		pre = append(pre, fdr.Fact{Var: mirror, Value: e.required[mirror]})
	}
	return pre
}

// encodeWrites translates all effects on one variable. The deletes go first, so that adds win.
func (e *encoder) encodeWrites(op *propositional.Operator, writes []write) {
	v := writes[0].fact.Var
	for _, w := range writes {
		// By the mutex, no other add can fire with this one.
		if !w.deletes && len(w.when) == 0 {
			e.emit(nil, w.fact)
			return
		}
	}
	before := len(e.effects) + len(e.conditional)
	if e.isAlwaysCleared(writes) {
		e.emit(nil, fdr.Fact{Var: v, Value: none})
	} else {
		for i := range writes {
			if writes[i].deletes {
				e.encodeDelete(op, &writes[i], writes)
			}
		}
	}
	mayBeCleared := len(e.effects)+len(e.conditional) > before
	for _, w := range writes {
		if !w.deletes {
			e.encodeAdd(w, mayBeCleared)
		}
	}
}

// isAlwaysCleared reports whether each atom of the variable is deleted if it holds.
func (e *encoder) isAlwaysCleared(writes []write) bool {
	v := writes[0].fact.Var
	e.poll.Step(len(writes))
	e.cleared = e.cleared[:0]
	for _, w := range writes {
		if w.deletes && follows(w.when, nil, propositional.Positive(w.atom)) {
			e.cleared = append(e.cleared, w.fact.Value)
		}
	}
	if e.required[v] != absent {
		return slices.Contains(e.cleared, e.required[v])
	}
	slices.Sort(e.cleared)
	return len(slices.Compact(e.cleared)) == len(e.variables[v].atoms)
}

func (e *encoder) encodeDelete(op *propositional.Operator, del *write, writes []write) {
	v := del.fact.Var
	cleared := fdr.Fact{Var: v, Value: none}
	if e.required[v] != absent && e.required[v] != del.fact.Value {
		return
	}
	e.poll.Step(len(writes))
	holds := propositional.Positive(del.atom)
	if slices.ContainsFunc(writes, func(w write) bool { return !w.deletes && follows(w.when, del.when, holds) }) {
		return
	}
	when := without(del.when, holds)
	if len(e.variables[v].atoms) > 1 && (len(when) < len(del.when) || !e.isDisplaced(op, del)) {
		// Only the atom's own value may be cleared, which makes denials of the others needless.
		when = slices.DeleteFunc(slices.Clone(when), func(l literal) bool { return l.Negated() && e.factOf[l.Atom()].Var == v })
		when = append(when, holds)
	}
	e.eachVariant(when, func(facts []fdr.Fact) { e.emit(facts, cleared) })
}

// isDisplaced reports whether the delete comes with an add that excludes all the variable's atoms.
func (e *encoder) isDisplaced(op *propositional.Operator, del *write) bool {
	e.poll.Step(len(op.Effects))
	return slices.ContainsFunc(op.Effects, func(add propositional.Effect) bool {
		return !add.Set.Negated() && e.inGroup(add.Set.Atom(), e.variables[del.fact.Var].group) && follows(add.When, del.when, absent)
	})
}

func (e *encoder) encodeAdd(add write, mayBeCleared bool) {
	when, holds := add.when, propositional.Positive(add.atom)
	if !mayBeCleared {
		if slices.Contains(when, holds) || e.required[add.fact.Var] == add.fact.Value {
			return
		}
		if len(e.variables[add.fact.Var].atoms) == 1 {
			when = without(when, holds.Not())
		}
	}
	e.eachVariant(when, func(facts []fdr.Fact) {
		if len(facts) == 0 {
			e.overwrite(add.fact)
		} else {
			e.emit(facts, add.fact)
		}
	})
}

// overwrite replaces what was emitted for a variable by a write that always happens.
func (e *encoder) overwrite(fact fdr.Fact) {
	for last := len(e.conditional) - 1; last >= 0 && e.conditional[last].Set.Var == fact.Var; last-- {
		e.conditional = e.conditional[:last]
	}
	if last := len(e.effects) - 1; last >= 0 && e.effects[last].Var == fact.Var {
		e.effects = e.effects[:last]
	}
	e.emit(nil, fact)
}

func (e *encoder) emit(when []fdr.Fact, fact fdr.Fact) {
	switch last := len(e.effects) - 1; {
	case last >= 0 && e.effects[last] == fact:
	case len(when) > 0:
		e.conditional = append(e.conditional, fdr.ConditionalEffect{When: when, Set: fact})
	case e.required[fact.Var] != fact.Value:
		e.effects = append(e.effects, fact)
	}
}

// follows reports whether a condition has only literals that are given, or the extra one.
func follows(condition, given []literal, extra literal) bool {
	return !slices.ContainsFunc(condition, func(l literal) bool { return l != extra && !slices.Contains(given, l) })
}

func without(condition []literal, l literal) []literal {
	if i := slices.Index(condition, l); i >= 0 {
		return slices.Concat(condition[:i], condition[i+1:])
	}
	return condition
}
