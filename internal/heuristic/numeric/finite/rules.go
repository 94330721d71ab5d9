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
		if count := b.combinations(fluents, nil); count <= maxCopies && len(r.Axioms)+count <= maxAxioms {
			r.Variables[head].Comparison = nil
			b.enumerate(fluents, []fdr.Fact{{Var: fact.Var, Value: 1}}, func(values []fdr.Fact) {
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
	counts := b.allowed(b.goalLimits, threshold.Quantity)
	return counts.Least == counts.Most
}

func (b *builder) addGoal() {
	var pinned []fdr.Fact
	for _, fluent := range b.fluents {
		if counts := b.allowed(b.goalLimits, fluent); counts.Least == counts.Most {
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
	extras := b.priced(operator.Action)
	b.enumerate(b.involved(i), operator.Pre, func(values []fdr.Fact) {
		pre, action := b.moved(open, values...), b.actionOf(operator.Action, extras)
		for _, written := range b.outcomes(i) {
			b.result.Operators = append(b.result.Operators, fdr.Operator{
				Action: action, Pre: pre, Effects: b.moved(operator.Effects, written...), Conditional: conditional,
			})
		}
	})
}

// outcomes lists the sets of values that an operator may write at the joint value being visited.
func (b *builder) outcomes(operator int) [][]fdr.Fact {
	updates, outcomes := b.Operators[operator].Updates, [][]fdr.Fact{nil}
	for k := 0; k < len(updates); {
		fluent, change := updates[k].Fluent, int64(0)
		for ; k < len(updates) && updates[k].Fluent == fluent; k++ {
			change += b.Changes[operator][k].Constant + linear.Sum(b.Changes[operator][k].Terms, b.counts)
		}
		if !b.chosen[fluent] {
			continue
		}
		if setsConstant(updates[k-1]) {
			for i, facts := range outcomes {
				outcomes[i] = append(slices.Clip(facts), b.factOf(fluent, b.Changes[operator][k-1].Constant))
			}
			continue
		}
		var longer [][]fdr.Fact
		for next := b.nextCounts(fluent, change); next.Least <= next.Most; next.Least++ {
			for _, facts := range outcomes {
				if next.Least != b.counts[fluent] {
					facts = append(slices.Clip(facts), b.factOf(fluent, next.Least))
				}
				longer = append(longer, facts)
			}
		}
		outcomes = longer
	}
	return outcomes
}

// nextCounts is where in its window a change may take a fluent. That is nowhere
// if it would leave its range: then no reachable state has the count being visited.
func (b *builder) nextCounts(fluent int32, change int64) linear.Range {
	window, whole := b.windows[fluent], b.Box[fluent]
	from := linear.Range{Least: b.counts[fluent], Most: b.counts[fluent]}
	if from.Least == window.Least {
		from.Least = whole.Least
	}
	if from.Most == window.Most {
		from.Most = whole.Most
	}
	least, most := max(from.Least+change, whole.Least), min(from.Most+change, whole.Most)
	if least > most {
		return linear.Range{Least: 1}
	}
	return linear.Range{Least: min(max(least, window.Least), window.Most), Most: max(min(most, window.Most), window.Least)}
}
