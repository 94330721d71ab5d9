package planner

import (
	"cmp"
	"context"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/planner/internal/costs/costing"
	"github.com/plandem-go/plandem/planner/internal/portfolio"
	"github.com/plandem-go/plandem/planner/internal/problem"
	"github.com/plandem-go/plandem/planner/internal/shared"
	"github.com/plandem-go/plandem/planner/internal/shared/incumbent"
	"github.com/plandem-go/plandem/statespace"
)

// run is one call of Solve. It does the work, and its report only reads.
type run struct {
	report
	// metric is nil unless plans are improved by one that the costs do not stand for.
	metric *fdr.Expression
	// onLook is set in a round of another run, and called between turns.
	onLook func()
}

func (r *run) solve(ctx context.Context, options Options, timing portfolio.Timing) (err error) {
	if r.Options, err = options.prepared(ctx, r.source); err != nil {
		return err
	}
	if r.source.lifted.HasTime() {
		if err := r.checkTime(); err != nil {
			return err
		}
	}
	r.warnOfPricedFunctions(r.source.lifted)
	if suppliesFunctions(r.Estimator) {
		return r.solveWithFunctions(ctx, timing)
	}
	if r.source.lifted.HasTime() {
		return r.solveInTime(ctx)
	}
	start, err := r.readStartPlan(ctx)
	if err != nil {
		return err
	}
	if err := r.open(ctx, timing); err != nil || r.portfolio == nil {
		return err
	}
	r.adoptBound()
	r.announce("searching")
	if start == nil {
		return r.portfolio.Run(ctx, nil)
	}
	return r.portfolio.Run(ctx, r.startLabels(start))
}

// open leaves the portfolio nil if grounding shows that there is no plan.
func (r *run) open(ctx context.Context, timing portfolio.Timing) error {
	r.announce("grounding")
	task, err := r.ground(ctx)
	if err != nil {
		return err
	}
	r.actions = len(ownActions(task.Actions))
	if task.Unsolvable != "" {
		r.reason, r.unsolvable = task.Unsolvable, true
		r.techniques = portfolio.WithoutSearch(task)
		return nil
	}
	r.announce("preparing")
	p := &problem.Problem{Task: task, Space: statespace.New(task), Plain: r.source.plain, Metric: r.metric, Request: r.request(r.source)}
	actions := costing.ActionsOf(task, p.Space)
	actions.Plain = p.Plain
	costs, err := r.newCosts(ctx, r.source, actions)
	if err != nil {
		return err
	}
	if r.Estimator != nil {
		r.external(r.source).WarnOfUnmatched(r.source.lifted, ownActions(task.Irrelevant))
	}
	board := &shared.Board{
		Costs: costs, Asker: costs.Asker, Latency: r.newLatency(costs),
		Best: incumbent.New(p.Objective, costs, r.source.replayer(task), r.announcePlan),
	}
	r.unitCost = isUnitCost(task)
	onLook := r.announceIfDue
	if r.onLook != nil {
		onLook, p.IsRestated = r.onLook, true
	}
	r.portfolio = portfolio.New(p, board, timing, portfolio.Observer{
		OnLook: onLook, OnPath: r.notePath, OnIteration: r.recordIteration, OnRound: r.recordRound, OnProof: r.recordLastRound,
	})
	return nil
}

// recallRemovals keeps a run that was cut short from ending with a plan that the cache rules out.
func (r *run) recallRemovals(err error) error {
	if r.portfolio == nil {
		return err
	}
	if plan := r.portfolio.Best.Plan(); plan != nil && !plan.Tight {
		return cmp.Or(err, r.portfolio.Asker.RecallRemovals(plan.Path))
	}
	return err
}

func (r *run) close() {
	if search := r.estimatedSearch(); search != nil {
		search.Release()
	}
	if r.portfolio != nil {
		r.portfolio.Close()
		r.portfolio.Asker.Release()
	}
}
