// Package parts numbers the variables of a task and then its fluents, and says
// which of these parts of a state an operator has to do with.
package parts

import (
	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/heuristic/numeric/linear"
)

// Count is the number of parts.
func Count(task *fdr.Task) int { return len(task.Variables) + len(task.Fluents) }

// OfFluent is a fluent's number. A variable's is its index.
func OfFluent(task *fdr.Task, fluent int32) int { return len(task.Variables) + int(fluent) }

// Written visits the parts that an operator may change.
func Written(task *fdr.Task, operator *fdr.Operator, visit func(part int)) {
	InFacts(operator.Effects, visit)
	for _, effect := range operator.Conditional {
		visit(int(effect.Set.Var))
	}
	for _, update := range operator.Updates {
		visit(OfFluent(task, update.Fluent))
	}
}

// Inputs visits the parts on which an operator's outcome depends, where it applies.
func Inputs(task *fdr.Task, operator *fdr.Operator, visit func(part int)) {
	for _, effect := range operator.Conditional {
		InFacts(effect.When, visit)
	}
	for _, update := range operator.Updates {
		InFacts(update.When, visit)
		InValue(task, update.Value, visit)
	}
}

// InFacts visits the variables of some facts.
func InFacts(facts []fdr.Fact, visit func(part int)) {
	for _, fact := range facts {
		visit(int(fact.Var))
	}
}

// InValue visits the fluents of an expression.
func InValue(task *fdr.Task, value *fdr.Expression, visit func(part int)) {
	for _, fluent := range linear.AppendReads(nil, value) {
		visit(OfFluent(task, fluent))
	}
}

// Sources lists, by part, those from which it is derived.
func Sources(task *fdr.Task) [][]int {
	lists := make([][]int, Count(task))
	for _, axiom := range task.Axioms {
		InFacts(axiom.Body, func(part int) { lists[axiom.Head] = append(lists[axiom.Head], part) })
	}
	for v, variable := range task.Variables {
		if variable.Comparison != nil {
			InValue(task, variable.Comparison.Value, func(part int) { lists[v] = append(lists[v], part) })
		}
	}
	return lists
}
