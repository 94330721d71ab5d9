package encode

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/grounding/internal/propositional"
)

// factFor returns the one fact that says the same as a literal, if there is one.
func (e *encoder) factFor(l literal) (fdr.Fact, bool) {
	fact := e.factOf[l.Atom()]
	switch {
	case !l.Negated():
		return fact, true
	case e.mirrorOf[l.Atom()] != absent:
		return fdr.Fact{Var: e.mirrorOf[l.Atom()], Value: none}, true
	default:
		return fdr.Fact{Var: fact.Var, Value: none}, len(e.variables[fact.Var].atoms) == 1
	}
}

// deniedValues lists, sorted, the facts that a condition denies and no other fact can.
func (e *encoder) deniedValues(condition []literal) []fdr.Fact {
	var denied []fdr.Fact
	for _, l := range condition {
		if !l.Negated() {
			continue
		}
		if _, simple := e.factFor(l); !simple {
			denied = append(denied, e.factOf[l.Atom()])
		}
	}
	sortFacts(denied)
	return denied
}

// eachVariant visits disjoint conjunctions that together say what the condition
// does, where the facts in e.required hold. The lists are the visitor's to keep.
func (e *encoder) eachVariant(condition []literal, visit func([]fdr.Fact)) {
	e.poll.Step(1 + len(condition))
	facts, simple := e.facts.Make(len(condition))[:0], true
	for _, l := range condition {
		switch fact, exists := e.factFor(l); {
		case !exists:
			simple = false
		case e.required[fact.Var] == absent:
			facts = append(facts, fact)
		case e.required[fact.Var] != fact.Value:
			return
		}
	}
	if simple {
		visit(facts)
		return
	}
	depth := e.knowledge.Depth()
	e.knowledge.Assume(condition)
	variants := e.multiply(facts, e.deniedValues(condition))
	e.knowledge.Forget(depth)
	for _, variant := range variants {
		visit(variant)
	}
}

// multiply extends facts by each combination of the values that the assumptions leave to some variables.
func (e *encoder) multiply(facts, denied []fdr.Fact) [][]fdr.Fact {
	if len(denied) == 0 {
		return [][]fdr.Fact{e.facts.Clone(facts)}
	}
	run, rest := cutVariable(denied)
	v := run[0].Var
	if e.required[v] != absent {
		if slices.Contains(run, fdr.Fact{Var: v, Value: e.required[v]}) {
			return nil
		}
		return e.multiply(facts, rest)
	}
	var variants [][]fdr.Fact
	if !e.variables[v].full {
		variants = e.multiply(append(facts, fdr.Fact{Var: v, Value: none}), rest)
	}
	for i, atom := range e.variables[v].atoms {
		e.poll.Step(1)
		depth := e.knowledge.Depth()
		if e.knowledge.Assume([]literal{propositional.Positive(atom)}) {
			variants = append(variants, e.multiply(append(facts, fdr.Fact{Var: v, Value: int32(i + 1)}), rest)...)
		}
		e.knowledge.Forget(depth)
	}
	return variants
}

func sortFacts(facts []fdr.Fact) {
	const shortList = 24
	if len(facts) > shortList {
		slices.SortStableFunc(facts, func(a, b fdr.Fact) int { return int(a.Var - b.Var) })
		return
	}
	for i := 1; i < len(facts); i++ {
		for j := i; j > 0 && facts[j].Var < facts[j-1].Var; j-- {
			facts[j], facts[j-1] = facts[j-1], facts[j]
		}
	}
}
