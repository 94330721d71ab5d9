package planner

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/text/spelling"
	"github.com/plandem-go/plandem/pddl/ast"
	"github.com/plandem-go/plandem/planner/internal/check/replay"
	"github.com/plandem-go/plandem/planner/internal/costs/values"
	"github.com/plandem-go/plandem/planner/internal/functions"
	"github.com/plandem-go/plandem/planner/internal/portfolio"
)

// estimatedRun is what a report reads of a run with estimated functions.
type estimatedRun struct {
	*outlined
	// search is nil until the ledger is open, and if grounding shows that there is no plan.
	search *functions.Run
	// round is the one under way, or nil. The others are summed up in past and work.
	round *run
	past  Result
	work  heuristic.Work

	// plan is built from shown and its leastCost, and handedOver is the one that OnPlan last received.
	plan       *Plan
	shown      *functions.Plan
	shownLeast *big.Rat
	handedOver *Plan
}

func (e *estimatedRun) retireRound() {
	e.addRound(&e.past)
	if solver := e.round.solver; solver != nil && !e.round.Anytime {
		e.past.Caveat = solver.Caveat
	}
	e.work += e.round.groundingWork
	if p := e.round.portfolio; p != nil {
		e.work += p.Work()
	}
	e.round.close()
	e.round = nil
}

// addRound adds the searches of the round under way to those of a result.
func (e *estimatedRun) addRound(result *Result) {
	var c Result
	switch {
	case e.round == nil:
		return
	case e.round.solver != nil:
		e.round.describeSearchInTime(&c)
		c.Techniques = append(techniquesOf(portfolio.RestatingsInTime()), c.Techniques...)
	case e.round.portfolio != nil:
		e.round.describeEffort(&c)
	default:
		return
	}
	result.Expanded += c.Expanded
	result.Generated += c.Generated
	result.Evaluated += c.Evaluated
	result.Pruned += c.Pruned
	result.Queued += c.Queued
	result.States = max(result.States, c.States)
	result.Strategy = cmp.Or(c.Strategy, result.Strategy)
	result.Techniques = slices.Clone(result.Techniques)
	for _, technique := range c.Techniques {
		technique.Used = technique.Used || e.search.Used[technique.Name]
		if technique.Used {
			technique.Why = ""
		}
		at := slices.IndexFunc(result.Techniques, func(listed Technique) bool { return listed.Name == technique.Name })
		if at < 0 {
			result.Techniques = append(result.Techniques, technique)
		} else if !result.Techniques[at].Used {
			result.Techniques[at] = technique
		}
	}
}

// estimatedSearch is nil unless there is one.
func (r *report) estimatedSearch() *functions.Run {
	if r.estimated == nil {
		return nil
	}
	return r.estimated.search
}

func (r *report) describeEstimatedSearch(result *Result) {
	e, best := r.estimated, r.estimated.search.Best
	result.Counters, result.Strategy, result.Techniques = e.past.Counters, e.past.Strategy, e.past.Techniques
	e.addRound(result)
	r.describeCalls(result, e.search.Costs)
	if rounds := e.search.Rounds; rounds > 0 {
		result.Strategy = spelling.Count(rounds, "round") + " on the values known so far; " + cmp.Or(result.Strategy, "plan finders")
	}
	result.Plan, result.Optimal = e.bestPlan(), best.IsOptimal()
	if !result.Optimal {
		result.Caveat = cmp.Or(result.Caveat, e.past.Caveat)
	}
	bound := best.Bound()
	switch {
	case best.IsUnsolvable():
		result.ProvenBound = unknown
	case best.NoClaim:
		result.ProvenBound = 0
		result.Caveat = "nothing is claimed of the metric, since " + r.source.lifted.Metric.NoOptimum
	case bound == nil && (r.mayGain || r.source.lifted.HasTime()):
		result.ProvenBound = -unknown
	default:
		bound = cmp.Or(bound, new(big.Rat))
		result.ProvenBound = fixed.ToFloat(bound)
		if r.source.lifted.HasTime() { // where it includes the initial cost
			bound = new(big.Rat).Sub(bound, r.source.lifted.InitialCost)
		}
		if !e.model.IsInMetric() {
			result.MetricBound = r.metricBound(bound)
		} else if result.Optimal && !best.Upper {
			result.MetricBound = result.Plan.Metric
		}
	}
}

