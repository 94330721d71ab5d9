package planner

import (
	"context"

	"github.com/plandem-go/plandem/grounding"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/pddl/ast"
	"github.com/plandem-go/plandem/planner/internal/check/replay"
	"github.com/plandem-go/plandem/planner/internal/functions/restate"
)

// validateWithFunctions is Validate for an estimator that supplies functions.
func (v *validation) validateWithFunctions(ctx context.Context, plan pddl.Source) (*Plan, error) {
	task, err := v.task.outline(ctx, v.Estimator.Describe(), false)
	if err != nil {
		return nil, err
	}
	written, err := replay.Read(ctx, v.task.lifted, plan, false)
	if err != nil {
		return nil, err
	}
	if err := written.CheckTimes(); err != nil && v.task.lifted.HasTime() {
		return nil, err
	}
	if task.outline.Unsolvable != "" { // the plan fails, and the states on the way there tell where
		task.outline, err = task.outlineWithoutGoal(ctx)
		if err != nil {
			return nil, err
		}
	}
	judge, err := v.judge(ctx, task, written.Steps)
	if err != nil {
		return nil, err
	}
	defer judge.Release()
	v.costs = judge.Costs
	replayed, err := judge.Tighten(ctx, written.Times())
	if err := v.unlessLoose(err); err != nil {
		return nil, err
	}
	if replayed.Failure != nil {
		return nil, refuseSteps(written, replayed)
	}
	if !replayed.Checked {
		v.OnWarning(pddl.Diagnostic{Severity: pddl.Warning, Message: "the plan is not checked, since " + whyUnchecked(judge, replayed)})
	}
	return task.planOf(judge, replayed), nil
}

func (o *outlined) outlineWithoutGoal(ctx context.Context) (*restate.Outline, error) {
	sketch := &Task{lifted: o.model.WithGoal(&ast.Condition{Kind: ast.And}).Sketch()}
	_, grounded, _, err := sketch.ground(ctx, grounding.Options{KeepState: true, KeepValues: true, KeepNumbers: true})
	if err != nil {
		return nil, err
	}
	return o.model.NewOutline(grounded), nil
}
