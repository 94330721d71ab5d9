package bounds

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/grounding/internal/algebra"
	"github.com/plandem-go/plandem/grounding/internal/interrupt"
	"github.com/plandem-go/plandem/grounding/internal/propositional"
	"github.com/plandem-go/plandem/pddl/ast"
)

// SettleCosts restates the costs of the actions that have operators so that no
// part is ever negative, and the Cost is as much as is always paid. It refuses a
// task for which it cannot. It follows Simplify.
func SettleCosts(task *propositional.Task, poll *interrupt.Poll) {
	a := &analysis{task: task, poll: poll}
	a.listConstraints()
	isNegative := func(amount int32) bool { return task.Amounts[amount].Value.Sign() < 0 }
	isUnsettled := func(s propositional.Surcharge) bool { return s.Extra != nil || isNegative(s.Amount) }
	for operators := range task.OperatorsByAction() {
		poll.Step(len(operators))
		action := &task.Actions[operators[0].Action]
		if isNegative(action.Cost) || slices.ContainsFunc(action.Surcharges, isUnsettled) {
			a.settle(action, operators)
		}
	}
}

// charge is a part of a cost.
type charge struct {
	when  []literal
	value *fdr.Expression
	pos   ast.Pos
}

// chargesOf returns the sum of what an action always pays, and then its other charges.
func (a *analysis) chargesOf(action *propositional.Action) []charge {
	base := a.task.Amounts[action.Cost]
	charges := []charge{{value: algebra.Number(base.Value), pos: base.Pos}}
	for _, surcharge := range action.Surcharges {
		amount := a.task.Amounts[surcharge.Amount]
		value := algebra.Sum(algebra.Number(amount.Value), cmp.Or(surcharge.Extra, algebra.Number(algebra.Zero)))
		if len(surcharge.When) > 0 {
			charges = append(charges, charge{surcharge.When, value, amount.Pos})
		} else {
			charges[0] = charge{nil, algebra.Sum(charges[0].value, value), amount.Pos}
		}
	}
	return charges
}

func (a *analysis) settle(action *propositional.Action, operators []propositional.Operator) {
	charges := a.chargesOf(action)
	base := propositional.Amount{Value: algebra.Zero, Pos: charges[0].pos}
	action.Surcharges = nil
	surcharge := func(c charge, when []literal, amount *big.Rat, extra *fdr.Expression) {
		if extra != nil || amount.Sign() > 0 {
			index := a.task.AddAmount(propositional.Amount{Value: amount, Pos: c.pos})
			action.Surcharges = append(action.Surcharges, propositional.Surcharge{When: when, Amount: index, Extra: extra})
		}
	}
	for i, c := range charges {
		least := a.leastOf(c, operators)
		if least == algebra.Top {
			continue
		} else if least == algebra.Bottom {
			a.refuse(operators[0].Action, c.pos, "depends on the state, and no bound shows that it is never negative")
		}
		var extra *fdr.Expression
		if !algebra.IsNumber(c.value) {
			extra = algebra.Difference(c.value, algebra.Number(least.Rat()))
		}
		if i > 0 && least.Sign() >= 0 {
			surcharge(c, c.when, least.Rat(), extra)
			continue
		}
		// A refund is always granted, and paid back where its condition fails.
		base = propositional.Amount{Value: algebra.Plus(base.Value, least.Rat()), Pos: c.pos}
		surcharge(c, c.when, algebra.Zero, extra)
		for j, l := range c.when {
			surcharge(c, append(slices.Clone(c.when[:j]), l.Not()), least.Neg().Rat(), nil)
		}
	}
	if base.Value.Sign() < 0 && len(action.Surcharges) == 0 {
		a.refuse(operators[0].Action, base.Pos, "is negative ("+ast.FormatNumber(base.Value)+")")
	} else if base.Value.Sign() < 0 {
		a.refuse(operators[0].Action, base.Pos, "depends on the state and may be negative (bounds allow "+ast.FormatNumber(base.Value)+")")
	}
	action.Cost = a.task.AddAmount(base)
}

// leastOf bounds a charge from below where it is due, and is Top if it never is.
func (a *analysis) leastOf(c charge, operators []propositional.Operator) algebra.Bound {
	least := algebra.Top
	for _, op := range operators {
		if r := a.where(op.Pre, c.when); r != nil && r.isDefined(c.value) {
			least = algebra.Min(least, r.rangeOf(c.value).Rounded(a.task.UnitOf(c.value)).Lower)
		}
	}
	return least
}

func (a *analysis) refuse(action int32, pos ast.Pos, fault string) {
	a.task.RefuseNegativeCost(pos, fmt.Sprintf("the cost of %s %s; costs must be 0 or more", a.task.ActionName(action), fault))
}
