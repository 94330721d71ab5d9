package planner

import (
	"context"
	"slices"

	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/planner/internal/check/replay"
	"github.com/plandem-go/plandem/statespace"
)

// readStartPlan returns the steps of Options.StartPlan, or nil without one.
func (r *run) readStartPlan(ctx context.Context) ([]string, error) {
	if r.StartPlan == nil {
		return nil, nil
	}
	steps, skipped, err := replay.ReadSteps(ctx, r.source.lifted, *r.StartPlan)
	if err != nil {
		return nil, err
	}
	misfit, err := replay.Misfit(ctx, r.source.lifted, *r.StartPlan)
	r.warnOfStartPlan(skipped, misfit)
	return append([]string{}, steps...), err
}

func (r *run) warnOfStartPlan(skipped []pddl.Diagnostic, misfit *pddl.Diagnostic) {
	for _, warning := range skipped {
		r.OnWarning(warning)
	}
	if misfit != nil {
		r.warnOfMisfit(*misfit)
	}
}

func (r *run) warnOfMisfit(misfit pddl.Diagnostic) {
	misfit.Severity = pddl.Warning
	misfit.Message = "the start plan does not fit the task, and is being repaired: " + misfit.Message
	r.OnWarning(misfit)
}

// startLabels adds the internal steps that settle optional goals, if the plan gets that far.
func (r *run) startLabels(steps []string) []int32 {
	task, space := r.portfolio.Task, r.portfolio.Space
	labels := append([]int32{}, space.Labels(steps)...)
	if !slices.ContainsFunc(task.Actions, isInternal) {
		return labels
	}
	walker, vertex := space.NewWalker(), space.Start()
	take := func(fits func(label int32) bool) (label int32, found bool) {
		var edges statespace.Edges
		walker.Successors(vertex, &edges)
		at := slices.IndexFunc(edges.Labels, fits)
		if at < 0 {
			return 0, false
		}
		copy(vertex, edges.Targets[at*len(vertex):])
		return edges.Labels[at], true
	}
	for _, step := range labels {
		take(func(label int32) bool { return label == step })
	}
	for {
		label, found := take(func(label int32) bool { return isInternal(task.Actions[label]) })
		if !found {
			return labels
		}
		labels = append(labels, label)
	}
}
