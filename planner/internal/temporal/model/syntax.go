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

// ReadsDuration reports whether a durative action's conditions or effects on the state read ?duration.
func ReadsDuration(action *ast.Action) (reads bool) {
	inCondition := func(c *ast.Condition) {
		reads = reads || c.Kind == ast.Compare && (hasDuration(c.Left) || hasDuration(c.Right))
	}
	Walk(action.Durative.Invariant, inCondition)
	for _, snap := range []*ast.Action{action, &action.Durative.End} {
		Walk(snap.Precondition, inCondition)
		for _, effect := range snap.Effects {
			Walk(effect.When, inCondition)
		}
		for _, update := range snap.Updates {
			Walk(update.When, inCondition)
			reads = reads || hasDuration(update.Amount)
		}
	}
	return reads
}

// UsesDuration is ReadsDuration for the tallies too.
func UsesDuration(action *ast.Action) bool {
	whole, durative := *action, *action.Durative
	whole.Durative = &durative
	whole.Updates = slices.Concat(whole.Updates, whole.Tallies)
	durative.End.Updates = slices.Concat(durative.End.Updates, durative.End.Tallies)
	return ReadsDuration(&whole)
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
