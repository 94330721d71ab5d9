// Package monotone finds the numbers of a task of which less, or more, is always
// at least as good.
//
// Take two reachable states with the same variables, of which the first is no
// worse by each fluent's Direction. Then every plan from the second is a plan from
// the first and costs no more there, once two kinds of change are made to it:
//
//   - Waits are put in, where the better state is too early for a step.
//   - Steps are left out whose only gain the better state has already, such as
//     filling a tank that is full.
package monotone

import (
	"context"
	"math/big"

	"github.com/plandem-go/plandem/grounding/fdr"
)

// Direction says which way of a number is better, or which way an expression goes.
type Direction int8

// The directions multiply like signs. Neither means that no way can be relied on.
const (
	Less    Direction = -1
	Neither Direction = 0
	More    Direction = 1
)

// Costs tells what the task cannot: how its actions are priced.
type Costs struct {
	// IsFree reports whether an action is known to cost nothing in any state. Only such a one is a wait.
	IsFree func(action int32) bool
	// IsEstimated reports whether an action's cost may change in any way when its surcharges do.
	IsEstimated func(action int32) bool
}

// Analysis is what holds for all states of one task.
type Analysis struct {
	// Better has one entry per fluent.
	Better []Direction
	// Waits has, for a fluent whose Direction relies on waiting, the values that it
	// can wait for. The way from a better state may lead through a worse one with
	// such a value, which a search must therefore keep.
	Waits [][]*big.Rat

	// wanted has, by variable, the values that some condition asks for.
	wanted [][2]bool
}

// Analyze takes time in proportion to the task. The error is that of the context.
func Analyze(ctx context.Context, task *fdr.Task, costs Costs) (*Analysis, error) {
	a := newAnalyzer(task, costs)
	for i := range task.Operators {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		a.addOperator(&task.Operators[i])
	}
	for action := range int32(len(task.Actions)) {
		a.addCost(action)
	}
	a.addPrecondition(task.Goal, nil)

	result := &Analysis{Better: a.claims.solve()[:len(task.Fluents)], Waits: make([][]*big.Rat, len(task.Fluents)), wanted: a.wanted}
	for fluent, better := range result.Better {
		if better != Neither && a.reliesOnWaits[claimOf(int32(fluent), better)] {
			result.Waits[fluent] = a.waits.targets[fluent]
		}
	}
	return result, nil
}

// OfComparison says which way of a comparison's Value is better, given its variable.
// It is Neither if the comparison is needed both true and false, or chooses between effects or costs.
func (a *Analysis) OfComparison(variable int32) Direction {
	switch wanted := a.wanted[variable]; {
	case wanted[0] == wanted[1]:
		return Neither
	case wanted[1]:
		return More
	}
	return Less
}

// OfUpdate says which way of an update's Value is better.
func (a *Analysis) OfUpdate(update fdr.Update) Direction { return a.Better[update.Fluent] }

// analyzer turns each part of a task into what it means for the claims.
type analyzer struct {
	task   *fdr.Task
	costs  Costs
	claims *claims
	// cost is the index of a fluent that stands for the cost so far.
	cost int32

	conditions
	waits         waits
	reliesOnWaits map[claim]bool
}

func newAnalyzer(task *fdr.Task, costs Costs) *analyzer {
	cost := int32(len(task.Fluents))
	a := &analyzer{task: task, costs: costs, claims: newClaims(cost + 1), cost: cost, conditions: newConditions(task), reliesOnWaits: map[claim]bool{}}
	a.claims.refute(claimOf(cost, More))
	a.findWaits()
	return a
}

func (a *analyzer) addOperator(op *fdr.Operator) {
	a.addPrecondition(op.Pre, op)
	for _, effect := range op.Conditional {
		a.keepEqual(effect.When)
	}
	for rest := op.Updates; len(rest) > 0; {
		count := 1
		for count < len(rest) && rest[count].Fluent == rest[0].Fluent {
			count++
		}
		a.addUpdates(rest[:count])
		rest = rest[count:]
	}
}

// addCost treats an action's surcharges as updates of the cost so far.
func (a *analyzer) addCost(index int32) {
	action := &a.task.Actions[index]
	var updates []fdr.Update
	for _, surcharge := range action.Surcharges {
		updates = append(updates, fdr.Update{When: surcharge.When, Fluent: a.cost, Value: a.amountOf(surcharge)})
	}
	switch {
	case len(updates) == 0:
	case a.costs.IsEstimated(index):
		for _, update := range updates {
			a.keepEqual(update.When)
			for _, slope := range Slopes(a.task, update.Value) {
				a.claims.refuteAgainst(slope.Fluent, Neither)
			}
		}
	case action.Slack > 0:
		// Each is rounded by itself, so one cannot make up for another.
		for i := range updates {
			a.addUpdates(updates[i : i+1])
		}
	default:
		a.addUpdates(updates)
	}
}
