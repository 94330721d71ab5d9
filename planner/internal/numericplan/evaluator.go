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

// evaluator estimates the state that the world has read, and says what to do in it.
type evaluator struct {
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

func (w *world) newEvaluator(style style, mindsModel bool) *evaluator {
	e := &evaluator{world: w, plan: w.heuristics.Relaxation.Plan(), due: make([]int32, len(w.Costs)), balance: make([]int64, len(w.Task.Fluents))}
	costs := w.heuristicCosts(mindsModel)
	for _, operator := range w.Task.Operators {
		e.costs = append(e.costs, costs[operator.Action])
	}
	if style == counted {
		e.program, e.biased = counting.New(w.task, costs), slices.Clone(e.costs)
		e.uncounted = w.uncountedGoals()
		w.spend(numeric.WorkToBuild(w.task))
	}
	return e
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
func (e *evaluator) estimate(paid fixed.Cost) int32 {
	for _, action := range e.actions {
		e.due[action] = 0
	}
	e.actions = e.actions[:0]
	if e.program != nil && (!e.mayBeat(paid) || !e.count()) {
		return heuristic.DeadEnd
	}
	costs, goals, before := e.costs, e.Task.Goal, e.plan.Work()
	if e.program != nil && e.state.IsCounted {
		costs, goals = e.biased, e.uncounted
	}
	defer func() { e.spend(e.plan.Work() - before) }()
	if !e.plan.Find(e.state, costs, goals) {
		return heuristic.DeadEnd
	}
	if e.program != nil {
		e.counts.Applications(e.plan.Extend)
	}
	total := e.replenish()
	for _, operator := range slices.Backward(e.plan.Operators) {
		action, repeats := e.Task.Operators[operator].Action, e.plan.Repeats[operator]
		if e.due[action] == 0 {
			e.actions = append(e.actions, action)
		}
		e.due[action] += repeats
		total += int64(repeats) * int64(min(e.costs[operator], heuristic.MaxCost))
	}
	return int32(min(total, int64(heuristic.MaxValue)))
}

// anchorEvery is how many estimates may pass before the program is anchored nearer to the search.
const anchorEvery = 64

// count solves the program, and leads the relaxed plan to the operators of its solution.
func (e *evaluator) count() (feasible bool) {
	if e.estimates%anchorEvery == 0 && (e.counts == nil || e.counts.Work() > 4*e.program.WorkToAnchor()) {
		e.spend(e.program.Anchor(e.state))
		e.counts = e.program.Evaluator()
		if e.bound != nil {
			e.spend(e.heuristics.Program.Anchor(e.state))
			e.bound = nil
		}
	}
	e.estimates++
	before := e.counts.Work()
	feasible = e.counts.Estimate(e.state, 1) != heuristic.DeadEnd
	e.spend(e.counts.Work() - before + heuristic.Work(len(e.costs)))
	if !feasible {
		return false
	}
	const bias = 8
	for operator, cost := range e.costs {
		e.biased[operator] = min(cost, heuristic.MaxCost) * bias
	}
	e.counts.Applications(func(operator int32, _ float64) { e.biased[operator] = e.costs[operator] })
	return true
}

// mayBeat asks the admissible bound, which holds only for costs that do not depend on the state.
func (e *evaluator) mayBeat(paid fixed.Cost) bool {
	if e.below == fixed.Infinite || e.EdgeCost != nil {
		return true
	}
	if e.bound == nil {
		e.bound = e.heuristics.Evaluator(numeric.CountingThenLMCut)
	}
	before := e.bound.Work()
	rest := e.bound.Estimate(e.state)
	e.spend(e.bound.Work() - before)
	return rest != heuristic.DeadEnd && paid+fixed.Cost(rest) < e.below
}
