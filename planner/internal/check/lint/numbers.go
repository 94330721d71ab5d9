package lint

import (
	"math/big"

	"github.com/plandem-go/plandem/pddl/ast"
)

func (l *linter) isTotalCost(update ast.Update) bool {
	return l.task.Functions[update.Target.Function].Name == "total-cost"
}

func (l *linter) changesState(update ast.Update) bool { return !l.isTotalCost(update) }

// negativeCost finds in a domain alone what grounding would find with a problem.
func (l *linter) negativeCost(action *ast.Action) {
	for _, update := range action.Updates {
		amount := update.Amount.Evaluate(func(*ast.Expression) *big.Rat { return nil })
		if l.isTotalCost(update) && update.Operation == ast.Increase && amount != nil && amount.Sign() < 0 {
			l.reportf(update.Amount.Pos, "this cost is negative; an optimum can be promised only for costs of 0 or more")
		}
	}
}

// unsetFunctions reports the first use of each function that never has a value,
// which silently makes comparisons false and actions inapplicable.
func (l *linter) unsetFunctions() {
	settled := make([]bool, len(l.task.Functions))
	for i, function := range l.task.Functions {
		settled[i] = len(function.Values) > 0
	}
	for _, action := range l.task.Actions {
		for _, update := range action.Updates {
			if update.Operation == ast.Assign {
				settled[update.Target.Function] = true
			}
		}
	}
	use := func(call *ast.Expression) {
		if !settled[call.Function] {
			settled[call.Function] = true
			l.reportf(call.Pos, "function %s never has a value: it is not in :init and no action assigns it", l.task.Functions[call.Function].Name)
		}
	}
	for _, action := range l.task.Actions {
		callsIn(action.Precondition, use)
		for _, effect := range action.Effects {
			callsIn(effect.When, use)
		}
		for _, update := range action.Updates {
			callsIn(update.When, use)
			update.Target.Calls(use)
			update.Amount.Calls(use)
		}
	}
	for _, axiom := range l.task.Axioms {
		callsIn(axiom.Body, use)
	}
	callsIn(l.task.Goal, use)
	for _, preference := range l.task.Preferences {
		callsIn(preference.Condition, use)
	}
}

func callsIn(c *ast.Condition, visit func(*ast.Expression)) {
	if c == nil {
		return
	}
	if c.Kind == ast.Compare {
		c.Left.Calls(visit)
		c.Right.Calls(visit)
	}
	for _, part := range c.Parts {
		callsIn(part, visit)
	}
}
