// Package potential puts a price on each fact, such that no operator gains more
// than it costs (Pommerening, Helmert, Röger and Seipp, AAAI 2015). A plan then
// costs at least the goal's worth less its start's. The costs that the
// prices leave over may go to another heuristic, whose estimate adds to this one.
package potential

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/lp"
)

// Function is a set of prices, checked in whole numbers. All its values are
// Scale times those of the task.
type Function struct {
	Scale int64
	// Rest has what is left of each action's cost.
	Rest   []int32
	prices []int64
	first  []int32
	goal   int64
}

// Potential is the goal's worth less the state's. It may be negative.
func (f *Function) Potential(state []int32) int64 {
	potential := f.goal
	for variable, first := range f.first {
		potential -= f.prices[first+state[variable]]
	}
	return potential
}

// Bound turns a lower bound under the costs in Rest into one under the task's.
// A plan's cost is a whole number, so the quotient is rounded up.
func (f *Function) Bound(state []int32, rest int64) int64 {
	return (max(f.Potential(state)+rest, 0) + f.Scale - 1) / f.Scale
}

// Fitter looks for prices, in as many calls as that takes.
type Fitter struct {
	task  *fdr.Task
	costs []int32
	// first numbers the facts of the basic variables.
	first []int32
	facts int
	// effects has a column for each operator.
	effects []column
	solver  *lp.Solver
}

// column is an operator's net effect on the facts: what it may add and what it surely deletes.
type column struct{ adds, deletes []int32 }

var errOverBudget = errors.New("the budget is spent")

const (
	// With more than maxFacts, no budget that a search grants would do.
	maxFacts = 10_000
	// wholeDemand stands for a demand of 1, since the solver takes whole numbers.
	wholeDemand = 1 << 20
	// shortageFactor prices a fact that no operator supplies above what a mix of them is likely to cost.
	shortageFactor = 100
	// otherStates is the weight of all states in the objective, so that no price is left arbitrary.
	otherStates = 0.02
	// wholeTolerance is how far from a whole number the solver's error may leave a price.
	wholeTolerance = 0.01
	// finestScale makes rounding lose less than the lowered prices leave room for.
	finestScale = 1 << 13
	// maxPrice keeps sums of prices in range.
	maxPrice = 1 << 40
)

// NewFitter returns nil for a task with too many facts.
func NewFitter(task *fdr.Task, costs []int32) *Fitter {
	f := &Fitter{task: task, costs: costs}
	for _, variable := range task.Variables {
		if !variable.Derived {
			f.first = append(f.first, int32(f.facts))
			f.facts += len(variable.Atoms)
		}
	}
	if f.facts > maxFacts {
		return nil
	}
	for i := range task.Operators {
		f.effects = append(f.effects, f.columnOf(&task.Operators[i]))
	}
	f.solver = f.newSolver()
	return f
}

// newSolver states the program for the cheapest mix of operators that meets a demand for each fact.
func (f *Fitter) newSolver() *lp.Solver {
	rows := make([]lp.Row, f.facts)
	var costs []int64
	maxCost := int64(1)
	for i, effect := range f.effects {
		cost := f.costs[f.task.Operators[i].Action]
		if cost == heuristic.Unusable {
			continue
		}
		enter := func(facts, cancelling []int32, value int64) {
			for _, fact := range facts {
				if !slices.Contains(cancelling, fact) {
					rows[fact].Add(int32(len(costs)), value)
				}
			}
		}
		enter(effect.adds, effect.deletes, 1)
		enter(effect.deletes, effect.adds, -1)
		costs = append(costs, int64(cost))
		maxCost = max(maxCost, int64(cost))
	}
	// Any fact can be bought, so that a dead end among the samples leaves the prices finite.
	for fact := range rows {
		rows[fact].Add(int32(len(costs)), 1)
		costs = append(costs, shortageFactor*maxCost)
	}
	solver := lp.NewSolver(costs, nil)
	solver.Unit = wholeDemand
	for _, row := range rows {
		solver.AddRow(row)
	}
	return solver
}

func (f *Fitter) number(fact fdr.Fact) int32 { return f.first[fact.Var] + fact.Value }

