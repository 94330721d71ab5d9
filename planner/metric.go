package planner

import (
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/pddl/ast"
)

// noOptimum returns a *pddl.Error that says why no plan can be called best by
// the task's metric, or nil. Such a task has steps that cost 1 each.
func (t *Task) noOptimum() error {
	metric := t.lifted.Metric
	if metric == nil || metric.NoOptimum == "" {
		return nil
	}
	const longest = 100
	stated := "minimize "
	if metric.Maximize {
		stated = "maximize "
	}
	if value := (ast.Printer{Task: t.lifted}).Expression(metric.Value); len(value) <= longest {
		stated += value
	} else {
		stated += "this metric"
	}
	at := metric.Pos
	return &pddl.Error{Diagnostics: []pddl.Diagnostic{{
		Severity: pddl.Unsupported, File: at.File, Line: at.Line, Column: at.Column, Excerpt: t.lifted.Excerpt(at),
		Message: "no optimum can be promised for " + stated + ": " + metric.NoOptimum +
			"; Options.Anytime and Options.FirstPlan plan without that promise",
	}}}
}

// refuseNegativeCost words the grounder's report of a cost that may be negative.
// For plain action costs that is a fault of the files; any other metric is
// legal, and beyond an optimal search.
func (t *Task) refuseNegativeCost(err error) error {
	if t.hasPlainCosts() && !t.lifted.Metric.Maximize {
		return err
	}
	reason := err.Error()
	if faults, ok := errors.AsType[*pddl.Error](err); ok {
		reason = faults.Diagnostics[0].Message
	}
	reason = "a step costs what it makes the metric worse by, and " + reason
	if !t.hasPlainCosts() {
		reason = "no limit is found to what a plan can gain, so " + reason
	}
	return t.withUnitCosts(reason).noOptimum()
}

// hasPlainCosts reports whether the task has PDDL's action costs and no other numbers.
// Those are never rewards: a negative one, or maximizing them, is most likely a slip. It must have a metric.
func (t *Task) hasPlainCosts() bool {
	metric := t.lifted.Metric
	return metric.Value.Kind == ast.Call && t.lifted.Functions[metric.Value.Function].Name == "total-cost" && !t.hasNumbers()
}

// hasNumbers reports whether the task goes beyond PDDL's action costs.
func (t *Task) hasNumbers() bool {
	return slices.ContainsFunc(t.lifted.Actions, func(action ast.Action) bool {
		return len(action.Updates) > 0 ||
			slices.ContainsFunc(action.Tallies, func(tally ast.Update) bool { return tally.Operation != ast.Increase })
	})
}

// withUnitCosts returns a task with the same plans and metric, in which every
// step costs 1. The task must have a metric.
func (t *Task) withUnitCosts(reason string) *Task {
	task, lifted, metric := *t, *t.lifted, *t.lifted.Metric
	metric.NoOptimum, task.encoding = reason, nil
	task.lifted, lifted.Metric, lifted.InitialCost = &lifted, &metric, new(big.Rat)
	lifted.Actions = slices.Clone(lifted.Actions)
	zero := &ast.Expression{Kind: ast.Number, Value: new(big.Rat), Pos: metric.Pos}
	one := &ast.Expression{Kind: ast.Number, Value: big.NewRat(1, 1), Pos: metric.Pos}
	for i, action := range lifted.Actions {
		costs := []ast.CostEffect{{Amount: one}}
		for _, cost := range action.Costs {
			if cost.Amount.Kind != ast.Number { // it still rules the step out where it has no value
				cost.Amount = &ast.Expression{Kind: ast.Product, Parts: []*ast.Expression{zero, cost.Amount}, Pos: cost.Amount.Pos}
				costs = append(costs, cost)
			}
		}
		lifted.Actions[i].Costs = costs
	}
	return &task
}

// metricBound turns a bound of the search into one on the metric, or returns "". Nil is infinite.
func (r *report) metricBound(bound *big.Rat) string {
	metric := r.source.lifted.Metric
	if metric == nil || metric.NoOptimum != "" || bound == nil {
		return ""
	}
	if r.metricAtNoCost == nil {
		r.metricAtNoCost = r.source.metricAtNoCost()
	}
	worseBy := new(big.Rat).Sub(bound, r.source.offset())
	if metric.Maximize {
		worseBy.Neg(worseBy)
	}
	return decimal(worseBy.Add(worseBy, r.metricAtNoCost))
}

// metricAtNoCost is the metric before any step and with no preference violated. A plan's
// cost is what it makes that worse by. The task must have a metric with an optimum.
func (t *Task) metricAtNoCost() *big.Rat {
	key := func(function int, args []int32) string { return fmt.Sprint(function, args) }
	values, isLoaded := map[string]*big.Rat{}, map[int]bool{}
	return t.lifted.Metric.Value.Evaluate(func(call *ast.Expression) *big.Rat {
		if call.Kind != ast.Call {
			return new(big.Rat)
		}
		if !isLoaded[call.Function] {
			isLoaded[call.Function] = true
			for _, entry := range t.lifted.Functions[call.Function].Values {
				values[key(call.Function, entry.Args)] = entry.Value
			}
		}
		args := make([]int32, len(call.Args))
		for i, object := range call.Args {
			args[i] = int32(object)
		}
		return values[key(call.Function, args)]
	})
}
