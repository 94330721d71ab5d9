package metric

import (
	"context"
	"math"
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/planner/internal/satisficing"
	"github.com/plandem-go/plandem/statespace"
)

const (
	// firstPatience is the work without a gain after which a round ends. It grows when nothing is left to try.
	firstPatience heuristic.Work = 20_000_000
	// longPlan is the length from which targets stop doubling, or a metric with no end would fill the memory with steps.
	longPlan = 1000
	// worstStep is what the step that does the metric most harm costs a search, where a harmless one costs 1.
	worstStep = 1 << 14
	// workPerEdge is for replaying a plan.
	workPerEdge = 30
)

// Climb is used like a satisficing.Search, but returns plans of ever less
// metric. Each round is a search with one more goal: to beat the best plan by a
// margin, which doubles after a gain and falls after none.
type Climb struct {
	model   satisficing.Model
	metric  *fdr.Expression
	threads int
	space   *statespace.Space

	best []int32
	// value is nil unless the best plan has one. before is that at the round's start.
	value, before, margin          *big.Rat
	hasTarget, isNews, isExhausted bool

	// search is the round's, and start the plan that it is yet to be offered.
	search                 *satisficing.Search
	start                  []int32
	work, gainAt, patience heuristic.Work
}

// NewClimb takes a model whose costs only say which actions are usable. Call Release when done.
func NewClimb(model satisficing.Model, metric *fdr.Expression, threads int) *Climb {
	c := &Climb{metric: metric, threads: threads, space: statespace.New(model.Task), margin: new(big.Rat), patience: firstPatience}
	c.SetModel(model)
	return c
}

// SetModel changes which actions are usable. The best plan must stay a plan.
func (c *Climb) SetModel(model satisficing.Model) {
	c.Release()
	c.model = satisficing.Model{Task: model.Task, Costs: c.guidingCosts(model), MemoryLimit: model.MemoryLimit, OnTactic: model.OnTactic}
}

// guidingCosts charges for the harm that an action does in every state, so that cheap plans tend to be good ones.
func (c *Climb) guidingCosts(model satisficing.Model) []int32 {
	weights := make([]float64, len(model.Task.Fluents))
	for _, term := range c.metric.Terms {
		weights[term.Fluent], _ = term.Coefficient.Float64()
	}
	harms, worst := make([]float64, len(model.Costs)), math.SmallestNonzeroFloat64
	for _, operator := range model.Task.Operators {
		harm := 0.0
		for _, update := range operator.Updates {
			if amount, _ := update.Value.Constant.Float64(); !update.Assigns && len(update.When) == 0 {
				harm += weights[update.Fluent] * amount
			}
		}
		if harm > 0 && !math.IsInf(harm, 0) {
			harms[operator.Action], worst = harm, max(worst, harm)
		}
	}
	costs := slices.Clone(model.Costs)
	for action, harm := range harms {
		if costs[action] != heuristic.Unusable {
			costs[action] = 1 + int32(harm/worst*worstStep)
		}
	}
	return costs
}

// Offer gives it a plan from elsewhere, which is repaired if it is none.
func (c *Climb) Offer(steps []int32) {
	c.consider(steps)
	c.start = append([]int32{}, steps...)
}

// Run goes on for about the given work. It returns the best plan if that is new, and otherwise nil.
func (c *Climb) Run(ctx context.Context, work heuristic.Work) (plan []int32, err error) {
	for end := c.work + min(work, math.MaxInt64-c.work); c.work < end && !c.isExhausted && !c.isNews && err == nil; {
		if c.search == nil {
			c.startRound()
		}
		if c.start != nil {
			c.search.Offer(c.start)
			c.start = nil
		}
		before := c.search.Work()
		plan, err = c.search.Run(ctx, min(end-c.work, firstPatience))
		c.work += c.search.Work() - before
		if plan != nil {
			c.consider(plan)
		}
		if err == nil && (c.search.Exhausted() || c.best != nil && c.work-c.gainAt > c.patience) {
			c.endRound()
		}
	}
	if !c.isNews {
		return nil, err
	}
	c.isNews = false
	return slices.Clone(c.best), err
}

func (c *Climb) startRound() {
	model := c.model
	c.hasTarget = c.best != nil
	if c.hasTarget {
		// With no value to beat, the goal is that there be one.
		target := &fdr.Comparison{Value: product(c.metric, c.metric, false)}
		if c.value != nil {
			least := &fdr.Expression{Constant: new(big.Rat).Sub(c.value, c.margin)}
			target = &fdr.Comparison{Value: sum(least, scaled(c.metric, minusOne)), Strict: c.margin.Sign() == 0}
		}
		task := *model.Task
		task.Goal = append(slices.Clip(task.Goal), fdr.Fact{Var: int32(len(task.Variables)), Value: 1})
		task.Variables = append(slices.Clip(task.Variables), fdr.Variable{Atoms: make([]string, 2), Derived: true, Comparison: target})
		task.Init = append(slices.Clip(task.Init), 0)
		model.Task, c.start = &task, c.best
	}
	c.search = satisficing.New(model, c.threads)
	c.before, c.gainAt = c.value, c.work
}

func (c *Climb) endRound() {
	switch {
	case c.before != c.value && c.before != nil:
		c.margin = new(big.Rat).Sub(c.before, c.value)
		if len(c.best) < longPlan {
			c.margin.Add(c.margin, c.margin)
		}
	case c.before != c.value || c.margin.Sign() > 0:
		c.margin = new(big.Rat)
	case c.search.Exhausted() && (c.hasTarget || c.best == nil):
		c.isExhausted = true
	default:
		c.patience += c.patience / 2
	}
	c.Release()
}

// consider keeps some steps if they are the best plan so far.
func (c *Climb) consider(steps []int32) {
	walker, vertex := c.space.NewTaskWalker(), c.space.Start()
	var edges statespace.Edges
	for _, action := range steps {
		edges.Labels, edges.Targets = edges.Labels[:0], edges.Targets[:0]
		walker.Successors(vertex, &edges)
		c.work += workPerEdge * heuristic.Work(1+len(edges.Labels))
		edge := slices.Index(edges.Labels, action)
		if edge < 0 {
			return
		}
		copy(vertex, edges.Targets[edge*len(vertex):])
	}
	value := c.metric.Evaluate(walker.Numbers(vertex))
	if walker.IsGoal(vertex) && (c.best == nil || value != nil && (c.value == nil || value.Cmp(c.value) < 0)) {
		c.best, c.value = append([]int32{}, steps...), value
		c.isNews, c.gainAt = true, c.work
	}
}

// Exhausted reports that no plan has less metric than the last one returned, or that there is none.
func (c *Climb) Exhausted() bool { return c.isExhausted }

// Work is the total spent so far.
func (c *Climb) Work() heuristic.Work { return c.work }

// Release frees the memory of the round under way.
func (c *Climb) Release() {
	if c.search != nil {
		c.search.Release()
		c.search = nil
	}
}
