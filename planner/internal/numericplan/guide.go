package numericplan

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/heuristic/numeric"
	"github.com/plandem-go/plandem/internal/heuristic/numeric/counting"
	"github.com/plandem-go/plandem/internal/heuristic/relax"
)

// style says how a search estimates.
type style int

const (
	// relaxed follows a relaxed plan, which is quick but blind to what is consumed.
	relaxed style = iota
	// counted follows the operator counts of a linear program, with a relaxed plan for what they need.
	counted
)

func (w *world) styles() []style {
	if w.heuristics.Program == nil {
		return []style{relaxed}
	}
	return []style{relaxed, counted}
}

// guide estimates the state that the world has read, and says what to do in it.
type guide struct {
	*world
	plan *relax.NumericPlan
	// costs is by operator. biased is as much, but less for the operators that are counted.
	costs, biased []int32

	program   *counting.Heuristic
	counts    *counting.Evaluator
	estimates int
	// uncounted is the part of the goal that the program does not see exactly.
	uncounted []fdr.Fact
	// bound is admissible. It is nil where it would not be worth its time.
	bound numeric.Evaluator

	// actions lists what the last estimate would do, and due how often, by action.
	actions []int32
	due     []int32
	balance []int64 // by fluent
}

func (w *world) newGuide(style style, mindsModel bool) *guide {
	g := &guide{world: w, plan: w.heuristics.Relaxation.Plan(), due: make([]int32, len(w.Costs)), balance: make([]int64, len(w.Task.Fluents))}
	costs := w.guideCosts(mindsModel)
	for _, operator := range w.Task.Operators {
		g.costs = append(g.costs, costs[operator.Action])
	}
	if style == counted {
		g.program, g.biased = counting.New(w.task, costs), slices.Clone(g.costs)
		g.uncounted = w.uncountedGoals()
		w.spend(numeric.WorkToBuild(w.task))
	}
	return g
}

func (w *world) uncountedGoals() []fdr.Fact {
	varies := make([]bool, len(w.task.Quantities))
	for _, shifts := range w.task.Shifts {
		for _, shift := range shifts {
			varies[shift.Quantity] = varies[shift.Quantity] || shift.Least != shift.Most
		}
	}
	return slices.DeleteFunc(slices.Clone(w.Task.Goal), func(fact fdr.Fact) bool {
		threshold, ok := w.task.ThresholdOf(fact)
		return ok && !varies[threshold.Quantity]
	})
}

// estimate returns heuristic.DeadEnd if no plan through the state, reached at that cost, can beat the best.
func (g *guide) estimate(paid fixed.Cost) int32 {
	for _, action := range g.actions {
		g.due[action] = 0
	}
	g.actions = g.actions[:0]
	if g.program != nil && (!g.mayBeat(paid) || !g.count()) {
		return heuristic.DeadEnd
	}
	costs, goals, before := g.costs, g.Task.Goal, g.plan.Work()
	if g.program != nil && g.state.IsCounted {
		costs, goals = g.biased, g.uncounted
	}
	defer func() { g.spend(g.plan.Work() - before) }()
	if !g.plan.Find(g.state, costs, goals) {
		return heuristic.DeadEnd
	}
	if g.program != nil {
		g.counts.Applications(g.plan.Extend)
	}
	total := g.replenish()
	for _, operator := range slices.Backward(g.plan.Operators) {
		action, repeats := g.Task.Operators[operator].Action, g.plan.Repeats[operator]
		if g.due[action] == 0 {
			g.actions = append(g.actions, action)
		}
		g.due[action] += repeats
		total += int64(repeats) * int64(min(g.costs[operator], heuristic.MaxCost))
	}
	return int32(min(total, int64(heuristic.MaxValue)))
}

// anchorEvery is how many estimates may pass before the program is anchored nearer to the search.
const anchorEvery = 64

// count solves the program, and leads the relaxed plan to the operators of its solution.
func (g *guide) count() (feasible bool) {
	if g.estimates%anchorEvery == 0 && (g.counts == nil || g.counts.Work() > 4*g.program.WorkToAnchor()) {
		g.spend(g.program.Anchor(g.state))
		g.counts = g.program.Evaluator()
		if g.bound != nil {
			g.spend(g.heuristics.Program.Anchor(g.state))
			g.bound = nil
		}
	}
	g.estimates++
	before := g.counts.Work()
	feasible = g.counts.Estimate(g.state, 1) != heuristic.DeadEnd
	g.spend(g.counts.Work() - before + heuristic.Work(len(g.costs)))
	if !feasible {
		return false
	}
	const bias = 8
	for operator, cost := range g.costs {
		g.biased[operator] = min(cost, heuristic.MaxCost) * bias
	}
	g.counts.Applications(func(operator int32, _ float64) { g.biased[operator] = g.costs[operator] })
	return true
}

// mayBeat asks the admissible bound, which holds only for costs that do not depend on the state.
func (g *guide) mayBeat(paid fixed.Cost) bool {
	if g.below == fixed.Infinite || g.EdgeCost != nil {
		return true
	}
	if g.bound == nil {
		g.bound = g.heuristics.Evaluator(numeric.CountingThenLMCut)
	}
	before := g.bound.Work()
	rest := g.bound.Estimate(g.state)
	g.spend(g.bound.Work() - before)
	return rest != heuristic.DeadEnd && paid+fixed.Cost(rest) < g.below
}