func (e *estimatedRun) bestPlan() *Plan {
	best, exists := e.search.Best.Plan()
	if !exists {
		return nil
	}
	least := e.leastCost(best)
	if least != nil && best.Upper != nil && least.Cmp(best.Upper) > 0 { // so it fails for every value
		return nil
	}
	if best != e.shown || least != e.shownLeast {
		raised := *best
		raised.Lower = least
		e.shown, e.shownLeast, e.plan = best, least, e.planOf(e.search.Judge, &raised)
	}
	return e.plan
}

// leastCost is a plan's lower bound. One that is unchecked fails for the values at which it would beat the proven bound.
func (e *estimatedRun) leastCost(plan *functions.Plan) *big.Rat {
	bound := e.search.Best.Bound()
	if plan.Checked || plan.Times != nil || bound == nil || plan.Lower != nil && plan.Lower.Cmp(bound) >= 0 {
		return plan.Lower
	}
	return bound
}

// announceEstimatedPlan is announcePlan for a run with estimated functions.
func (r *report) announceEstimatedPlan() {
	r.announce("searching")
	if r.OnPlan == nil {
		return
	}
	e := r.estimated
	isSame := func(a, b Step) bool { return a.Action == b.Action }
	if plan := e.bestPlan(); plan == nil || !plan.Checked {
		e.handedOver = nil
	} else if e.handedOver == nil || !slices.EqualFunc(plan.Steps, e.handedOver.Steps, isSame) || !slices.Equal(plan.Schedule, e.handedOver.Schedule) {
		e.handedOver = plan
		r.OnPlan(r.snapshot())
	}
}

func intervalOf(span replay.Span) Interval {
	if span.Lower == nil {
		return Interval{-unknown, fixed.ToFloat(span.Upper)}
	}
	return Interval{fixed.ToFloat(span.Lower), fixed.ToFloat(span.Upper)}
}

// planOf gives a plan the PDDL cost and the metric that it has at its lower bound.
func (o *outlined) planOf(judge *functions.Judge, found *functions.Plan) *Plan {
	bounds, metric := intervalOf(replay.Span{Lower: found.Lower, Upper: found.Upper}), o.source.lifted.Metric
	plan := &Plan{
		Steps: []Step{}, Checks: []StepCheck{}, Values: []map[string]Interval{}, Checked: found.Checked,
		Lower: bounds.Lower, Upper: bounds.Upper, Forgone: found.Forgone, Penalty: intervalOf(found.Penalty).Lower,
		UnitCost: metric == nil || metric.NoOptimum != "",
	}
	cost := new(big.Rat).Add(o.source.lifted.InitialCost, cmp.Or(found.Lower, found.Upper, new(big.Rat)))
	if found.Times != nil {
		plan.Schedule, plan.Makespan, plan.UnitCost = placesOf(found.Times), fixed.ToFloat(replay.MakespanOf(found.Times)), false
		cost.Sub(cost, o.source.lifted.InitialCost) // its bounds have that already
	}
	for i, step := range found.Steps {
		bounds := intervalOf(step.Cost)
		check := StepCheck{Checked: found.Doubt == nil || i < found.Doubt.Step}
		known := map[string]Interval{}
		for _, read := range step.Reads {
			if !read.IsDefined() {
				continue
			}
			check.Checked = check.Checked && functions.IsSure(read)
			check.Level = max(check.Level, int(read.Level))
			check.Unknown = check.Unknown || read.IsUndecided
			check.Data = cmp.Or(check.Data, judge.Data(read.Edge))
			if subject := judge.Subjects[read.Edge.Label]; o.model.IsCost(subject.Value.Predicate) {
				cost.Add(cost, new(big.Rat).Sub(subject.Stated, read.Lower))
			} else {
				known[valueName(judge, read)] = intervalOf(read.Span)
			}
		}
		plan.Steps = append(plan.Steps, Step{judge.Spell(step.Step), bounds.Lower, bounds.Upper})
		plan.Checks = append(plan.Checks, check)
		plan.Values = append(plan.Values, known)
	}
	plan.Cost = decimal(cost)
	if value := metricOf(found, metric); value != nil {
		plan.Metric = decimal(value)
	}
	return plan
}

