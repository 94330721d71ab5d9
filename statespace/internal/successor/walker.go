package successor

import (
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/memory/packed"
)

// batchSize is how many vertices pass through each step together: enough to
// spread the cost of a loop, and few enough to stay in the first-level cache.
const batchSize = 64

// Edges is a list of edges: edge i has Labels[i] and ends at the i-th vertex of Targets.
type Edges struct {
	Labels  []int32
	Targets []uint64
}

// Walker is the working memory with which one goroutine uses a Generator.
type Walker struct {
	*Generator
	deriver
	unpacker              *packed.Unpacker
	operators, conditions packed.Matcher
	queries               []packed.Query
	takenAt               []int32 // by action: the last vertex with its edge, plus one; 0 between calls
	updated               []uint64
	end                   []int32 // for a single vertex
}

// NewWalker returns a Walker that shares no writable memory with any other.
func (g *Generator) NewWalker() *Walker {
	w := &Walker{Generator: g, deriver: deriver{layout: g.Layout}, unpacker: g.Layout.NewUnpacker(), end: packed.Scratch[int32](1)}
	if g.updates != nil {
		w.numbers = packed.Scratch[*big.Rat](len(g.Layout.Numbers))
	}
	if g.shared {
		w.takenAt = packed.Scratch[int32](int(slices.Max(g.actions)) + 1)
	}
	return w
}

// IsGoal reports whether the goal holds.
func (w *Walker) IsGoal(vertex []uint64) bool {
	if holds := packed.Holds(w.basicGoal, vertex); !holds || w.derivedGoal == nil {
		return holds
	}
	state, _ := w.derive(w.forGoal, vertex[:w.Layout.Words])
	return packed.Holds(w.derivedGoal, state)
}

// Unpack reads all variables, the derived ones too.
func (w *Walker) Unpack(vertex []uint64, values []int32) {
	state, _ := w.derive(w.forAll, vertex[:w.Layout.Words])
	w.unpacker.Unpack(state, values)
}

// Cost is what an action costs in the vertex.
func (w *Walker) Cost(vertex []uint64, action int32) int64 {
	state, _ := w.derive(w.forCosts, vertex[:w.Layout.Words])
	return w.costs.Of(action, state, w.numbers)
}

// UpdateNumbers applies the updates of one of the task's operators in place.
func (w *Walker) UpdateNumbers(vertex []uint64, operator int, derived []fdr.Fact) bool {
	words := w.Layout.Words
	state, width := vertex[:words], words
	if len(derived) > 0 {
		width = w.Layout.FullWords
		state = packed.Sized(&w.full, width)
		copy(state, vertex[:words])
		for _, fact := range derived {
			field := w.Layout.Fields[fact.Var]
			state[field.Word] = state[field.Word]&^(1<<field.Shift) | uint64(fact.Value)<<field.Shift
		}
	}
	w.updated = append(w.updated[:0], vertex[:words]...)
	if len(w.updates.Apply([]packed.Match{{Place: w.places[operator]}}, state, width, w.updated, words, w.numbers)) == 0 {
		return false
	}
	copy(vertex, w.updated)
	return true
}

// Successors appends the edges that leave the vertex.
func (w *Walker) Successors(vertex []uint64, edges *Edges) {
	w.expand(vertex[:w.Layout.Words], edges, w.end)
}

// SuccessorsOfAll does so for each vertex in turn, and appends to ends the
// length of the list after each.
func (w *Walker) SuccessorsOfAll(vertices []uint64, edges *Edges, ends []int32) []int32 {
	words := w.Layout.Words
	for len(vertices) > 0 {
		from, count := len(ends), min(len(vertices)/words, batchSize)
		ends = slices.Grow(ends, count)[:from+count]
		w.expand(vertices[:count*words], edges, ends[from:])
		vertices = vertices[count*words:]
	}
	return ends
}

func (w *Walker) expand(vertices []uint64, edges *Edges, ends []int32) {
	states, width := w.derive(w.forOperators, vertices)
	applicable := w.operators.MatchAll(w.preconditions, states, width)
	if w.shared {
		applicable = w.onePerAction(applicable)
	}
	words := w.Layout.Words
	first := len(edges.Labels)
	firstWord := len(edges.Targets)
	if first+len(applicable) > cap(edges.Labels) || firstWord+len(applicable)*words > cap(edges.Targets) {
		edges.Labels = slices.Grow(edges.Labels, len(applicable))
		edges.Targets = slices.Grow(edges.Targets, len(applicable)*words)
	}
	targets := edges.Targets[firstWord:][:len(applicable)*words]
	w.effects.applyPlain(applicable, vertices, words, targets)
	if w.effects.conditions != nil {
		w.applyConditional(applicable, states, width, targets)
	}
	if w.updates != nil {
		applicable = w.updates.Apply(applicable, states, width, targets, words, w.numbers)
	}
	if w.dropsLoops {
		applicable = dropLoops(applicable, vertices, words, targets)
	}
	edges.Labels = edges.Labels[:first+len(applicable)]
	edges.Targets = edges.Targets[:firstWord+len(applicable)*words]
	label(applicable, w.actions, edges.Labels[first:], ends, int32(first))
}

func (w *Walker) onePerAction(applicable []packed.Match) []packed.Match {
	count := 0
	for _, operator := range applicable {
		takenAt := &w.takenAt[w.actions[operator.Place]]
		applicable[count] = operator
		count += packed.Count(*takenAt != operator.Tag+1)
		*takenAt = operator.Tag + 1
	}
	for _, operator := range applicable[:count] {
		w.takenAt[w.actions[operator.Place]] = 0
	}
	return applicable[:count]
}

// label stores each edge's action and where each vertex's edges end.
func label(applicable []packed.Match, actions, labels, ends []int32, first int32) {
	clear(ends)
	labels = labels[:len(applicable)]
	for i, operator := range applicable {
		labels[i], ends[operator.Tag] = actions[operator.Place], int32(i+1)
	}
	var last int32
	for i, end := range ends {
		last = max(last, end)
		ends[i] = first + last
	}
}
