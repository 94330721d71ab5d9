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
