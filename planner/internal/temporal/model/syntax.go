package model

import (
	"slices"

	"github.com/plandem-go/plandem/pddl/ast"
)

// StaticPart is the conjunction of a condition's equalities, and of its literals that never change.
func (changing Changing) StaticPart(c *ast.Condition) *ast.Condition {
	mayChange := func(part *ast.Condition) bool {
		if part.Kind == ast.Not {
			part = part.Parts[0]
		}
		return part.Kind != ast.Equal && (part.Kind != ast.Holds || changing[part.Atom.Predicate])
	}
	return &ast.Condition{Kind: ast.And, Parts: slices.DeleteFunc(Conjuncts(c), mayChange)}
}

// Tested marks the functions that change, and that may make a step fail, interfere or cost more.
// The others are only added to, and at most the metric reads them.
func Tested(task *ast.Task) []bool {
	isTested := make([]bool, len(task.Functions))
	note := func(e *ast.Expression) {
		e.Calls(func(call *ast.Expression) {
			if call.Kind == ast.Call && task.Functions[call.Function].Changes {
				isTested[call.Function] = true
			}
		})
	}
	for snap := range task.Snaps() {
		eachTestedBy(snap, note)
		for _, update := range slices.Concat(snap.Updates, snap.Tallies) {
			note(update.Amount)
			if update.Operation != ast.Increase && update.Operation != ast.Decrease {
				isTested[update.Target.Function] = true
			}
		}
		if snap.Durative != nil {
			for _, constraint := range snap.Durative.Constraints {
				note(constraint.Value)
			}
		}
	}
	eachCompared(task.Goal, note)
	for _, preference := range task.Preferences {
		eachCompared(preference.Condition, note)
	}
	for _, axiom := range task.Axioms {
		eachCompared(axiom.Body, note)
	}
	if task.Metric != nil {
		note(task.Metric.Value)
	}
	return isTested
}

func eachCompared(c *ast.Condition, visit func(*ast.Expression)) {
	Walk(c, func(part *ast.Condition) {
		if part.Kind == ast.Compare {
			visit(part.Left)
			visit(part.Right)
		}
	})
}

// eachTestedBy visits the sides of the comparisons in a snap's conditions. A start has the invariant too.
func eachTestedBy(snap *ast.Action, visit func(*ast.Expression)) {
	eachCompared(snap.Precondition, visit)
	if snap.Durative != nil {
		eachCompared(snap.Durative.Invariant, visit)
	}
	for _, effect := range snap.Effects {
		eachCompared(effect.When, visit)
	}
	for _, update := range slices.Concat(snap.Updates, snap.Tallies) {
		eachCompared(update.When, visit)
	}
}

// readsDuration reports whether a durative action's conditions read ?duration, or its updates of some functions do.
func readsDuration(action *ast.Action, matters func(function int) bool) (reads bool) {
	note := func(e *ast.Expression) { reads = reads || hasDuration(e) }
	for _, snap := range []*ast.Action{action, &action.Durative.End} {
		eachTestedBy(snap, note)
		for _, update := range slices.Concat(snap.Updates, snap.Tallies) {
			if matters(update.Target.Function) {
				note(update.Amount)
			}
		}
	}
	return reads
}

// UsesDuration reports whether any condition or effect of a durative action has ?duration.
func UsesDuration(action *ast.Action) bool {
	return readsDuration(action, func(int) bool { return true })
}

func hasDuration(e *ast.Expression) bool {
	return e.Kind == ast.Duration || slices.ContainsFunc(e.Parts, hasDuration)
}

// IsOtherCase reports whether a condition is a case that a step has not chosen, and so does not read.
// Restating writes a case as a conjunction that is led by an equality with no place in a file.
func IsOtherCase[Object ~int32](c *ast.Condition, object func(ast.Term) Object) bool {
	if c.Kind != ast.And || len(c.Parts) == 0 {
		return false
	}
	choice := c.Parts[0]
	return choice.Kind == ast.Equal && choice.Pos == ast.Pos{} && object(choice.Atom.Args[0]) != object(choice.Atom.Args[1])
}
