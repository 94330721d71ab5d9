package projection

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/heuristic/scp/abstraction"
	"github.com/plandem-go/plandem/internal/heuristic/scp/model"
)

// maxRejections is how many variables may prove too large for one pattern.
const maxRejections = 2

// growth is one pattern in the making.
type growth struct {
	*CEGAR
	abstraction.Request
	start   []int32
	pattern []int32
	// settled marks the variables that are in the pattern or stay out of it.
	settled []bool
}

// grow returns the largest projection that it reaches from some variables.
func (w *growth) grow(b *builder, added []int32, covered []bool, maxSize int) (best *abstraction.System) {
	for rejections := 0; !w.Meter.Exhausted(); {
		for _, v := range added {
			w.settled[v] = true
		}
		larger := slices.Concat(w.pattern, added)
		slices.Sort(larger)
		if b.build(larger, maxSize, w.Meter) == nil {
			rejections++
		} else {
			w.pattern, best = larger, b.keep()
		}
		if best == nil || rejections == maxRejections || rejections > 0 && 2*sizeOf(best) > maxSize {
			break
		}
		flaws := w.flaws(best, covered)
		if len(flaws) == 0 {
			break
		}
		added = flaws[w.Random.IntN(len(flaws)):][:1]
	}
	return best
}

// flaws returns open variables on which a cheapest abstract plan fails. Goals
// count only once the plan applies, and those not yet covered come first.
func (w *growth) flaws(system *abstraction.System, covered []bool) []int32 {
	state := w.start
	for _, step := range w.plan(system) {
		operator, flaws := w.leastFlawed(system.Labels[step.Label].Operators, state)
		if len(flaws) > 0 {
			return flaws
		}
		next := w.task.Apply(operator, state, w.Meter)
		if system.Mapping.Locate(next) != step.To {
			flaws = w.hiddenConditions(operator, state)
			if len(flaws) > 0 {
				return flaws
			}
		}
		state = next
	}
	flaws := w.violated(w.violated(nil, w.task.Goal.Basic, state), w.task.Goal.Derived, state)
	if fresh := slices.DeleteFunc(slices.Clone(flaws), func(v int32) bool { return covered[v] }); len(fresh) > 0 {
		return fresh
	}
	return flaws
}

// plan returns a cheapest path to a goal that has few steps.
func (w *growth) plan(system *abstraction.System) (steps []abstraction.Transition) {
	start := system.Mapping.Locate(w.start)
	distances := w.solver.Distances(system, w.Costs, abstraction.Everywhere, w.Meter)
	if distances[start] == abstraction.Infinite {
		return nil
	}
	costs := w.solver.LabelCosts()
	toward := make([]abstraction.Transition, len(distances))
	reached := make([]bool, len(distances))
	queue := slices.Clone(system.Goals)
	for _, goal := range queue {
		reached[goal] = true
	}
	for i := 0; i < len(queue) && !reached[start] && !w.Meter.Cancelled(); i++ {
		to := queue[i]
		for _, arc := range system.Into(to) {
			if !reached[arc.From] && distances[arc.From] <= distances[start] && distances[arc.From]-distances[to] == costs[arc.Label] {
				reached[arc.From], queue = true, append(queue, arc.From)
				toward[arc.From] = abstraction.Transition{From: arc.From, To: to, Label: arc.Label}
			}
		}
		w.Meter.Add(15 + 3*len(system.Into(to)))
	}
	for at := start; toward[at].To != 0; at = toward[at].To {
		steps = append(steps, toward[at])
	}
	return steps
}

// leastFlawed picks, of a label's cheapest operators, one that comes closest to applying.
func (w *growth) leastFlawed(operators, state []int32) (best int32, flaws []int32) {
	best, offset := -1, w.Random.IntN(len(operators))
	for i := range operators {
		operator := operators[(i+offset)%len(operators)]
		if best >= 0 && (w.Costs[operator] > w.Costs[best] || w.Costs[operator] == w.Costs[best] && len(flaws) == 0) {
			continue
		}
		pre := w.task.Operators[operator].Pre
		own := w.violated(w.violated(nil, pre.Basic, state), pre.Derived, state)
		if best < 0 || w.Costs[operator] < w.Costs[best] || len(own) < len(flaws) {
			best, flaws = operator, own
		}
	}
	return best, flaws
}

// hiddenConditions returns the open variables that decide the operator's
// effects on the pattern, preferring those that keep an effect from firing.
func (w *growth) hiddenConditions(operator int32, state []int32) (flaws []int32) {
	var fired []int32
	for _, effect := range w.task.Operators[operator].Conditional {
		if !slices.Contains(w.pattern, effect.Set.Var) {
			continue
		}
		if fdr.Holds(effect.When, state) {
			fired = w.appendOpen(fired, w.graph.Support(model.Condition{Derived: effect.When}, w.Meter)...)
		} else if !slices.ContainsFunc(effect.When, func(f fdr.Fact) bool { return state[f.Var] != f.Value && slices.Contains(w.pattern, f.Var) }) {
			flaws = w.violated(flaws, effect.When, state)
		}
	}
	if len(flaws) == 0 {
		return fired
	}
	return flaws
}

// violated appends the open variables behind the facts that do not hold.
func (w *growth) violated(flaws []int32, facts []fdr.Fact, state []int32) []int32 {
	w.Meter.Add(20 + 3*len(facts))
	for i, fact := range facts {
		switch {
		case state[fact.Var] == fact.Value:
		case w.task.IsDerived(fact.Var):
			flaws = w.appendOpen(flaws, w.graph.Support(model.Condition{Derived: facts[i : i+1]}, w.Meter)...)
		default:
			flaws = w.appendOpen(flaws, fact.Var)
		}
	}
	return flaws
}

func (w *growth) appendOpen(flaws []int32, variables ...int32) []int32 {
	for _, v := range variables {
		if !w.settled[v] {
			flaws = append(flaws, v)
		}
	}
	return flaws
}
