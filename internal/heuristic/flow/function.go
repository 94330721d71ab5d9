package flow

import (
	"math"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/lp"
)

// Function is the multipliers of one solution as an admissible heuristic: they
// bound the program of every state, since only its right-hand sides differ. It never changes.
type Function struct {
	// Rest has what the multipliers leave of each action's cost, as package
	// heuristic describes. A bound under those costs may be added.
	Rest []int32

	layout *layout
	// One of the task's costs is scale of those in Rest over unit.
	unit, scale int64
	// The rest counts in parts of the denominator. flows is by flow row.
	denominator, goal int64
	flows             []int64
	terms             []term
	work              heuristic.Work
}

type term struct {
	least      func(*view) int64
	multiplier int64
}

// newFunction takes the constraints of the rows that follow the flow rows.
func (l *layout) newFunction(c *lp.Certificate, constraints []*constraint, p *prices, arcCosts []int64) *Function {
	flows := int(l.facts) + len(l.nodes)
	f := &Function{layout: l, unit: p.unit, denominator: c.Denominator, flows: c.Multipliers[:flows]}
	f.work = heuristic.Work(40 + 4*len(l.factOf) + 20*len(l.movers) + len(l.demands)/8)
	for fact, count := range l.goals {
		if !accumulate(&f.goal, count, f.flows[fact]) {
			return nil
		}
	}
	for i, multiplier := range c.Multipliers[flows:] {
		if multiplier > 0 {
			f.terms = append(f.terms, term{constraints[i].least, multiplier})
			f.work += heuristic.Work(10 + 4*constraints[i].work)
		}
	}
	costliest := int64(1)
	for _, cost := range p.steps {
		if cost != lp.Forbidden {
			costliest = max(costliest, cost)
		}
	}
	f.scale = min(max(fineCost/costliest, 1), finestScale)
	rests := slices.Repeat([]int32{heuristic.MaxCost}, len(l.steps))
	for j, a := range l.arcs {
		if a.step != none && arcCosts[j] != lp.Forbidden {
			rests[a.step] = int32(min(int64(rests[a.step]), c.Unused(int32(j), arcCosts[j], f.scale)))
		}
	}
	f.Rest = slices.Repeat([]int32{heuristic.Unusable}, len(l.task.Actions))
	for operator, index := range l.stepOf {
		action := l.task.Operators[operator].Action
		switch floor := p.Floors[action]; {
		case floor >= fixed.Infinite:
		case index == none:
			f.Rest[action] = min(f.Rest[action], int32(min(floor/p.unit*f.scale, int64(heuristic.MaxCost))))
		default:
			f.Rest[action] = min(f.Rest[action], rests[index])
		}
	}
	return f
}

// accumulate adds a product, and reports false if the sum grows too large.
func accumulate(sum *int64, a, b int64) bool {
	const most = 1 << 61
	if math.Abs(float64(a)*float64(b)) >= most {
		return false
	}
	*sum += a * b
	return -most < *sum && *sum < most
}

// Beyond marks the actions that are on no plan from the start of at most some cost.
func (f *Function) Beyond(limit fixed.Cost) []bool {
	e, start := f.Evaluator(), f.layout
	worth, ok := e.worth(start.task.Init, start.counts)
	isBeyond := make([]bool, len(f.Rest))
	for action, rest := range f.Rest {
		isBeyond[action] = ok && f.toCost(worth+int64(rest)) > limit
	}
	return isBeyond
}

// toCost rounds up, since every plan costs a whole number of units.
func (f *Function) toCost(worth int64) fixed.Cost {
	return min((max(worth, 0)+f.scale-1)/f.scale, fixed.MaxPath/f.unit) * f.unit
}

// Evaluator is for one goroutine.
type Evaluator struct {
	*Function
	view *view
}

// Evaluator returns a new one.
func (f *Function) Evaluator() *Evaluator { return &Evaluator{f, f.layout.newView()} }

// Work is what one estimate takes.
func (f *Function) Work() heuristic.Work { return f.work }

// Estimate takes a state's basic variables, its fluents as package linear counts
// them, and a lower bound from it under the costs in Rest.
func (e *Evaluator) Estimate(values []int32, counts []int64, rest int32) fixed.Cost {
	worth, ok := e.worth(values, counts)
	if !ok {
		return 0
	}
	return e.toCost(worth + int64(rest))
}

// worth is the multipliers times the state's right-hand sides, in the units of Rest and rounded down.
func (e *Evaluator) worth(values []int32, counts []int64) (worth int64, ok bool) {
	l, sum := e.layout, e.goal
	e.view.show(values, counts)
	for variable, facts := range l.factOf {
		if facts != nil && !accumulate(&sum, -1, e.flows[facts[values[variable]]]) {
			return 0, false
		}
	}
	for _, member := range l.movers {
		if !l.isMerged[member.fleet.first] {
			continue
		}
		if at := l.nodeOf(e.view, member); at == none || !accumulate(&sum, -1, e.flows[l.facts+at]) {
			return 0, false
		}
	}
	for _, t := range e.terms {
		if !accumulate(&sum, t.multiplier, t.least(e.view)) {
			return 0, false
		}
	}
	if sum >= 0 {
		return lp.MultiplyDivide(sum, e.scale, e.denominator), true
	}
	// A rest is far too small to make up for a quotient that was cut.
	return -lp.MultiplyDivide(-sum, e.scale, e.denominator) - 1, true
}
