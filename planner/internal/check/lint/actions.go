package lint

import (
	"cmp"
	"slices"

	"github.com/plandem-go/plandem/pddl/ast"
)

// actions lints each action; possible is nil when there is no problem.
func (l *linter) actions(possible []bool) {
	for i := range l.task.Actions {
		if l.ctx.Err() != nil {
			return
		}
		action := &l.task.Actions[i]
		snaps, conditions := []*ast.Action{action}, []*ast.Condition{action.Precondition}
		if d := action.Durative; d != nil {
			snaps, conditions = append(snaps, &d.End), append(conditions, d.Invariant, d.End.Precondition)
		}
		for _, snap := range snaps {
			l.negativeCost(snap)
		}
		reason := ""
		for _, condition := range conditions {
			reason = cmp.Or(reason, l.contradiction(action, condition))
			if possible != nil {
				reason = cmp.Or(reason, l.obstacle(action, condition, possible))
			}
		}
		switch {
		case reason != "":
			l.reportf(action.Pos, "action %s can never apply: %s", action.Name, reason)
		case !slices.ContainsFunc(snaps, l.hasEffect):
			l.reportf(action.Pos, "action %s changes no atom", action.Name)
		}
	}
}

func (l *linter) hasEffect(action *ast.Action) bool {
	return len(action.Effects) > 0 || slices.ContainsFunc(action.Updates, l.changesState)
}

// contradiction says why an action's condition is false in every task, or returns "".
func (l *linter) contradiction(action *ast.Action, condition *ast.Condition) string {
	printer := ast.Printer{Task: l.task, Variables: action.Parameters}
	needed := map[string]bool{}
	for _, part := range conjuncts(nil, condition) {
		literal, positive := part, part.Kind != ast.Not
		if !positive {
			literal = part.Parts[0]
		}
		if literal.Kind == ast.Or && len(literal.Parts) == 0 && positive || isFalseEquality(literal, positive) {
			return printer.Condition(part) + " is always false"
		}
		if literal.Kind != ast.Holds && literal.Kind != ast.Equal {
			continue
		}
		text := printer.Condition(literal)
		if was, seen := needed[text]; seen && was != positive {
			return "it needs both " + text + " and (not " + text + ")"
		}
		needed[text] = positive
	}
	return ""
}

func conjuncts(list []*ast.Condition, c *ast.Condition) []*ast.Condition {
	if c.Kind != ast.And {
		return append(list, c)
	}
	for _, part := range c.Parts {
		list = conjuncts(list, part)
	}
	return list
}

func isFalseEquality(c *ast.Condition, positive bool) bool {
	if c.Kind != ast.Equal {
		return false
	}
	a, b := c.Atom.Args[0], c.Atom.Args[1]
	if positive {
		return a != b && !a.IsVariable() && !b.IsVariable()
	}
	return a == b
}

// obstacle says what the problem lacks for an action to apply, or returns "".
func (l *linter) obstacle(action *ast.Action, condition *ast.Condition, possible []bool) string {
	if i := l.emptyVariable(action.Parameters); i >= 0 {
		parameter := action.Parameters[i]
		return "there is no object of type " + l.task.Types[parameter.Type].Name + " for " + parameter.Name
	}
	if blocker := l.blocker(condition, possible); blocker != nil {
		return "it needs " + l.task.Predicates[blocker.Atom.Predicate].Name + ", which never becomes true"
	}
	return ""
}
