package projection

import "github.com/plandem-go/plandem/grounding/fdr"

// truth says in how many of an abstract state's states something holds.
// Conjunction is min, disjunction is max, and negation is always minus it.
type truth uint8

const (
	never truth = iota
	maybe
	always
)

// boundAxiom is an axiom as the pattern sees it.
type boundAxiom struct {
	head    int32
	when    assignment
	derived []fdr.Fact
	// limit is maybe if part of the body lies outside the pattern.
	limit truth
}

// axiomBounds evaluates axioms in three-valued logic. It is exact when the
// pattern has every basic variable.
type axiomBounds struct {
	// relevant marks the heads: the derived variables that the pattern bears on.
	relevant []bool
	heads    []int32
	layers   [][]boundAxiom
	truth    []truth
}

func (b *builder) selectAxioms() {
	a := &b.axioms
	for _, head := range a.heads {
		a.relevant[head] = false
	}
	a.heads, a.layers = a.heads[:0], a.layers[:0]
	for _, field := range b.mapping.Fields {
		a.mark(b.task.Dependents[field.Var]...)
	}
	if len(b.mapping.Fields) == len(b.task.Domain) {
		for v := len(b.task.Domain); v < len(b.task.Init); v++ {
			a.mark(int32(v))
		}
	}
	for i := 0; i < len(a.heads); i++ {
		a.mark(b.task.Dependents[a.heads[i]]...)
	}
	if len(a.heads) == 0 {
		return
	}
	for _, layer := range b.task.Layers {
		var bound []boundAxiom
		for _, axiom := range layer {
			if a.relevant[axiom.Head] {
				bound = append(bound, b.bind(axiom))
			}
		}
		a.layers = append(a.layers, bound)
		b.meter.Add(2*len(layer) + 80*len(bound))
	}
}

func (a *axiomBounds) mark(heads ...int32) {
	for _, head := range heads {
		if !a.relevant[head] {
			a.relevant[head], a.heads = true, append(a.heads, head)
		}
	}
}

func (b *builder) bind(axiom fdr.Axiom) boundAxiom {
	bound := boundAxiom{head: axiom.Head, when: b.project(axiom.Body...), limit: always}
	for _, fact := range axiom.Body {
		if b.axioms.relevant[fact.Var] {
			bound.derived = append(bound.derived, fact)
		} else if b.fieldOf[fact.Var] == nil {
			bound.limit = maybe
		}
	}
	return bound
}

// boundAxioms sets the truth of the relevant derived variables for a key.
func (b *builder) boundAxioms(key uint64) {
	a := &b.axioms
	for _, head := range a.heads {
		a.truth[head] = never
	}
	for _, layer := range a.layers {
		for changed := true; changed; b.meter.Add(4 * len(layer)) {
			changed = false
			for i := range layer {
				axiom := &layer[i]
				if a.truth[axiom.head] >= axiom.limit || !axiom.when.holds(key) {
					continue
				}
				if body := min(axiom.limit, a.judge(axiom.derived)); body > a.truth[axiom.head] {
					a.truth[axiom.head], changed = body, true
				}
			}
		}
	}
}

// judge returns the truth of a conjunction of relevant derived facts.
func (a *axiomBounds) judge(facts []fdr.Fact) truth {
	all := always
	for _, fact := range facts {
		if fact.Value == 1 {
			all = min(all, a.truth[fact.Var])
		} else {
			all = min(all, always-a.truth[fact.Var])
		}
	}
	return all
}
