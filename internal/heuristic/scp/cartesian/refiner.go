package cartesian

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/heuristic/scp/abstraction"
	"github.com/plandem-go/plandem/internal/heuristic/scp/model"
)

// arc is a step to or from another abstract state.
type arc struct{ step, other int32 }

// cell is an abstract state: a box within the subtask's box.
type cell struct {
	facts   factSet
	in, out []arc
	loops   []int32
	// parent is the position of the tree node that links to the cell, or 0.
	parent int32

	distance int32
	// next starts a cheapest path to Outside.
	next  arc
	dirty bool
	visit int
}

// refiner is one subtask's abstraction in the making.
type refiner struct {
	*Generator
	meter   *model.Meter
	weights []int32
	mapping Mapping
	cells   []cell
	// usable has the steps that apply in the box.
	usable []step
	// splitVars lists the variables on which some cell was split.
	splitVars []int32
	// stored counts the arcs and loops.
	stored int
	visit  int
	queue  abstraction.Queue
	state  []int32
}

func newRefiner(g *Generator, box factSet, weights []int32, meter *model.Meter) *refiner {
	r := &refiner{Generator: g, meter: meter, weights: weights, mapping: Mapping{Tree: []int32{^1}}}
	r.cells = []cell{{}, {facts: slices.Clone(box)}}
	for v, domain := range g.task.Domain {
		for value := range domain {
			if !box.has(g.task.FirstFact[v] + value) {
				r.mapping.Excluded = append(r.mapping.Excluded, fdr.Fact{Var: int32(v), Value: value})
			}
		}
	}
	r.usable = make([]step, 0, len(g.steps))
	for _, s := range g.steps {
		r.admit(s, box)
	}
	r.cells[1].distance = -1
	r.repairDistances(1)
	meter.Add(1000 + 50*len(g.steps) + 3*g.task.Facts())
	return r
}

// admit adds an operator's steps. One that leaves the box only under a
// condition has a step for staying and one for each way of leaving.
func (r *refiner) admit(s step, box factSet) {
	operator := &r.task.Operators[s.operator]
	leaves := func(facts ...fdr.Fact) bool {
		return slices.ContainsFunc(facts, func(fact fdr.Fact) bool { return !r.task.IsDerived(fact.Var) && !box.has(r.task.Number(fact)) })
	}
	if leaves(operator.Pre.Basic...) {
		return
	}
	if leaves(operator.Effects...) {
		r.addExit(s.operator, s.pre)
		if leaves(operator.Certain...) {
			return
		}
	}
	r.cells[1].loops = append(r.cells[1].loops, int32(len(r.usable)))
	r.usable = append(r.usable, s)
	r.stored++
	for _, effect := range operator.Conditional {
		if leaves(effect.Set) && !leaves(effect.When...) {
			pre := slices.Concat(s.pre, r.tight(effect.When))
			slices.SortFunc(pre, func(a, b fdr.Fact) int { return int(a.Var - b.Var) })
			r.addExit(s.operator, pre)
		}
	}
	r.meter.Add(5 * len(operator.Conditional))
}

func (r *refiner) addExit(operator int32, pre []fdr.Fact) {
	r.link(1, int32(len(r.usable)), Outside)
	r.usable = append(r.usable, step{operator: operator, pre: pre})
}

// refine splits cells until the abstract plan works from the initial state and
// the latest samples, and reports whether it got that far.
func (r *refiner) refine(samples [][]int32, maxBytes int) bool {
	const latest = 32
	for _, sample := range slices.Concat(samples[:1], samples[max(1, len(samples)-latest):]) {
		for {
			if r.meter.Exhausted() || 16*r.stored+4*len(r.mapping.Tree)+len(r.cells)*(150+8*len(r.cells[1].facts)) > maxBytes {
				return false
			}
			at, v, wanted := r.findFlaw(sample)
			if at == Outside {
				break
			}
			r.split(at, v, wanted)
		}
	}
	return true
}

