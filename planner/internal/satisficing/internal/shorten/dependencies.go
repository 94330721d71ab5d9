package shorten

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/worker"
)

// Dependencies works out what the steps of a plan need of each other.
type Dependencies struct {
	*worker.Worker
	// sources are the basic variables that axioms read.
	sources []int32
}

// NewDependencies returns Dependencies for use by one worker.
func NewDependencies(w *worker.Worker) *Dependencies {
	d, known := &Dependencies{Worker: w}, make([]bool, w.Layout.Basic)
	for _, axiom := range w.Task.Axioms {
		for _, fact := range axiom.Body {
			if int(fact.Var) < len(known) && !known[fact.Var] {
				known[fact.Var], d.sources = true, append(d.sources, fact.Var)
			}
		}
	}
	w.Charge(10 * len(w.Task.Axioms))
	return d
}

// eachRead visits the basic variables that testing some facts reads.
func (d *Dependencies) eachRead(facts []fdr.Fact, visit func(variable int32)) {
	for _, fact := range facts {
		if d.Charge(8); int(fact.Var) < d.Layout.Basic {
			visit(fact.Var)
			continue
		}
		for _, v := range d.sources {
			visit(v)
		}
		d.Charge(5 * len(d.sources))
		return
	}
}

// eachDecider visits enough variables to settle whether a condition holds.
func (d *Dependencies) eachDecider(vertex []uint64, when []fdr.Fact, visit func(variable int32)) {
	for i := range when {
		if !d.Holds(vertex, when[i:i+1]) {
			when = when[i : i+1]
			break
		}
	}
	d.eachRead(when, visit)
}

// Regress returns facts from which some steps, the end of a plan, reach the
// goal. The states are those along these steps.
func (d *Dependencies) Regress(steps []int32, states []uint64) []fdr.Fact {
	if len(steps) == 0 {
		return d.Task.Goal
	}
	needed, words := make([]bool, d.Layout.Basic), len(d.Start)
	var read []int32
	note := func(v int32) { read = append(read, v) }
	d.eachRead(d.Task.Goal, func(v int32) { needed[v] = true })
	for i, action := range slices.Backward(steps) {
		vertex := states[i*words:][:words]
		operator := d.OperatorFor(vertex, action)
		read = read[:0]
		d.eachRead(operator.Pre, note)
		for _, effect := range operator.Conditional {
			if d.Charge(3); needed[effect.Set.Var] {
				d.eachDecider(vertex, effect.When, note)
			}
		}
		for _, effect := range operator.Effects {
			needed[effect.Var] = false
		}
		for _, change := range d.Changes(vertex, states[(i+1)*words:][:words]) {
			needed[change.Var] = false
		}
		for _, v := range read {
			needed[v] = true
		}
	}
	var facts []fdr.Fact
	for v, isNeeded := range needed {
		if isNeeded {
			facts = append(facts, fdr.Fact{Var: int32(v), Value: d.Value(states, int32(v))})
		}
	}
	return facts
}

// Reorder returns the steps in a random order that keeps their dependencies,
// with each step close behind those that it needs.
func (d *Dependencies) Reorder(steps []int32) []int32 {
	earlier := d.predecessors(steps)
	ordered, placed := make([]int32, 0, len(steps)), make([]bool, len(steps))
	var place func(i int)
	place = func(i int) {
		if placed[i] {
			return
		}
		placed[i] = true
		for k, shift := 0, d.Random.IntN(len(earlier[i])+1); k < len(earlier[i]); k++ {
			place(earlier[i][(k+shift)%len(earlier[i])])
		}
		ordered = append(ordered, steps[i])
	}
	for _, i := range d.Random.Perm(len(steps)) {
		place(i)
	}
	d.Charge(400 * len(steps))
	return ordered
}

// predecessors lists, for each step, earlier ones that it must stay behind.
func (d *Dependencies) predecessors(steps []int32) [][]int {
	states, words := d.Trajectory(steps), len(d.Start)
	earlier := make([][]int, len(steps))
	// users has each variable's last writer, if it is written, and then its readers since.
	users, written := make([][]int, d.Layout.Basic), make([]bool, d.Layout.Basic)
	for i, action := range steps {
		read := func(v int32) {
			if list := users[v]; len(list) == 0 || list[len(list)-1] != i {
				if users[v] = append(list, i); written[v] {
					earlier[i] = append(earlier[i], list[0])
				}
			}
		}
		vertex := states[i*words:][:words]
		operator := d.OperatorFor(vertex, action)
		d.eachRead(operator.Pre, read)
		for _, effect := range operator.Effects {
			read(effect.Var)
		}
		for _, effect := range operator.Conditional {
			if d.eachDecider(vertex, effect.When, read); d.Holds(vertex, effect.When) {
				read(effect.Set.Var)
			}
		}
		for _, change := range d.Changes(vertex, states[(i+1)*words:][:words]) {
			earlier[i] = append(earlier[i], users[change.Var]...)
			users[change.Var], written[change.Var] = append(users[change.Var][:0], i), true
		}
	}
	return earlier
}
