package lint

import (
	"slices"

	"github.com/plandem-go/plandem/pddl/ast"
)

// findPossible marks the predicates of which some atom may become true. It
// ignores arguments and deletes, so those that it leaves out never do.
func (l *linter) findPossible() []bool {
	possible := make([]bool, len(l.usage))
	for i, use := range l.usage {
		possible[i] = use.initial
	}
	changed := true
	mark := func(predicate int) {
		changed = changed || !possible[predicate]
		possible[predicate] = true
	}
	for changed && l.ctx.Err() == nil {
		changed = false
		for action := range l.task.Snaps() {
			if l.emptyVariable(action.Parameters) >= 0 || l.blocker(action.Precondition, possible) != nil {
				continue
			}
			for _, effect := range action.Effects {
				if l.blocker(effect.When, possible) == nil {
					for _, atom := range effect.Add {
						mark(atom.Predicate)
					}
				}
			}
		}
		for _, axiom := range l.task.Axioms {
			if l.blocker(axiom.Body, possible) == nil {
				mark(axiom.Predicate)
			}
		}
	}
	return possible
}

// blocker returns an atom that keeps a condition false for ever, or nil.
func (l *linter) blocker(c *ast.Condition, possible []bool) *ast.Condition {
	if c == nil {
		return nil
	}
	switch {
	case c.Kind == ast.Holds && !possible[c.Atom.Predicate]:
		return c
	case c.Kind == ast.And, c.Kind == ast.AtStart, c.Kind == ast.Exists, c.Kind == ast.ForAll && l.emptyVariable(c.Variables) < 0:
		for _, part := range c.Parts {
			if found := l.blocker(part, possible); found != nil {
				return found
			}
		}
	case c.Kind == ast.Or:
		var found *ast.Condition
		for _, part := range slices.Backward(c.Parts) {
			if found = l.blocker(part, possible); found == nil {
				break
			}
		}
		return found
	}
	return nil
}

// emptyVariable returns the index of a variable whose type has no objects, or -1.
func (l *linter) emptyVariable(variables []ast.Variable) int {
	return slices.IndexFunc(variables, func(v ast.Variable) bool { return len(l.task.Types[v.Type].Objects) == 0 })
}
