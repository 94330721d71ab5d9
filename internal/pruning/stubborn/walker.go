package stubborn

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/memory/packed"
	"github.com/plandem-go/plandem/statespace"
)

// workPerOperator is the cost of looking at one operator of a list.
const workPerOperator = 5

// A variable's entry in walker.spared is 0 if none of its lists were queued
// together, the one value left out plus one, or sparedNone.
const sparedNone = -1

type walker struct {
	graph *Graph
	inner *statespace.TaskWalker
	state []int32

	queue  []int32 // of lists whose operators join the set
	queued []bool  // by list
	spared []int32 // by variable and role
	joined []bool  // by operator
	// left marks the actions that have an edge but are not yet in the set.
	left      []bool
	leftCount int

	work heuristic.Work
	_    [128]byte // keeps the next walker out of this one's cache lines
}

func (g *Graph) newWalker() *walker {
	return &walker{
		graph: g, inner: g.space.NewTaskWalker(),
		state:  packed.Scratch[int32](len(g.task.Variables)),
		queue:  packed.Scratch[int32](len(g.lists)),
		queued: packed.Scratch[bool](len(g.lists)),
		spared: packed.Scratch[int32](2 * len(g.task.Variables)),
		joined: packed.Scratch[bool](len(g.task.Operators)),
		left:   packed.Scratch[bool](len(g.task.Actions)),
	}
}

func (w *walker) IsGoal(vertex []uint64) bool { return w.inner.IsGoal(vertex) }

func (w *walker) Successors(vertex []uint64, edges *statespace.Edges) {
	from := len(edges.Labels)
	w.inner.Successors(vertex, edges)
	if len(edges.Labels)-from < 2 || w.IsGoal(vertex) {
		return
	}
	labels, words := edges.Labels[from:], len(vertex)
	targets := edges.Targets[len(edges.Targets)-len(labels)*words:]
	w.inner.Unpack(vertex, w.state)
	missing := slices.IndexFunc(w.graph.goal, w.isFalse)
	if missing < 0 {
		return
	}
	for _, action := range labels {
		w.left[action] = true
	}
	w.leftCount = len(labels)
	w.growSet(w.graph.goal[missing])

	kept := 0
	for i, action := range labels {
		if !w.left[action] {
			labels[kept] = action
			copy(targets[kept*words:], targets[i*words:][:words])
			kept++
		}
		w.left[action] = false
	}
	edges.Labels = edges.Labels[:from+kept]
	edges.Targets = edges.Targets[:len(edges.Targets)-(len(labels)-kept)*words]
}

// growSet computes the stubborn set, stopping early once it has every edge.
func (w *walker) growSet(missing fdr.Fact) {
	clear(w.queued)
	clear(w.spared)
	clear(w.joined)
	w.queue = w.queue[:0]
	w.work += heuristic.Work(len(w.state) + (len(w.queued)+len(w.joined))/32)
	w.enqueue(w.graph.listOf(missing, producers))
	for next := 0; next < len(w.queue) && w.leftCount > 0; next++ {
		operators := w.graph.lists[w.queue[next]]
		w.work += workPerOperator * heuristic.Work(1+len(operators))
		for _, operator := range operators {
			if !w.joined[operator] {
				w.joined[operator] = true
				w.join(operator)
			}
		}
	}
}

func (w *walker) isFalse(fact fdr.Fact) bool { return w.state[fact.Var] != fact.Value }

func (w *walker) join(i int32) {
	operator := &w.graph.task.Operators[i]
	enablers := int32(-1)
	for _, fact := range operator.Pre {
		if !w.isFalse(fact) {
			continue
		}
		list := w.graph.listOf(fact, producers)
		if w.queued[list] {
			return
		}
		if enablers < 0 {
			enablers = list
		}
	}
	if enablers >= 0 {
		w.enqueue(enablers)
		return
	}
	if w.left[operator.Action] {
		w.left[operator.Action] = false
		w.leftCount--
	}
	for _, fact := range operator.Effects {
		w.enqueueOthers(fact, producers)
		w.enqueueOthers(fact, consumers)
	}
	if w.graph.rivals != nil {
		for _, list := range w.graph.rivals[i] {
			w.enqueue(list)
		}
	}
	// The conditions keep their truth until a member is used, so only the
	// effects that fire now matter.
	for _, v := range w.graph.read[i] {
		w.enqueueOthers(fdr.Fact{Var: v, Value: w.state[v]}, producers)
	}
	for _, effect := range operator.Conditional {
		if fdr.Holds(effect.When, w.state) {
			w.enqueueOthers(effect.Set, producers)
			w.enqueueOthers(effect.Set, consumers)
		}
	}
	w.work += workPerOperator * heuristic.Work(len(operator.Effects)+len(operator.Conditional))
}

func (w *walker) enqueue(list int32) {
	if !w.queued[list] {
		w.queued[list] = true
		w.queue = append(w.queue, list)
	}
}

// enqueueOthers queues the lists of the variable's other values.
func (w *walker) enqueueOthers(fact fdr.Fact, role int32) {
	switch spared := &w.spared[2*fact.Var+role]; *spared {
	case sparedNone, fact.Value + 1:
	case 0:
		*spared = fact.Value + 1
		for value := range w.graph.first[fact.Var+1] - w.graph.first[fact.Var] {
			if value != fact.Value {
				w.enqueue(w.graph.listOf(fdr.Fact{Var: fact.Var, Value: value}, role))
			}
		}
	default:
		w.enqueue(w.graph.listOf(fdr.Fact{Var: fact.Var, Value: *spared - 1}, role))
		*spared = sparedNone
	}
}
