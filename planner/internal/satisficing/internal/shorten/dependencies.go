package shorten

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/heuristic/numeric/linear"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/worker"
)

// Dependencies works out what the steps of a plan need of each other. It is
// exact for facts, and hopeful about numbers.
type Dependencies struct {
	*worker.Worker
	// sources are the basic variables and the comparisons that axioms read.
	sources []int32
}

// NewDependencies returns Dependencies for use by one worker.
func NewDependencies(w *worker.Worker) *Dependencies {
	d, known := &Dependencies{Worker: w}, make([]bool, len(w.Task.Variables))
	for _, axiom := range w.Task.Axioms {
		for _, fact := range axiom.Body {
			if d.isSource(fact.Var) && !known[fact.Var] {
				known[fact.Var] = true
				d.sources = append(d.sources, fact.Var)
			}
		}
	}
	w.Charge(10 * len(w.Task.Axioms))
	return d
}

func (d *Dependencies) isSource(variable int32) bool {
	return int(variable) < d.Layout.Basic || d.Task.Variables[variable].Comparison != nil
}

// eachRead visits the basic variables and the comparisons that testing some facts reads.
func (d *Dependencies) eachRead(facts []fdr.Fact, visit func(variable int32)) {
	var sources []int32
	for _, fact := range facts {
		if d.isSource(fact.Var) {
			visit(fact.Var)
		} else {
			sources = d.sources
		}
	}
	for _, v := range sources {
		visit(v)
	}
	d.Charge(8*len(facts) + 5*len(sources))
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

// fluentsOf lists those that a variable compares, if any.
func (d *Dependencies) fluentsOf(variable int32) []int32 {
	if int(variable) < d.Layout.Basic {
		return nil
	}
	threshold, _ := d.Linear().ThresholdOf(fdr.Fact{Var: variable})
	return d.Linear().Quantities[threshold.Quantity].Reads
}

// Regress returns facts from which some steps, the end of a plan, reach the
// goal. The states are those along these steps. A comparison is left out if
// the steps change its numbers before they test it.
func (d *Dependencies) Regress(steps []int32, states []uint64) []fdr.Fact {
	if len(steps) == 0 {
		return d.Task.Goal
	}
	words := len(d.Start)
	// firstUpdate is by fluent, and firstRead by variable, with -1 for one that is not needed.
	firstUpdate := slices.Repeat([]int{len(steps)}, len(d.Task.Fluents))
	firstRead := slices.Repeat([]int{-1}, len(d.Task.Variables))
	var read []int32
	note := func(v int32) { read = append(read, v) }
	d.eachRead(d.Task.Goal, func(v int32) { firstRead[v] = len(steps) })
	for i, action := range slices.Backward(steps) {
		vertex := states[i*words:][:words]
		operator := d.OperatorFor(vertex, action)
		read = read[:0]
		d.eachRead(operator.Pre, note)
		d.Charge(3 * len(operator.Conditional))
		for _, effect := range operator.Conditional {
			if firstRead[effect.Set.Var] >= 0 {
				d.eachDecider(vertex, effect.When, note)
			}
		}
		for _, effect := range slices.Concat(operator.Effects, d.Changes(vertex, states[(i+1)*words:][:words])) {
			firstRead[effect.Var] = -1
		}
		for _, update := range operator.Updates {
			firstUpdate[update.Fluent] = i
		}
		for _, v := range read {
			firstRead[v] = i
		}
	}
	var facts []fdr.Fact
	for v := range int32(len(firstRead)) {
		if firstRead[v] >= 0 && !slices.ContainsFunc(d.fluentsOf(v), func(f int32) bool { return firstUpdate[f] < firstRead[v] }) {
			facts = append(facts, fdr.Fact{Var: v, Value: d.Value(states[:words], v)})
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
		shift := d.Random.IntN(len(earlier[i]) + 1)
		for k := range earlier[i] {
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

// history orders the steps that use the same place: a basic variable or, after those, a fluent.
type history struct {
	// users has each place's last writer, if it is written, and then its readers since.
	users   [][]int
	written []bool
	// earlier lists, for each step, earlier ones that it must stay behind.
	earlier [][]int
}

func (h *history) read(step int, place int32) {
	if list := h.users[place]; len(list) == 0 || list[len(list)-1] != step {
		h.users[place] = append(list, step)
		if h.written[place] {
			h.earlier[step] = append(h.earlier[step], list[0])
		}
	}
}

func (h *history) write(step int, place int32) {
	h.earlier[step] = append(h.earlier[step], h.users[place]...)
	h.users[place] = append(h.users[place][:0], step)
	h.written[place] = true
}

func (d *Dependencies) predecessors(steps []int32) [][]int {
	states, keys := trajectory(d.Worker, steps)
	words, basic := len(d.Start), int32(d.Layout.Basic)
	places := d.Layout.Basic + len(d.Task.Fluents)
	h := history{make([][]int, places), make([]bool, places), make([][]int, len(steps))}
	for i, action := range steps {
		readFluents := func(fluents []int32) {
			for _, fluent := range fluents {
				h.read(i, basic+fluent)
			}
		}
		read := func(v int32) {
			if v < basic {
				h.read(i, v)
			}
			readFluents(d.fluentsOf(v))
		}
		vertex := states[i*words:][:words]
		operator := d.OperatorFor(vertex, action)
		d.eachRead(operator.Pre, read)
		for _, effect := range operator.Effects {
			read(effect.Var)
		}
		for _, effect := range operator.Conditional {
			d.eachDecider(vertex, effect.When, read)
			if d.Holds(vertex, effect.When) {
				read(effect.Set.Var)
			}
		}
		for _, change := range d.Changes(vertex, states[(i+1)*words:][:words]) {
			h.write(i, change.Var)
		}
		for _, update := range operator.Updates {
			d.eachDecider(vertex, update.When, read)
			readFluents(linear.AppendReads(nil, update.Value))
			if field := &d.Layout.Numbers[update.Fluent]; field.Get(keys[i*words:]) != field.Get(keys[(i+1)*words:]) {
				h.write(i, basic+update.Fluent)
			}
		}
	}
	return h.earlier
}
