package finite

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/heuristic/numeric/linear"
)

// maxAxioms bounds the axioms that stand for all comparisons together. Each
// abstract state runs through those of its pattern.
const maxAxioms = 20_000

// addAxioms derives, from the joint values in which they hold, the comparisons
// that are tested outside of preconditions.
func (b *builder) addAxioms() {
	source, r := b.choice.Task, &b.result
	tested := slices.DeleteFunc(slices.Clone(source.Goal), b.isPinnedByGoal)
	for _, axiom := range source.Axioms {
		tested = append(tested, axiom.Body...)
	}
	for _, operator := range source.Operators {
		for _, effect := range operator.Conditional {
			tested = append(tested, effect.When...)
		}
	}
	for _, fact := range tested {
		head := b.move(fact).Var
		if !b.isDecided(fact) || r.Variables[head].Comparison == nil {
			continue
		}
		threshold, _ := b.ThresholdOf(fact)
		fluents := b.Quantities[threshold.Quantity].Reads
		if count := b.combinations(fluents); count <= maxCopies && len(r.Axioms)+count <= maxAxioms {
			r.Variables[head].Comparison = nil
			b.enumerate(fluents, []fdr.Fact{{Var: fact.Var, Value: 1}}, nil, func(values []fdr.Fact) {
				r.Axioms = append(r.Axioms, fdr.Axiom{Head: head, Body: slices.Clone(values)})
			})
		}
	}
	for _, axiom := range source.Axioms {
		r.Axioms = append(r.Axioms, fdr.Axiom{Head: b.move(fdr.Fact{Var: axiom.Head}).Var, Body: b.moved(axiom.Body)})
	}
}

// isPinnedByGoal reports whether the fact is about a chosen fluent to which the goal leaves one value.
func (b *builder) isPinnedByGoal(fact fdr.Fact) bool {
	threshold, ok := b.ThresholdOf(fact)
	if !ok || int(threshold.Quantity) >= len(b.chosen) || !b.chosen[threshold.Quantity] {
		return false
	}
	counts := b.allowed(b.Goal, threshold.Quantity)
	return counts.Least == counts.Most
}

func (b *builder) addGoal() {
	var pinned []fdr.Fact
	for _, fluent := range b.fluents {
		if counts := b.allowed(b.Goal, fluent); counts.Least == counts.Most {
			pinned = append(pinned, b.factOf(fluent, counts.Least))
		}
	}
	b.result.Goal = b.moved(slices.DeleteFunc(slices.Clone(b.Goal), b.isPinnedByGoal), pinned...)
}

func (b *builder) addCopies(i int) {
	operator := &b.Operators[i]
	open := slices.DeleteFunc(slices.Clone(operator.Pre), b.isDecided)
	var conditional []fdr.ConditionalEffect
	for _, effect := range operator.Conditional {
		conditional = append(conditional, fdr.ConditionalEffect{When: b.moved(effect.When), Set: effect.Set})
	}
	b.enumerate(b.involved(i), operator.Pre, nil, func(values []fdr.Fact) {
		if written, possible := b.written(i); possible {
			b.result.Operators = append(b.result.Operators, fdr.Operator{
				Action: operator.Action, Pre: b.moved(open, values...), Effects: b.moved(operator.Effects, written...), Conditional: conditional,
			})
		}
	})
}

// written returns the values that an operator changes, unless one is out of
// range: then no reachable state has the joint value being visited.
func (b *builder) written(operator int) (facts []fdr.Fact, possible bool) {
	updates := b.Operators[operator].Updates
	for k := 0; k < len(updates); {
		fluent := updates[k].Fluent
		next := b.counts[fluent]
		for ; k < len(updates) && updates[k].Fluent == fluent; k++ {
			next += b.Changes[operator][k].Constant + linear.Sum(b.Changes[operator][k].Terms, b.counts)
		}
		switch {
		case !b.chosen[fluent] || next == b.counts[fluent]:
		case next < b.box[fluent].Least || next > b.box[fluent].Most:
			return nil, false
		default:
			facts = append(facts, b.factOf(fluent, next))
		}
	}
	return facts, true
}