func (f *Fitter) columnOf(operator *fdr.Operator) column {
	var c column
	for _, effect := range operator.Effects {
		c.adds = append(c.adds, f.number(effect))
		if at := slices.IndexFunc(operator.Pre, func(pre fdr.Fact) bool { return pre.Var == effect.Var }); at >= 0 {
			c.deletes = append(c.deletes, f.number(operator.Pre[at]))
		}
	}
	for _, effect := range operator.Conditional {
		c.adds = append(c.adds, f.number(effect.Set))
	}
	slices.Sort(c.adds)
	c.adds = slices.Compact(c.adds)
	return c
}

func (f *Fitter) goal() (facts []int32) {
	for _, fact := range f.task.Goal {
		if int(fact.Var) < len(f.first) {
			facts = append(facts, f.number(fact))
		}
	}
	return facts
}

// Fit aims first at the start, then at the samples, and a little at all other
// states. It returns nil if the budget ends first, or if rounding spoils the prices.
func (f *Fitter) Fit(ctx context.Context, budget heuristic.Work, samples [][]int32) (function *Function, spent heuristic.Work) {
	demand, start := make([]float64, f.facts), 1-otherStates
	if len(samples) > 0 {
		start /= 2
	}
	for _, fact := range f.goal() {
		demand[fact]++
	}
	for variable, first := range f.first {
		demand[first+f.task.Init[variable]] -= start
		for _, sample := range samples {
			demand[first+sample[variable]] -= start / float64(len(samples))
		}
		values := len(f.task.Variables[variable].Atoms)
		for value := range values {
			demand[int(first)+value] -= otherStates / float64(values)
		}
	}
	for fact, amount := range demand {
		f.solver.SetLeast(fact, int64(math.Round(amount*wholeDemand)))
	}
	spent = heuristic.Work(10 * f.solver.Entries())
	status, _ := f.solver.Solve(func(work heuristic.Work) error {
		spent += work
		if spent >= budget {
			return errOverBudget
		}
		return ctx.Err()
	})
	if status != lp.Optimal {
		return nil, spent
	}
	return f.round(f.solver.Multipliers()), spent
}

// round finds a scale at which the prices are whole. Failing that it lowers
// them a little, which makes room for rounding unless an operator is free.
func (f *Fitter) round(prices []float64) *Function {
	room := int64(heuristic.MaxCost)
	for _, cost := range f.costs {
		if cost != heuristic.Unusable {
			room = min(room, int64(heuristic.MaxCost/max(cost, 1)))
		}
	}
	for _, scale := range []int64{1, 2, 4, 6, 12, 60, 840} {
		isFraction := func(price float64) bool { return math.Abs(math.Remainder(price*float64(scale), 1)) > wholeTolerance }
		if scale <= room && !slices.ContainsFunc(prices, isFraction) {
			if function := f.check(prices, scale, 1); function != nil {
				return function
			}
		}
	}
	for _, share := range []float64{0.999, 0.99, 0.9} {
		if function := f.check(prices, min(room, finestScale), share); function != nil {
			return function
		}
	}
	return nil
}

// check returns nil if some operator gains more than it costs.
func (f *Fitter) check(prices []float64, scale int64, share float64) *Function {
	function := &Function{Scale: scale, first: f.first, Rest: slices.Repeat([]int32{heuristic.Unusable}, len(f.costs))}
	for _, price := range prices {
		function.prices = append(function.prices, min(max(int64(math.Round(price*float64(scale)*share)), 0), maxPrice))
	}
	sum := func(facts []int32) (worth int64) {
		for _, fact := range facts {
			worth += function.prices[fact]
		}
		return worth
	}
	function.goal = sum(f.goal())
	for i, effect := range f.effects {
		action := f.task.Operators[i].Action
		if f.costs[action] == heuristic.Unusable {
			continue
		}
		rest := int64(f.costs[action])*scale - sum(effect.adds) + sum(effect.deletes)
		if rest < 0 {
			return nil
		}
		function.Rest[action] = min(function.Rest[action], int32(min(rest, int64(heuristic.MaxCost))))
	}
	return function
}
