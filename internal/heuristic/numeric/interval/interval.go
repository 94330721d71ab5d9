// Package interval is the interval relaxation (Hoffmann 2003; Scala et al. 2016),
// which needs nothing to be linear. It grows a box that holds every state within
// so many steps until the goal may hold in it. It is admissible, and finds the
// dead ends in which a number only moves away from the goal.
package interval

import (
	"math"
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/heuristic"
)

const (
	// countedSteps is how many steps are taken one by one. After them, an end of
	// the box that still moves jumps to 0 or to infinity.
	countedSteps = 48
	workPerTerm  = 25
)

// Relaxation never changes, so evaluators may share it.
type Relaxation struct {
	task  *fdr.Task
	costs []int32
	// first numbers the facts, and bounds has what is known of each fluent.
	first       []int32
	bounds      []span
	comparisons []*formula   // by variable
	updates     [][]*formula // by operator
}

// New relaxes the task, given one cost per action.
func New(task *fdr.Task, costs []int32) *Relaxation {
	r := &Relaxation{task: task, costs: costs, first: []int32{0}, comparisons: make([]*formula, len(task.Variables)), updates: make([][]*formula, len(task.Operators))}
	for v, variable := range task.Variables {
		if r.first = append(r.first, r.first[v]+int32(len(variable.Atoms))); variable.Comparison != nil {
			r.comparisons[v] = compile(variable.Comparison.Value)
		}
	}
	for i, operator := range task.Operators {
		for _, update := range operator.Updates {
			r.updates[i] = append(r.updates[i], compile(update.Value))
		}
	}
	for _, fluent := range task.Fluents {
		bounds := anything
		if fluent.Lower != nil {
			bounds.low = spanOf(fluent.Lower).low
		}
		if fluent.Upper != nil {
			bounds.high = spanOf(fluent.Upper).high
		}
		r.bounds = append(r.bounds, bounds)
	}
	return r
}

// Evaluator is for one goroutine.
type Evaluator struct {
	*Relaxation
	// The next box and facts are those of one more step.
	box, nextBox         []span
	reached, nextReached []bool
	work                 heuristic.Work
}

// Evaluator returns a new evaluator.
func (r *Relaxation) Evaluator() *Evaluator {
	fluents, facts := len(r.bounds), r.first[len(r.first)-1]
	return &Evaluator{r, make([]span, fluents), make([]span, fluents), make([]bool, facts), make([]bool, facts), 0}
}

// Work is the total that this evaluator has spent.
func (e *Evaluator) Work() heuristic.Work { return e.work }

// Estimate adds up, for each step, the least cost of an operator that may apply in it.
func (e *Evaluator) Estimate(values []int32, numbers []*big.Rat) (total int32) {
	clear(e.reached)
	for v, value := range values {
		e.reached[e.first[v]+value] = true
	}
	for f, number := range numbers {
		e.box[f] = spanOf(number)
	}
	e.work += heuristic.Work(300 * len(numbers))
	for step := 0; !e.mayHold(e.task.Goal); step++ {
		cheapest := e.step()
		if step >= countedSteps {
			e.widen()
		}
		e.box, e.nextBox, e.reached, e.nextReached = e.nextBox, e.box, e.nextReached, e.reached
		if cheapest != heuristic.Unusable {
			e.derive()
		}
		if slices.Equal(e.box, e.nextBox) && slices.Equal(e.reached, e.nextReached) {
			return heuristic.DeadEnd
		}
		total = min(total+cheapest, heuristic.MaxValue)
	}
	return total
}

func (e *Evaluator) mayHold(facts []fdr.Fact) bool {
	for _, fact := range facts {
		if !e.reached[e.first[fact.Var]+fact.Value] {
			return false
		}
	}
	return true
}

func (e *Evaluator) step() (cheapest int32) {
	copy(e.nextBox, e.box)
	copy(e.nextReached, e.reached)
	cheapest = heuristic.Unusable
	for i := range e.task.Operators {
		operator := &e.task.Operators[i]
		if cost := e.costs[operator.Action]; cost != heuristic.Unusable && e.mayHold(operator.Pre) {
			cheapest = min(cheapest, cost)
			for _, fact := range operator.Effects {
				e.nextReached[e.first[fact.Var]+fact.Value] = true
			}
			for _, effect := range operator.Conditional {
				if e.mayHold(effect.When) {
					e.nextReached[e.first[effect.Set.Var]+effect.Set.Value] = true
				}
			}
			e.update(operator.Updates, e.updates[i])
		}
	}
	e.work += heuristic.Work(8*len(e.task.Operators) + len(e.reached))
	return cheapest
}

// update lets any of a fluent's additions be due together.
func (e *Evaluator) update(updates []fdr.Update, values []*formula) {
	var added span
	for k := range updates {
		u := &updates[k]
		if k == 0 || u.Fluent != updates[k-1].Fluent {
			added = e.box[u.Fluent]
		}
		if !e.mayHold(u.When) {
			continue
		}
		next := values[k].over(e.box)
		if !u.Assigns {
			added = added.hull(added.plus(next))
			next = added
		}
		e.nextBox[u.Fluent] = e.nextBox[u.Fluent].hull(next).within(e.bounds[u.Fluent])
		e.work += heuristic.Work(workPerTerm * values[k].size)
	}
}

func (e *Evaluator) widen() {
	beyond := func(end float64) float64 {
		if end <= 0 {
			return 0
		}
		return math.Inf(1)
	}
	for f, old := range e.box {
		next := &e.nextBox[f]
		if next.low < old.low {
			next.low = max(-beyond(-next.low), e.bounds[f].low)
		}
		if next.high > old.high {
			next.high = min(beyond(next.high), e.bounds[f].high)
		}
	}
}

// derive takes every variable that has axioms to be possibly false.
func (e *Evaluator) derive() {
	for v, variable := range e.task.Variables {
		reached := e.reached[e.first[v]:]
		if f := e.comparisons[v]; f != nil && (!reached[0] || !reached[1]) {
			value, strict := f.over(e.box), variable.Comparison.Strict
			reached[1] = reached[1] || value.high > 0 || value.high == 0 && !strict
			reached[0] = reached[0] || value.low < 0 || value.low == 0 && strict || f.divides
			e.work += heuristic.Work(workPerTerm * f.size)
		} else if variable.Derived {
			reached[0] = true
		}
	}
	for changed := true; changed; e.work += heuristic.Work(5 * len(e.task.Axioms)) {
		changed = false
		for _, axiom := range e.task.Axioms {
			if head := &e.reached[e.first[axiom.Head]+1]; !*head && e.mayHold(axiom.Body) {
				*head, changed = true, true
			}
		}
	}
}
