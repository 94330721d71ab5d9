package planner

import (
	"context"
	"errors"
	"math"
	"time"

	"github.com/plandem-go/plandem/grounding"
	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/planner/internal/meter"
	"github.com/plandem-go/plandem/planner/internal/satisficing/metric"
	"github.com/plandem-go/plandem/planner/internal/softgoals"
	"github.com/plandem-go/plandem/planner/internal/temporal"
)

// Ground grounds a task without searching, and returns the number of actions
// and the warnings that Solve would give about their costs.
func Ground(ctx context.Context, task *Task) (actions int, warnings []pddl.Diagnostic, err error) {
	if err := task.checkUse(ctx, "Ground"); err != nil {
		return 0, nil, err
	}
	if task.lifted.HasTime() {
		grounded, err := temporal.Ground(ctx, task.lifted, 0)
		if err != nil {
			return 0, nil, err
		}
		return grounded.Actions(), nil, nil
	}
	_, grounded, warnings, err := task.ground(ctx, grounding.Options{})
	if errors.Is(err, grounding.ErrNegativeCost) {
		err = task.refuseNegativeCost(err)
	}
	if err != nil {
		return 0, warnings, err
	}
	return len(ownActions(grounded.Actions)), warnings, nil
}

// ground goes on with steps that cost 1 if the metric allows no optimum and none is asked for.
func (r *run) ground(ctx context.Context) (*fdr.Task, error) {
	if r.source.plain != nil {
		defer func() { r.grounded = time.Now() }()
		return r.source.groundPlain()
	}
	wantsOptimum := !r.Anytime && !r.FirstPlan || r.wantsGuarantee()
	if err := r.source.noOptimum(); err != nil && wantsOptimum {
		return nil, err
	}
	// Calls to the hash are compared with published counts, so every algorithm gets their graph.
	published := r.Hash != nil
	options := grounding.Options{KeepState: r.seesStates(), KeepValues: published, MemoryLimit: r.MemoryLimit}
	options.OnePlan = r.Estimator == nil && !published && r.Algorithm == Auto && r.source.noOptimum() == nil
	task, warnings, err := r.groundWith(ctx, options)
	if errors.Is(err, grounding.ErrNegativeCost) {
		if wantsOptimum {
			return nil, r.source.refuseNegativeCost(err)
		}
		r.source = r.source.withUnitCosts("a step's cost may be negative")
		task, warnings, err = r.groundWith(ctx, options)
	}
	r.grounded = time.Now()
	for _, warning := range warnings {
		r.OnWarning(warning)
	}
	if err == nil {
		task.KeepLoops = published
	}
	return task, err
}

// improvesMetric tells that plans are to be improved by a metric which the costs do not stand for.
func (r *run) improvesMetric() bool {
	return r.Anytime && !r.FirstPlan && r.Algorithm == Auto && r.Estimator == nil && r.Hash == nil && r.source.noOptimum() != nil
}

func (r *run) groundWith(ctx context.Context, options grounding.Options) (*fdr.Task, []pddl.Diagnostic, error) {
	counted := meter.New(ctx, math.MaxInt64)
	defer func() { r.groundingWork += counted.Spent() }()
	if !r.improvesMetric() {
		source, task, warnings, err := r.source.ground(counted, options)
		r.source = source
		return task, warnings, err
	}
	options.KeepState, options.KeepNumbers, options.OnePlan = true, true, false
	inState, err := softgoals.Counted(ctx, metric.InState(r.source.lifted))
	if err != nil {
		return nil, nil, err
	}
	task, warnings, err := grounding.Ground(counted, inState, options)
	if err == nil {
		r.metric = metric.Ground(inState, task)
		task.Unsolvable = withoutInternals(task.Unsolvable)
	}
	return task, warnings, err
}
