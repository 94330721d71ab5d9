package planner

import (
	"context"
	"errors"
	"time"

	"github.com/plandem-go/plandem/grounding"
	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/control"
	"github.com/plandem-go/plandem/internal/memory/limits"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/planner/internal/costs/costing"
	"github.com/plandem-go/plandem/planner/internal/shared/engine"
	"github.com/plandem-go/plandem/planner/internal/shared/incumbent"
	"github.com/plandem-go/plandem/statespace"
)

// Ground grounds a task without searching, and returns the number of actions
// and the warnings that Solve would give about their costs.
func Ground(ctx context.Context, task *Task) (actions int, warnings []pddl.Diagnostic, err error) {
	if err := task.checkUse(ctx, "Ground"); err != nil {
		return 0, nil, err
	}
	grounded, warnings, err := grounding.Ground(ctx, task.lifted, grounding.Options{})
	if errors.Is(err, grounding.ErrNegativeCost) {
		err = task.refuseNegativeCost(err)
	}
	if err != nil {
		return 0, warnings, err
	}
	return len(grounded.Actions), warnings, nil
}

// ground goes on with steps that cost 1 if the metric allows no optimum and none is asked for.
func (r *report) ground(ctx context.Context) (*fdr.Task, error) {
	wantsOptimum := !r.Anytime && !r.FirstPlan || r.wantsGuarantee()
	if err := r.source.noOptimum(); err != nil && wantsOptimum {
		return nil, err
	}
	// Calls to the hash are compared with published counts, so every algorithm gets their graph.
	published := r.Hash != nil
	options := grounding.Options{KeepState: r.seesStates(), KeepValues: published, MemoryLimit: r.MemoryLimit}
	options.OnePlan = r.Estimator == nil && !published && r.Algorithm == Auto && r.source.noOptimum() == nil
	task, warnings, err := grounding.Ground(ctx, r.source.lifted, options)
	if errors.Is(err, grounding.ErrNegativeCost) {
		if wantsOptimum {
			return nil, r.source.refuseNegativeCost(err)
		}
		r.source = r.source.withUnitCosts("a step's cost may be negative")
		task, warnings, err = grounding.Ground(ctx, r.source.lifted, options)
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

// openJob leaves the job nil if grounding shows that there is no plan.
func (r *report) openJob(ctx context.Context) error {
	r.announce("grounding")
	task, err := r.ground(ctx)
	if err != nil {
		return err
	} else if r.actions = len(task.Actions); task.Unsolvable != "" {
		r.reason, r.unsolvable = task.Unsolvable, true
		return nil
	}
	r.announce("preparing")
	job := &engine.Job{Task: task, Space: statespace.New(task), MemoryLimit: max(r.MemoryLimit, 0)}
	if job.Costs, err = r.newCosts(ctx, r.source, costing.ActionsOf(task, job.Space)); err != nil {
		return err
	}
	if r.Estimator != nil {
		r.external(r.source).WarnOfUnmatched(r.source.lifted, task.Irrelevant)
	}
	request := incumbent.Request{Within: r.Within, Upper: r.Minimize == UpperBound, FirstPlan: r.FirstPlan, Anytime: r.Anytime}
	if r.source.noOptimum() != nil {
		request.NoClaim, request.Maximize = true, r.source.lifted.Metric.Maximize
	}
	job.Latency = r.newLatency(job.Costs)
	job.Best = incumbent.New(request, job.Costs, r.source.replayer(task), r.announcePlan)
	job.Controls = control.Controls{Threads: r.Threads, Concurrency: r.Concurrency, Guard: r.guardMemory}
	r.job, r.unitCost = job, isUnitCost(task)
	return nil
}

func (o Options) guardMemory(bytes int64) error {
	if o.MemoryLimit > 0 && bytes > 1<<20 && limits.Resident()+bytes > o.MemoryLimit {
		return limits.ErrMemory
	}
	return nil
}