// findFlaw follows the abstract plan from a state. Where the task departs from
// it, it returns the cell, and the values of a variable with which it would not.
func (r *refiner) findFlaw(start []int32) (at, v int32, wanted []int32) {
	state := append(r.state[:0], start...)
	r.state = state
	r.meter.Add(100 + len(state) + len(r.mapping.Excluded))
	for at = r.mapping.Locate(state); at != Outside && r.cells[at].distance != abstraction.Infinite; at = r.cells[at].next.other {
		here, next := &r.cells[at], r.cells[at].next
		s := &r.usable[next.step]
		r.meter.Add(30 + 2*len(r.splitVars))
		v = -1
		for _, fact := range s.pre {
			if state[fact.Var] != fact.Value {
				v = r.moreRefined(here, v, fact.Var)
			}
		}
		if v >= 0 {
			return at, v, []int32{model.ValueIn(s.pre, v)}
		}
		if next.other == Outside {
			break
		}
		for _, fact := range s.effects {
			state[fact.Var] = fact.Value
		}
		there := r.cells[next.other].facts
		for _, other := range r.splitVars {
			if !there.has(r.task.FirstFact[other] + state[other]) {
				v = r.moreRefined(here, v, other)
			}
		}
		if v >= 0 {
			return at, v, slices.DeleteFunc(r.values(here, v), func(value int32) bool { return !there.has(r.task.FirstFact[v] + value) })
		}
	}
	return Outside, 0, nil
}

// moreRefined picks the variable that has the smaller share of its values left
// in the cell. The first may be -1 for none.
func (r *refiner) moreRefined(c *cell, a, b int32) int32 {
	if a < 0 || len(r.values(c, b))*int(r.task.Domain[a]) < len(r.values(c, a))*int(r.task.Domain[b]) {
		return b
	}
	return a
}

func (r *refiner) values(c *cell, v int32) []int32 {
	values := make([]int32, 0, r.task.Domain[v])
	for value := range r.task.Domain[v] {
		if c.facts.has(r.task.FirstFact[v] + value) {
			values = append(values, value)
		}
	}
	r.meter.Add(30 + 2*cap(values))
	return values
}

// system merges the operators that have the same transitions into labels.
func (r *refiner) system() *abstraction.System {
	// Each operator's transitions are gathered as words, by counting sort.
	ends := make([]int, len(r.task.Operators)+1)
	for from := range r.cells {
		for _, out := range r.cells[from].out {
			ends[r.usable[out.step].operator]++
		}
	}
	for i := range r.task.Operators {
		ends[i+1] += ends[i]
	}
	pairs := make([]uint64, ends[len(ends)-1])
	for from := range r.cells {
		for _, out := range r.cells[from].out {
			end := &ends[r.usable[out.step].operator]
			*end--
			pairs[*end] = uint64(from)<<32 | uint64(out.other)
		}
	}
	var (
		seen        abstraction.Interner[uint64]
		labels      []abstraction.Label
		transitions []abstraction.Transition
	)
	seen.Reset()
	for operator := range r.task.Operators {
		own := pairs[ends[operator]:ends[operator+1]]
		if len(own) == 0 {
			continue
		}
		label, added := seen.Add(own)
		if added {
			// Any operator may loop in Outside.
			labels = append(labels, abstraction.Label{Loops: true})
			for _, pair := range own {
				transitions = append(transitions, abstraction.Transition{From: int32(pair >> 32), To: int32(pair), Label: int32(label)})
			}
		}
		labels[label].Operators = append(labels[label].Operators, int32(operator))
	}
	system := &abstraction.System{Mapping: &Mapping{r.mapping.Excluded, r.mapping.Tree}}
	system.Assign(len(r.cells), transitions, labels, []int32{Outside})
	r.meter.Add(10*len(ends) + 15*len(pairs) + 15*len(transitions))
	return system
}
