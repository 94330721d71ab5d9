package softgoals

import (
	"context"
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/grounding"
	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/pddl/ast"
)

// HasRewards reports whether a part of some cost looks as if it may be negative.
func HasRewards(task *ast.Task) bool { return len(separateRewards(task).gauges) > 0 }

// Rewards encodes a task's rewards and its preferences. A plan then pays, at its
// end, for what it has missed of the most that could be earned. The Encoding is
// nil if no such most is found. The error is that of grounding.
func Rewards(ctx context.Context, task *ast.Task) (*Encoding, error) {
	r := separateRewards(task)
	if len(r.gauges) == 0 {
		return nil, nil
	}
	options := grounding.Options{KeepState: true, KeepNumbers: true}
	grounded, _, err := grounding.Ground(ctx, WithoutCosts(r.counting), options)
	if err != nil {
		return nil, err
	}
	e := newEncoder(r.unrewarded)
	if grounded.Unsolvable != "" {
		return e.finish(ctx)
	}
	a := newAnalysis(ctx, grounded)
	if goals, ok := r.asGoals(a); ok {
		for _, goal := range goals {
			e.Offset.Add(e.Offset, goal.weight)
		}
		e.goals = goals
		return e.finish(ctx)
	}
	e.Task = copyOf(r.counting)
	for _, gauge := range r.gauges {
		fluent := r.fluentOf(gauge, grounded)
		if fluent < 0 {
			continue // no step that can be reached changes it
		}
		most := a.most(direction{fluent, -gauge.Weight.Sign()})
		if most == nil {
			return nil, ctx.Err()
		}
		worth := new(big.Rat).Neg(gauge.Weight)
		most = new(big.Rat).Mul(most, new(big.Rat).Abs(worth))
		value := &ast.Expression{Kind: ast.Product, Parts: []*ast.Expression{e.number(worth), gauge.Value}, Pos: task.Metric.Pos}
		e.bounds = append(e.bounds, bound{value, most})
		e.Offset.Add(e.Offset, most)
		e.Offset.Sub(e.Offset, new(big.Rat).Mul(worth, grounded.Fluents[fluent].Init))
	}
	return e.finish(ctx)
}

// rewards is a task with its rewards taken out of the costs.
type rewards struct {
	unrewarded *ast.Task
	// counting is unrewarded with an internal number that adds up the rewards which the state does not show.
	counting *ast.Task
	// gauges are the numbers of counting by whose change a plan's cost differs from the original's.
	gauges []*ast.Summand
}

func separateRewards(task *ast.Task) rewards {
	signs := newSigns(task)
	isReward := func(cost ast.CostEffect) bool { return signs.of(cost.Amount).negative }
	isInState := func(cost ast.CostEffect) bool {
		return cost.Of != nil && task.Functions[cost.Of.Value.Function].Changes
	}
	r := rewards{unrewarded: task}
	needsCount := false
	for _, action := range task.Actions {
		for _, cost := range action.Costs {
			switch {
			case !isReward(cost):
			case !isInState(cost):
				needsCount = true
			case !slices.Contains(r.gauges, cost.Of):
				r.gauges = append(r.gauges, cost.Of)
			}
		}
	}
	if len(r.gauges) == 0 && !needsCount {
		return r
	}

	r.unrewarded, r.counting = copyOf(task), copyOf(task)
	r.unrewarded.Preferences = task.Preferences
	var earned *ast.Expression
	if needsCount {
		earned = newCount(r.counting, "earned")
		r.gauges = append(r.gauges, &ast.Summand{Weight: big.NewRat(-1, 1), Value: earned})
	}
	for i, action := range task.Actions {
		costs, updates := slices.Clone(action.Costs), slices.Clone(action.Updates)
		for j, cost := range action.Costs {
			switch {
			case slices.Contains(r.gauges, cost.Of):
			case isReward(cost):
				updates = append(updates, ast.Update{
					ForAll: cost.ForAll, When: cost.When, Operation: ast.Decrease, Target: earned, Amount: cost.Amount, Pos: cost.Amount.Pos,
				})
			default:
				continue
			}
			costs[j] = free(cost)
		}
		r.unrewarded.Actions[i].Costs, r.counting.Actions[i].Costs, r.counting.Actions[i].Updates = costs, costs, updates
	}
	return r
}

// free is a cost of 0 that still rules the step out where the amount has no value.
func free(cost ast.CostEffect) ast.CostEffect {
	zero := &ast.Expression{Kind: ast.Number, Value: new(big.Rat), Pos: cost.Amount.Pos}
	if cost.Amount.Kind == ast.Number {
		return ast.CostEffect{Amount: zero}
	}
	amount := &ast.Expression{Kind: ast.Product, Parts: []*ast.Expression{zero, cost.Amount}, Pos: zero.Pos}
	return ast.CostEffect{ForAll: cost.ForAll, When: cost.When, Amount: amount}
}

// WithoutCosts returns a task with the same plans, all of them free.
func WithoutCosts(original *ast.Task) *ast.Task {
	task := copyOf(original)
	for i, action := range task.Actions {
		task.Actions[i].Costs = nil
		for _, cost := range action.Costs {
			task.Actions[i].Costs = append(task.Actions[i].Costs, free(cost))
		}
	}
	return task
}

// fluentOf is -1 for a gauge that grounding has found to be constant.
func (r rewards) fluentOf(gauge *ast.Summand, grounded *fdr.Task) int32 {
	name := ast.Printer{Task: r.counting}.Expression(gauge.Value)
	return int32(slices.IndexFunc(grounded.Fluents, func(fluent fdr.Fluent) bool { return fluent.Name == name }))
}

// asGoals succeeds if each reward is earned exactly when some facts have come to
// hold for good. Heuristics see through such goals, and no number joins the state.
func (r rewards) asGoals(a *analysis) (goals []optionalGoal, ok bool) {
	atoms := newAtomReader(r.unrewarded)
	for _, gauge := range r.gauges {
		fluent := r.fluentOf(gauge, a.task)
		if fluent < 0 {
			continue
		}
		prizes, ok := a.fixedPrizes(direction{fluent, -gauge.Weight.Sign()})
		if !ok {
			return nil, false
		}
		for _, prize := range prizes {
			isWon := atoms.noneOf(prize.chance.open, a.task)
			if isWon == nil {
				return nil, false
			}
			goals = append(goals, optionalGoal{condition: isWon, weight: new(big.Rat).Mul(prize.amount, new(big.Rat).Abs(gauge.Weight))})
		}
	}
	return goals, true
}
