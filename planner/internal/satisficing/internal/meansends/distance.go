package meansends

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/memory/heap"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/structure"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/worker"
)

const (
	// A length is a cost times lengthScale, plus 1 a step, so that free steps count too.
	lengthScale = 256
	// Far is longer than any path, and several of it add up without overflow.
	Far = fixed.Cost(1) << 54
	// staleFactor is how many times their own work distances are used after costs have changed.
	staleFactor = 16
)

// Length is that of one step.
func Length(cost fixed.Cost) fixed.Cost { return lengthScale*cost + 1 }

// Distances are those between the values of each variable, with all other variables ignored.
type Distances struct {
	worker *worker.Worker
	index  *structure.Index
	// graphs are by variable and toward by fact. Both are filled on demand.
	graphs []*transitionGraph
	toward [][]fixed.Cost

	revision         int
	since, workTaken heuristic.Work
	bytes            int
}

// transitionGraph has the shortest arc between any two values.
type transitionGraph struct {
	in [][]arc
	// out has the targets of each value, and of structure.None last.
	out [][]int32
}

type arc struct {
	from   int32
	length fixed.Cost
}

// Refresh forgets the distances if they are stale and have paid for themselves, or are too many.
func (d *Distances) Refresh() {
	j := d.worker
	if d.graphs == nil || d.bytes > j.MaxBytes || d.revision != j.Revision && j.Work()-d.since > staleFactor*d.workTaken {
		*d = Distances{
			worker: j, index: d.index, revision: j.Revision, since: j.Work(),
			graphs: make([]*transitionGraph, len(j.Task.Variables)), toward: make([][]fixed.Cost, j.Layout.Facts()),
		}
		d.charge(10 * j.Layout.Facts())
	}
}

func (d *Distances) charge(work int) {
	d.worker.Charge(work)
	d.workTaken += heuristic.Work(work)
}

func (d *Distances) graph(variable int32) *transitionGraph {
	if d.graphs[variable] != nil {
		return d.graphs[variable]
	}
	values := len(d.worker.Task.Variables[variable].Atoms)
	g := &transitionGraph{in: make([][]arc, values), out: make([][]int32, values+1)}
	for to := range int32(values) {
		transitions := d.index.Into(d.worker.Layout.Number(fdr.Fact{Var: variable, Value: to}))
		for i, t := range transitions {
			if i == 0 || t.From != transitions[i-1].From {
				source := (int(t.From) + values + 1) % (values + 1)
				g.in[to], g.out[source] = append(g.in[to], arc{t.From, Far}), append(g.out[source], to)
			}
			last := &g.in[to][len(g.in[to])-1]
			last.length = min(last.length, Length(fixed.Cost(d.worker.Costs[t.Action])))
		}
		d.charge(50 + 5*len(transitions) + 30*len(g.in[to]))
	}
	d.graphs[variable] = g
	return g
}

// To returns the distance from each value of a fact's variable to the fact.
func (d *Distances) To(fact fdr.Fact) []fixed.Cost {
	known := &d.toward[d.worker.Layout.Number(fact)]
	if *known == nil {
		*known = d.measure(fact)
	}
	return *known
}

// measure is Dijkstra's algorithm, backwards.
func (d *Distances) measure(fact fdr.Fact) []fixed.Cost {
	g := d.graph(fact.Var)
	lengths := slices.Repeat([]fixed.Cost{Far}, len(g.in))
	var open heap.Heap[fixed.Cost, int32, struct{}]
	relax := func(value int32, through fixed.Cost) {
		if through < lengths[value] {
			lengths[value] = through
			open.Push(heap.Entry[fixed.Cost, int32, struct{}]{Key: through, Tie: value})
		}
	}
	fromAny := Far
	for relax(fact.Value, 0); len(open) > 0; d.charge(60) {
		next := open.Pop()
		if next.Key > lengths[next.Tie] {
			continue
		}
		for _, a := range g.in[next.Tie] {
			if through := next.Key + a.length; a.from != structure.None {
				relax(a.from, through)
			} else if through < fromAny {
				fromAny = through
				for value := range int32(len(lengths)) {
					relax(value, through)
				}
			}
		}
		d.charge(2 * len(g.in[next.Tie]))
	}
	d.bytes += 8 * len(lengths)
	return lengths
}

// AppendNearer appends the values that follow one on the way to a fact: the
// fact's own if it is one step away, and otherwise all that are nearer to it.
func (d *Distances) AppendNearer(values []int32, from int32, fact fdr.Fact) []int32 {
	number := d.worker.Layout.Number(fact)
	if len(d.index.Between(structure.None, number)) > 0 || len(d.index.Between(from, number)) > 0 {
		return append(values, fact.Value)
	}
	lengths, g := d.To(fact), d.graph(fact.Var)
	for _, targets := range [...][]int32{g.out[from], g.out[len(g.in)]} {
		for _, to := range targets {
			if lengths[to] < lengths[from] {
				values = append(values, to)
			}
		}
		d.worker.Charge(5 + 2*len(targets))
	}
	return values
}
