package lint

import (
	"context"
	"slices"
	"strings"

	"github.com/plandem-go/plandem/internal/text/spelling"
	"github.com/plandem-go/plandem/pddl/ast"
)

// UnsetFunctions is the part of Task that every run needs: a function that never
// has a value silently makes comparisons false and actions inapplicable.
func UnsetFunctions(ctx context.Context, task *ast.Task) ([]Finding, error) {
	l := &linter{ctx: ctx, task: task}
	l.unsetFunctions()
	return l.findings, ctx.Err()
}

// valuedAction is an action that has instances, with the functions that each needs a value of.
type valuedAction struct {
	*ast.Action
	needs []int
}

// unsetFunctions reports the first use of each function that never has a value.
func (l *linter) unsetFunctions() {
	var actions []valuedAction
	for action := range l.task.Snaps() {
		if l.emptyVariable(action.Parameters) < 0 {
			actions = append(actions, valuedAction{action, neededFunctions(action)})
		}
	}
	settled, assigned := l.findValued(actions)
	use := func(call *ast.Expression) {
		if settled[call.Function] {
			return
		}
		settled[call.Function] = true
		cause := "no action assigns it"
		if assigned[call.Function] {
			cause = "each action that assigns it needs a missing value"
		}
		name := l.task.Functions[call.Function].Name
		l.reportf(call.Pos, "function %s never has a value: it is not in :init and %s%s", name, cause, ruledOut(actions, call.Function))
	}
	for _, action := range actions {
		l.callsIn(action.Precondition, use)
		if d := action.Durative; d != nil {
			l.callsIn(d.Invariant, use)
			for _, constraint := range d.Constraints {
				constraint.Value.Calls(use)
			}
		}
		for _, effect := range action.Effects {
			if l.emptyVariable(effect.ForAll) < 0 {
				l.callsIn(effect.When, use)
			}
		}
		for _, update := range action.Updates {
			if l.emptyVariable(update.ForAll) < 0 {
				l.callsIn(update.When, use)
				update.Amount.Calls(use)
				if update.Operation != ast.Assign {
					update.Target.Calls(use)
				}
			}
		}
		for _, tally := range action.Tallies { // the grounder warns of their amounts
			if l.emptyVariable(tally.ForAll) < 0 {
				l.callsIn(tally.When, use)
			}
		}
	}
	for _, axiom := range l.task.Axioms {
		l.callsIn(axiom.Body, use)
	}
	l.callsIn(l.task.Goal, use)
	for _, preference := range l.task.Preferences {
		l.callsIn(preference.Condition, use)
	}
}

// neededFunctions lists those that an action cannot apply without.
func neededFunctions(action *ast.Action) (needs []int) {
	need := func(call *ast.Expression) { needs = append(needs, call.Function) }
	if action.Durative != nil {
		for _, constraint := range action.Durative.Constraints {
			if !constraint.AtEnd {
				constraint.Value.Calls(need)
			}
		}
	}
	for _, part := range conjuncts(nil, action.Precondition) {
		if part.Kind == ast.Not {
			part = part.Parts[0]
		}
		if part.Kind == ast.Compare {
			part.Left.Calls(need)
			part.Right.Calls(need)
		}
	}
	for _, update := range action.Updates {
		if update.When != nil || len(update.ForAll) > 0 {
			continue
		}
		update.Amount.Calls(need)
		if update.Operation != ast.Assign {
			update.Target.Calls(need)
		}
	}
	return needs
}

// findValued marks the functions that may get a value, and those that some action assigns.
func (l *linter) findValued(actions []valuedAction) (valued, assigned []bool) {
	valued, assigned = make([]bool, len(l.task.Functions)), make([]bool, len(l.task.Functions))
	for i, function := range l.task.Functions {
		valued[i] = len(function.Values) > 0
	}
	for changed := true; changed && l.ctx.Err() == nil; {
		changed = false
		for _, action := range actions {
			mayApply := !slices.ContainsFunc(action.needs, func(function int) bool { return !valued[function] })
			for _, update := range action.Updates {
				if function := update.Target.Function; update.Operation == ast.Assign && !valued[function] {
					assigned[function], valued[function] = true, mayApply
					changed = changed || mayApply
				}
			}
		}
	}
	return valued, assigned
}

// ruledOut words which actions need a function, or returns "".
func ruledOut(actions []valuedAction, function int) string {
	const shown = 3
	var names []string
	for _, action := range actions {
		if slices.Contains(action.needs, function) && !slices.Contains(names, action.Name) {
			names = append(names, action.Name)
		}
	}
	if len(names) > shown {
		names = append(names[:shown], spelling.Count(len(names)-shown, "more action"))
	}
	switch last := len(names) - 1; {
	case last < 0:
		return ""
	case last == 0:
		return ", so " + names[0] + " can never apply"
	default:
		return ", so " + strings.Join(names[:last], ", ") + " and " + names[last] + " can never apply"
	}
}

// callsIn leaves out what is quantified over no objects.
func (l *linter) callsIn(c *ast.Condition, visit func(*ast.Expression)) {
	if c == nil || l.emptyVariable(c.Variables) >= 0 {
		return
	}
	if c.Kind == ast.Compare {
		c.Left.Calls(visit)
		c.Right.Calls(visit)
	}
	for _, part := range c.Parts {
		l.callsIn(part, visit)
	}
}
