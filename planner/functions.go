package planner

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/grounding"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/pddl/ast"
	"github.com/plandem-go/plandem/planner/internal/check/replay"
	"github.com/plandem-go/plandem/planner/internal/conflict"
	"github.com/plandem-go/plandem/planner/internal/costs/costing"
	"github.com/plandem-go/plandem/planner/internal/functions"
	"github.com/plandem-go/plandem/planner/internal/functions/restate"
	"github.com/plandem-go/plandem/planner/internal/portfolio"
)

func suppliesFunctions(estimator estimators.Estimator) bool {
	return estimator != nil && len(estimator.Describe().Functions) > 0
}

// outlined is a task with estimated functions, and what holds whatever their values are.
type outlined struct {
	source     *Task
	model      *restate.Model
	outline    *restate.Outline
	hasRewards bool
	warnings   []pddl.Diagnostic
}

// outline goes on with steps that cost 1 if one may cost less than 0 and no optimum is wanted.
func (t *Task) outline(ctx context.Context, description estimators.Description, wantsOptimum bool) (*outlined, error) {
	if t.plain != nil {
		return nil, &UsageError{"the estimator supplies functions, which only a PDDL task can have"}
	}
	model, err := restate.NewModel(t.lifted, description)
	if err != nil && !errors.As(err, new(*pddl.Error)) {
		return nil, costing.Fail(err)
	} else if err != nil {
		return nil, err
	}
	sketch := &Task{lifted: model.Sketch()}
	priced, grounded, warnings, err := sketch.ground(ctx, grounding.Options{KeepState: true, KeepValues: true, KeepNumbers: true})
	switch isNegative := errors.Is(err, grounding.ErrNegativeCost); {
	case isNegative && wantsOptimum:
		return nil, t.refuseNegativeCost(err)
	case isNegative && t.noOptimum() == nil:
		return t.withUnitCosts("a step's cost may be negative").outline(ctx, description, false)
	case err != nil:
		return nil, err
	}
	grounded.Unsolvable = withoutSketching(grounded.Unsolvable)
	return &outlined{t, model, model.NewOutline(grounded), priced.unrewarded() != sketch.lifted, warnings}, nil
}

// withoutRestating replaces a reason for having no plan that speaks of a restated task.
func withoutRestating(reason string) string {
	if strings.Contains(reason, restate.Mark) || strings.Contains(reason, restate.RegionPrefix) {
		return noGoalState
	}
	return reason
}

// withoutSketching is withoutRestating for a sketch, of which all but the stand-ins is the user's own.
func withoutSketching(reason string) string {
	for clause := range strings.SplitSeq(reason, "; ") {
		if strings.Contains(clause, restate.Mark) {
			return noGoalState
		}
	}
	return reason
}

// judge opens the ledger of the values.
func (o Options) judge(ctx context.Context, task *outlined, extra []replay.Step) (*functions.Judge, error) {
	for _, warning := range task.warnings {
		o.OnWarning(warning)
	}
	external := o.external(task.source)
	judge, err := functions.NewJudge(ctx, task.model, task.outline, external, extra)
	if err == nil {
		judge.Timing = o.givenTiming()
		external.WarnOfUnmatched(task.source.lifted, nil)
	}
	return judge, err
}

// solveWithFunctions is solve for an estimator that supplies functions.
func (r *run) solveWithFunctions(ctx context.Context, timing portfolio.Timing) error {
	if r.Algorithm != Auto {
		return &UsageError{fmt.Sprintf("Options.Algorithm %s searches a graph whose edges have uncertain costs, but the estimator supplies functions, "+
			"on which the graph itself depends; use Options.Algorithm auto", r.Algorithm)}
	}
	// With time, plans are ranked by any metric.
	wantsOptimum := (!r.Anytime && !r.FirstPlan || r.wantsGuarantee()) && !r.source.lifted.HasTime()
	if err := r.source.noOptimum(); err != nil && wantsOptimum {
		return err
	}
	start, err := r.readStartSteps(ctx)
	if err != nil {
		return err
	}
	r.announce("grounding")
	task, err := r.source.outline(ctx, r.Estimator.Describe(), wantsOptimum)
	if err != nil {
		return err
	}
	r.source, r.grounded = task.source, time.Now()
	r.actions = len(ownActions(task.outline.Actions))
	r.estimated = &estimatedRun{outlined: task}
	if reason := task.outline.Unsolvable; reason != "" {
		r.reason, r.unsolvable = reason, true
		for _, warning := range task.warnings {
			r.OnWarning(warning)
		}
		return nil
	}
	r.announce("preparing")
	judge, err := r.judge(ctx, task, nil)
	if err != nil {
		return err
	}
	objective := r.request(r.source).Objective
	r.estimated.search = functions.NewRun(judge, functions.Config{
		Objective: objective, IsBudgeted: r.isBudgeted(), HasRewards: task.hasRewards, HasStart: start != nil, Latency: r.newLatency(judge.Costs),
		Solve:  func(ctx context.Context, round functions.Round) error { return r.solveRound(ctx, round, timing) },
		OnPlan: r.announceEstimatedPlan,
	})
	if r.source.provenBefore != nil && !objective.NoClaim {
		r.estimated.search.Best.Prove(r.source.provenBefore)
	}
	r.announce("searching")
	if start == nil {
		return r.estimated.search.Search(ctx, nil, nil)
	}
	return r.estimated.search.Search(ctx, start.Times(), func(broken *functions.Plan) {
		if faults, ok := errors.AsType[*pddl.Error](refuseSteps(start, broken)); ok {
			r.warnOfMisfit(faults.Diagnostics[0])
		}
	})
}

func (r *run) readStartSteps(ctx context.Context) (*replay.Written, error) {
	if r.StartPlan == nil {
		return nil, nil
	}
	start, err := replay.Read(ctx, r.source.lifted, *r.StartPlan, true)
	if err != nil {
		return nil, err
	}
	r.warnOfStartPlan(start.Skipped, nil)
	return start, nil
}

// findEstimatedConflict is findConflict on the task that loses no plan of the true values.
func (r *run) findEstimatedConflict(ctx context.Context) {
	e := r.estimated
	if !r.unsolvable && !e.search.Best.IsUnsolvable() {
		return
	}
	goals, err := conflict.ListGoals(ctx, r.source.lifted)
	if err != nil {
		return
	}
	whole := &ast.Condition{Kind: ast.And, Pos: e.model.Goal.Pos}
	for _, goal := range goals {
		whole.Parts = append(whole.Parts, goal.Condition)
	}
	model := e.model.WithGoal(whole)
	proof := conflict.Run{Goals: goals, Reason: r.reason, Work: e.work, Refute: r.refute}
	if e.search == nil {
		proof.Task = model.Sketch()
	} else if relaxed, err := e.search.Relaxation(ctx, model); err == nil {
		proof.Task, proof.Reason = relaxed.Task, e.search.Reason
	} else {
		return
	}
	for i := range goals {
		goals[i].Condition = proof.Task.Goal.Parts[i]
	}
	r.conflict = conflict.Find(ctx, proof)
}
