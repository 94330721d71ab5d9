package planner

import (
	"math/big"
	"slices"
	"time"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/planner/internal/costs/costing"
	"github.com/plandem-go/plandem/planner/internal/portfolio"
	"github.com/plandem-go/plandem/planner/internal/shared/incumbent"
)

// report turns the state of one call of Solve into Results, while it runs and at its end.
type report struct {
	Options
	source *Task
	// portfolio is nil until the task is grounded, and if that shows it unsolvable.
	portfolio *portfolio.Portfolio
	// estimated takes its place if the estimator supplies functions.
	estimated *estimatedRun
	actions   int
	unitCost  bool
	// mayGain tells that a plan may cost less than 0, so that not even that is proven at first.
	mayGain           bool
	unsolvable        bool
	reason            string
	conflict          []string
	groundingWork     heuristic.Work
	started, grounded time.Time
	// techniques stands in for those of a portfolio that is nil.
	techniques []portfolio.Use
	timedRun

	rounds iterationLog
	// metricAtNoCost is nil until metricBound needs it.
	metricAtNoCost *big.Rat

	// plan is built from shown, and kept for as long as that is the best.
	plan  *Plan
	shown *incumbent.Plan
	// handedOver has the steps of the last plan that OnPlan received.
	handedOver []int32
	announced  time.Time
}

const progressInterval = 100 * time.Millisecond

func (r *report) announce(phase string) {
	if r.OnProgress != nil {
		r.announced = time.Now()
		r.OnProgress(Progress{phase, r.snapshot()})
	}
}

func (r *report) announceIfDue() {
	if r.OnProgress != nil && time.Since(r.announced) >= progressInterval {
		r.announce("searching")
	}
}

// announcePlan follows every change of the best plan.
func (r *report) announcePlan() {
	r.announce("searching")
	if best := r.portfolio.Best.Plan(); best == nil || !best.Checked {
		r.handedOver = nil
	} else if steps := best.Path.Labels(); r.OnPlan != nil && (r.handedOver == nil || !slices.Equal(steps, r.handedOver)) {
		r.handedOver = steps
		r.OnPlan(r.snapshot())
	}
}

func (r *report) snapshot() *Result {
	result := &Result{
		Status: Interrupted, Algorithm: r.Algorithm, Heuristic: r.Heuristic, Estimator: r.estimatorName(),
		GroundActions: r.actions, Iterations: slices.Clip(r.rounds.iterations),
		Times: Times{Parse: r.source.parseTime, Ground: time.Since(r.started)},
	}
	result.Maximize = r.source.lifted.Metric != nil && r.source.lifted.Metric.Maximize
	if r.unsolvable {
		result.ProvenBound = unknown
	} else if r.portfolio == nil && r.estimatedSearch() == nil && r.mayGain {
		result.ProvenBound = -unknown
	}
	if r.estimatedSearch() != nil {
		r.describeEstimatedSearch(result)
	} else if r.portfolio == nil {
		r.describeCalls(result, nil)
		result.Techniques = techniquesOf(r.techniques)
	} else {
		r.describeCalls(result, r.portfolio.Costs)
		r.describeSearch(result)
	}
	if r.solver != nil {
		r.describeSchedule(result)
	}
	if !r.grounded.IsZero() {
		result.Times.Ground, result.Times.Search = r.grounded.Sub(r.started), time.Since(r.grounded)-result.Times.Estimate
	}
	return result
}

func (r *report) describeSearch(result *Result) {
	best := r.portfolio.Best
	result.Plan, result.Optimal, result.ProvenBound = r.bestPlan(), best.IsOptimal(), r.source.ownBound(best.Bound())
	result.MetricBound = r.metricBound(best.Bound())
	r.describeEffort(result)
	if best.NoClaim {
		result.Caveat = "nothing is claimed of the metric, since " + r.source.lifted.Metric.NoOptimum
	}
}

func (r *report) describeEffort(result *Result) {
	c := &r.portfolio.Counters
	result.Expanded, result.Generated, result.States = c.Expanded, c.Generated, c.States
	result.Evaluated, result.Pruned, result.Queued = c.Evaluated, c.Pruned, c.Queued
	result.Strategy = r.portfolio.Summary()
	result.Techniques = techniquesOf(r.portfolio.Techniques())
}

func techniquesOf(uses []portfolio.Use) (techniques []Technique) {
	for _, use := range uses {
		techniques = append(techniques, Technique(use))
	}
	return techniques
}

// describeCalls gives an entry for every level, also before any call.
func (o Options) describeCalls(result *Result, costs *costing.Costs) {
	for _, counts := range []*[]int64{&result.Calls, &result.CacheHits, &result.Reused, &result.Volunteered, &result.Waits} {
		*counts = make([]int64, o.levels())
	}
	if costs == nil {
		return
	}
	copy(result.Calls, costs.Calls)
	copy(result.CacheHits, costs.CacheHits)
	copy(result.Reused, costs.Reused)
	copy(result.Volunteered, costs.Volunteered)
	copy(result.Waits, costs.Waits)
	if costs.Instant() {
		copy(result.Waits, costs.Calls)
	}
	result.Spent, result.Saved = costs.Worth(costs.Calls), costs.Worth(costs.Reused)+costs.Worth(costs.CacheHits)
	result.Times.Estimate = costs.Waited
	result.Conflicts = costs.Conflicts
	if costs.Conflicts > 0 {
		result.Caveat = "later answers overruled earlier ones; the bounds and any proof hold only if the earlier answers that no later level has tested are right"
	}
}

func (r *report) bestPlan() *Plan {
	if best := r.portfolio.Best.Plan(); best != r.shown {
		r.shown, r.plan = best, nil
		if best != nil {
			r.plan = r.planOf(best)
		}
	}
	return r.plan
}

func (r *report) planOf(found *incumbent.Plan) *Plan {
	plan := newPlan(r.portfolio.Task.Actions, found.Path, r.portfolio.Costs, found.Replayed)
	plan.UnitCost = r.unitCost
	if plain := r.source.plain; plain != nil {
		plan.Nodes, plan.Edges, _ = plain.Follow(found.Path.Labels())
	}
	if r.portfolio.NumberFault() != nil {
		// A cost that is too large to hold was cut short, and is only a lower bound.
		for i, edge := range found.Path[:len(plan.Steps)] {
			if r.portfolio.Costs.Kept(edge).Upper >= fixed.MaxEdge-1 {
				plan.Steps[i].Upper, plan.Upper = unknown, unknown
			}
		}
	}
	return plan
}