// metricOf is the metric at a plan's lower bound, or nil.
func metricOf(found *functions.Plan, metric *ast.Metric) *big.Rat {
	span := found.Ending.Metric
	if metric == nil || span == nil {
		return nil
	}
	best, worst := span.Lower, span.Upper
	if metric.Maximize {
		best, worst = worst, best
	}
	if best == nil || metric.NoOptimum != "" || found.Cost.Lower == nil {
		return cmp.Or(best, worst)
	}
	worseBy := new(big.Rat).Sub(found.Lower, found.Cost.Lower) // by which the replay's own bound was raised
	if metric.Maximize {
		worseBy.Neg(worseBy)
	}
	return worseBy.Add(worseBy, best)
}

func valueName(judge *functions.Judge, read values.Reading) string {
	subject := judge.Subjects[read.Edge.Label]
	return ast.Printer{Task: judge.Model.Task}.Apply(subject.Name, subject.Value.Args)
}

// whyUnchecked names the value that keeps a plan from being checked.
func whyUnchecked(judge *functions.Judge, plan *functions.Plan) string {
	reads := plan.Reads()
	if at := slices.IndexFunc(reads, func(read values.Reading) bool { return !functions.IsSure(read) }); at >= 0 {
		name := valueName(judge, reads[at])
		switch {
		case reads[at].IsUndecided:
			return `the estimator answered "unknown" for ` + name
		case reads[at].MayBeUndefined:
			return name + " is undefined in some of the states that the bounds on earlier values allow"
		case reads[at].IsFinal():
			return "the answers for " + name + ` do not cover the states that the bounds on earlier values allow, which takes a "given"`
		}
		return name + " has not been asked in full"
	}
	if plan.Doubt == nil {
		return ""
	}
	doubt, place := plan.Doubt, "at its end"
	if doubt.Step < len(plan.Steps) {
		place = fmt.Sprintf("at step %d, %s", doubt.Step+1, judge.Spell(plan.Steps[doubt.Step].Step))
	}
	bounds := ""
	if at := slices.IndexFunc(reads, func(read values.Reading) bool { return valueName(judge, read) == doubt.Value && !read.IsPoint() }); at >= 0 {
		bounds = fmt.Sprintf(", %v to %v,", fixed.ToFloat(reads[at].Lower), fixed.ToFloat(reads[at].Upper))
	}
	return fmt.Sprintf("the bounds on %s%s are too wide to tell whether it fails %s", cmp.Or(doubt.Value, "a value"), bounds, place)
}

// whyOpen says what has kept a finished search from a proof.
func (e *estimatedRun) whyOpen() string {
	const unproven = "the bounds of the values are too wide to rule out a better plan"
	open := e.search.Open
	if best, exists := e.search.Best.Plan(); exists && !best.Checked {
		open = best
	}
	if open == nil || open.Failure != nil {
		return cmp.Or(e.past.Caveat, unproven)
	}
	if why := whyUnchecked(e.search.Judge, open); why != "" {
		return fmt.Sprintf("a plan that costs at least %v cannot be checked, since %s", intervalOf(replay.Span{Lower: e.leastCost(open)}).Lower, why)
	}
	return cmp.Or(e.past.Caveat, unproven)
}

// estimatedVerdict is verdict for a run with estimated functions.
func (r *report) estimatedVerdict() (Status, string) {
	e := r.estimated
	best := e.search.Best
	switch plan, exists := best.Plan(); {
	case best.IsUnsolvable() && e.search.Reason != "":
		return Unsolvable, withoutRestating(withoutInternals(e.search.Reason))
	case best.IsUnsolvable():
		return Unsolvable, noGoalState + ", for any values within the estimator's answers"
	case best.IsMet():
		return Solved, ""
	case !exists || !plan.Checked:
		return NoPlan, "no plan was found that is valid for every value within the bounds: " + e.whyOpen()
	case r.wantsGuarantee() && plan.Upper == nil:
		return NoPlan, needsUpperBounds + ", and every plan that was found has a value with none"
	case r.Within != 0:
		return NoPlan, "no plan can be proven within the factor. This one is checked and can be carried out: " +
			"only the guarantee is missing, which takes tighter bounds from the estimator"
	case !best.NoClaim:
		r.warn("the plan is not proven optimal: " + e.whyOpen())
	}
	return Solved, ""
}
