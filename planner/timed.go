package planner

import (
	"context"
	"math"
	"math/big"
	"strings"
	"time"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/planner/internal/check/replay"
	"github.com/plandem-go/plandem/planner/internal/functions/restate"
	"github.com/plandem-go/plandem/planner/internal/meter"
	"github.com/plandem-go/plandem/planner/internal/portfolio"
	"github.com/plandem-go/plandem/planner/internal/shared/incumbent"
	"github.com/plandem-go/plandem/planner/internal/temporal"
)

// timedRun is the state of a run on a task with time, which has no portfolio.
type timedRun struct {
	// solver is nil until the task is grounded.
	solver *temporal.Solver
	// schedule is the one that the report's plan was built from.
	schedule *replay.Schedule
	// schedules counts the best ones so far.
	schedules int
}

func (r *run) solveInTime(ctx context.Context) error {
	start, err := r.readStartSchedule(ctx)
	if err != nil {
		return err
	}
	return r.searchInTime(ctx, start)
}

// checkTime refuses the options that do not go with a task with time.
func (o Options) checkTime() error {
	if err := o.checkPricesInTime(); err != nil {
		return err
	}
	if o.Algorithm != Auto || o.Heuristic != AutoHeuristic {
		return &UsageError{"a task with time needs Options.Algorithm auto and Options.Heuristic auto"}
	}
	return nil
}

func (o Options) checkPricesInTime() error {
	if o.Hash != nil || o.Estimator != nil && (!suppliesFunctions(o.Estimator) || len(o.Estimator.Describe().Actions) > 0) {
		return &UsageError{restate.ErrPricesInTime.Error()}
	}
	return nil
}

func (r *run) searchInTime(ctx context.Context, start []replay.TimedStep) error {
	r.announce("grounding")
	task := r.source.lifted
	counted := meter.New(ctx, math.MaxInt64)
	grounded, err := temporal.Ground(counted, task, r.MemoryLimit)
	r.groundingWork = counted.Spent()
	if err != nil {
		return err
	}
	r.actions = grounded.Actions()
	r.announce("preparing")
	hasWarned := false
	request := temporal.Request{Request: r.request(r.source), Epsilon: r.epsilon(), Start: start, OnLook: r.announceIfDue}
	if r.onLook != nil {
		request.OnLook = r.onLook
	}
	request.OnFault = func(err error) {
		if !hasWarned {
			hasWarned = true
			r.warn("a plan was set aside, which is a fault of the planner: " + err.Error())
		}
	}
	best := incumbent.NewTimed(request.Objective, task, r.announceSchedule)
	if r.source.provenBefore != nil {
		best.Prove(r.source.provenBefore)
	}
	r.solver, err = temporal.New(ctx, grounded, task, request, best)
	r.grounded = time.Now()
	if err != nil {
		return err
	}
	defer r.solver.Close()
	r.announce("searching")
	return r.solver.Run(ctx)
}

func (r *report) announceSchedule() {
	r.schedules++
	r.announce("searching")
	if r.OnPlan != nil {
		r.OnPlan(r.snapshot())
	}
}

func (r *report) describeSchedule(result *Result) {
	best := r.solver.Best
	if best.Plan() != r.schedule {
		r.schedule = best.Plan()
		r.plan = planOfSchedule(r.schedule)
	}
	result.Plan, result.Optimal, result.ProvenBound = r.plan, best.IsOptimal(), -unknown
	if bound := best.Bound(); best.IsUnsolvable() {
		result.ProvenBound = unknown
	} else if bound != nil {
		result.ProvenBound = fixed.ToFloat(bound)
		result.MetricBound = r.metricBound(new(big.Rat).Sub(bound, r.source.lifted.InitialCost))
	}
	if !result.Optimal {
		result.Caveat = r.solver.Caveat
	}
	r.describeSearchInTime(result)
}

func (r *report) describeSearchInTime(result *Result) {
	counters := &r.solver.Counters
	result.Expanded, result.Generated = counters.Expanded, counters.Generated
	result.States, result.Evaluated = counters.States, counters.Evaluated
	result.Techniques = techniquesOf(portfolio.TechniquesInTime(r.solver))
	var used []string
	for _, technique := range result.Techniques {
		if technique.Used && !strings.Contains(technique.Name, ":") {
			used = append(used, technique.Name)
		}
	}
	result.Strategy = strings.Join(used, ", ")
}

// verdictInTime judges a search that ran to its end.
func (r *report) verdictInTime() (Status, string) {
	switch best := r.solver.Best; {
	case best.IsUnsolvable():
		return Unsolvable, withoutInternals(best.Reason)
	case best.Plan() == nil:
		return NoPlan, "no plan was found, which is no proof that there is none: " + r.solver.Caveat
	case r.Within != 0 && !best.IsMet():
		return NoPlan, "the plan is valid, but not proven within the factor: " + r.solver.Caveat
	}
	return Solved, ""
}
