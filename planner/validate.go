package planner

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/planner/internal/costs/costing"
	"github.com/plandem-go/plandem/planner/internal/shared/incumbent"
)

// Validate replays a plan against the task, and returns it with its cost and
// its tightest bounds by the options' estimator. A plan that is invalid, also
// by a step that the estimator declares infeasible, is a *pddl.Error that names
// the first failing step. OnProgress hears of the start and of the end, which
// has the counts of calls and the times.
func Validate(ctx context.Context, task *Task, plan pddl.Source, options Options) (*Plan, error) {
	if err := task.checkUse(ctx, "Validate"); err != nil {
		return nil, err
	}
	return (&validation{Options: options, task: task}).run(ctx, plan)
}

func (v *validation) run(ctx context.Context, plan pddl.Source) (*Plan, error) {
	task := v.task
	options, err := v.prepared(ctx, task)
	if err != nil {
		return nil, task.classify(err, options)
	}
	v.Options = options
	v.announce()
	defer v.announce()
	if err := v.checkPricesInTime(); err != nil && task.lifted.HasTime() {
		return nil, err
	}
	options.warnOfPricedFunctions(task.lifted)
	if suppliesFunctions(options.Estimator) {
		bounded, err := v.validateWithFunctions(ctx, plan)
		return bounded, task.classify(err, options)
	}
	if task.lifted.HasTime() {
		return v.validateSchedule(ctx, plan)
	}
	replayed, err := task.pricedAsInSolve(ctx).replayPlan(ctx, plan)
	if err != nil {
		return nil, err
	}
	if options.Estimator != nil {
		options.external(task).WarnOfImpossible(task.lifted)
	}
	bounded, err := v.boundSteps(ctx, replayed)
	if err != nil {
		return nil, task.classify(err, options)
	}
	for i, step := range bounded.Steps {
		if math.IsInf(step.Lower, 1) {
			return nil, replayed.refuse(i, "the estimator declares it infeasible")
		}
	}
	bounded.UnitCost = replayed.unitCost
	return bounded, nil
}

// validation is the state of one call of Validate.
type validation struct {
	Options
	task  *Task
	costs *costing.Costs
	// mayStayLoose lets the budget end the asking, and isLoose tells that it has.
	mayStayLoose, isLoose bool
}

// unlessLoose drops the error of a spent budget where bounds may stay loose.
func (v *validation) unlessLoose(err error) error {
	if v.mayStayLoose && errors.As(err, new(*ledger.BudgetError)) {
		v.isLoose = true
		return nil
	}
	return err
}

// tightenEach goes step by step, so that one which lacks an answer keeps no other from its own.
func (v *validation) tightenEach(ctx context.Context, path ledger.Path) error {
	for i := range path {
		for _, step := range []ledger.Step{ledger.Best, ledger.Next} {
			if err := v.unlessLoose(v.costs.Asker.Tighten(ctx, path[i:i+1], step, ledger.AllLevels)); err != nil {
				return err
			}
		}
	}
	return v.costs.Asker.RecallRemovals(path)
}

func (v *validation) announce() {
	if v.OnProgress != nil {
		result := &Result{Status: Interrupted, Estimator: v.estimatorName(), Times: Times{Parse: v.task.parseTime}}
		v.describeCalls(result, v.costs)
		v.OnProgress(Progress{"validating", result})
	}
}

// boundSteps treats the plan as a small graph of its own, whose vertices are
// step numbers, so that no task has to be grounded.
func (v *validation) boundSteps(ctx context.Context, replayed *replayedPlan) (*Plan, error) {
	actions := costing.Actions{Scale: scaleFor(replayed.steps), States: &planStates{steps: replayed.steps}}
	labels, vertices := map[string]int32{}, map[string]uint32{}
	type edgeKey struct {
		from  uint32
		label int32
	}
	edges, path := map[edgeKey]ledger.Edge{}, make(ledger.Path, len(replayed.steps))
	for i, step := range replayed.steps {
		down, up, err := actions.Scale.FromRat(step.cost)
		if err != nil {
			return nil, err
		}
		action := fdr.Action{Name: step.name, Args: step.args, Cost: down, Slack: up - down}
		if down != up {
			action.Exact = step.cost
		}
		name, state := action.String()+step.cost.String(), ""
		if _, seen := labels[name]; !seen {
			labels[name], actions.List = int32(len(actions.List)), append(actions.List, action)
		}
		if v.seesStates() {
			state = fmt.Sprint(step.state(), step.values())
		}
		if _, seen := vertices[state]; !seen {
			vertices[state] = uint32(i)
		}
		key := edgeKey{vertices[state], labels[name]}
		if _, seen := edges[key]; !seen {
			edges[key] = ledger.Edge{ID: uint32(i), From: key.from, Label: key.label}
		}
		path[i] = edges[key]
	}
	return v.boundPath(ctx, actions, path, replayed.summary())
}

func (v *validation) boundPath(ctx context.Context, actions costing.Actions, path ledger.Path, replayed incumbent.Replayed) (_ *Plan, err error) {
	if v.costs, err = v.newCosts(ctx, v.task, actions); err != nil {
		return nil, err
	}
	defer v.costs.Asker.Release()
	v.costs.Vertex = func(id uint32) []uint64 { return []uint64{uint64(id)} }
	if err := v.costs.Asker.Reserve(len(path)); err != nil {
		return nil, err
	}
	for err = ledger.ErrOverruled; errors.Is(err, ledger.ErrOverruled); {
		err = v.costs.Asker.Tighten(ctx, path, ledger.Best, ledger.AllLevels)
	}
	err = v.unlessLoose(err)
	if v.isLoose {
		err = v.tightenEach(ctx, path)
	}
	if err != nil {
		return nil, err
	}
	v.costs.Asker.Settle(path)
	return newPlan(actions.List, path, v.costs, replayed), nil
}

// scaleFor is the least scale that holds the steps' costs exactly, within the
// limits that grounding has too.
func scaleFor(steps []replayedStep) fixed.Scale {
	const finest, largest = 12, 1 << 50
	places, total := 0, new(big.Rat)
	for _, step := range steps {
		needed, exact := step.cost.FloatPrec()
		if !exact {
			needed = finest
		}
		places = min(max(places, needed), finest)
		total.Add(total, step.cost)
	}
	scale := fixed.Scale(places)
	for sum, _ := total.Float64(); scale > 0 && sum*float64(scale.One()) > largest; {
		scale--
	}
	return scale
}
