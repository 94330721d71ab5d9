package table

import (
	"slices"

	"github.com/plandem-go/plandem/pddl/ast"
)

// unfilledFunctions are those with arguments that are read, never change and have no values.
func unfilledFunctions(task *ast.Task) (unfilled []ast.Function) {
	isRead, isTallied := make([]bool, len(task.Functions)), make([]bool, len(task.Functions))
	note := func(call *ast.Expression) { isRead[call.Function] = true }
	mayHold := possiblePredicates(task)
	for i := range task.Actions {
		if mayApply(task, &task.Actions[i], mayHold) {
			visitCalls(&task.Actions[i], note)
		}
	}
	for snap := range task.Snaps() {
		for _, tally := range snap.Tallies {
			isTallied[tally.Target.Function] = true
		}
	}
	for _, axiom := range task.Axioms {
		visitCondition(axiom.Body, note)
	}
	for _, preference := range task.Preferences {
		visitCondition(preference.Condition, note)
	}
	visitCondition(task.Goal, note)
	if task.Metric != nil {
		visitExpression(task.Metric.Value, note)
	}
	for i, function := range task.Functions {
		if isRead[i] && !isTallied[i] && !function.Changes && function.Arity > 0 && len(function.Values) == 0 {
			unfilled = append(unfilled, function)
		}
	}
	return unfilled
}

func possiblePredicates(task *ast.Task) []bool {
	mayHold := make([]bool, len(task.Predicates))
	for i, predicate := range task.Predicates {
		mayHold[i] = predicate.Derived
	}
	for _, atom := range task.Init {
		mayHold[atom.Predicate] = true
	}
	for snap := range task.Snaps() {
		for _, effect := range snap.Effects {
			for _, atom := range effect.Add {
				mayHold[atom.Predicate] = true
			}
		}
	}
	return mayHold
}

// mayApply is false where a problem leaves an action out, as flying in one with
// no airports. Its functions then lack values without wanting a table's.
func mayApply(task *ast.Task, action *ast.Action, mayHold []bool) bool {
	hasNoObject := func(parameter ast.Variable) bool { return len(task.Types[parameter.Type].Objects) == 0 }
	neverHolds := func(atom ast.Atom) bool { return !mayHold[atom.Predicate] }
	return !slices.ContainsFunc(action.Parameters, hasNoObject) && !slices.ContainsFunc(conjuncts(action.Precondition), neverHolds)
}

// visitCalls visits every value that an action reads.
func visitCalls(action *ast.Action, visit func(call *ast.Expression)) {
	visitCondition(action.Precondition, visit)
	for _, effect := range action.Effects {
		visitCondition(effect.When, visit)
	}
	for _, update := range slices.Concat(action.Updates, action.Tallies) {
		visitCondition(update.When, visit)
		visitExpression(update.Amount, visit)
	}
	for _, cost := range action.Costs {
		visitCondition(cost.When, visit)
		visitExpression(cost.Amount, visit)
	}
	if durative := action.Durative; durative != nil {
		for _, constraint := range durative.Constraints {
			visitExpression(constraint.Value, visit)
		}
		visitCondition(durative.Invariant, visit)
		visitCalls(&durative.End, visit)
	}
}

func visitCondition(condition *ast.Condition, visit func(call *ast.Expression)) {
	if condition == nil {
		return
	}
	if condition.Kind == ast.Compare {
		visitExpression(condition.Left, visit)
		visitExpression(condition.Right, visit)
	}
	for _, part := range condition.Parts {
		visitCondition(part, visit)
	}
}

func visitExpression(expression *ast.Expression, visit func(call *ast.Expression)) {
	expression.Calls(func(leaf *ast.Expression) {
		if leaf.Kind == ast.Call {
			visit(leaf)
		}
	})
}
