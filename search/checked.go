package search

import (
	"errors"
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/plandem-go/plandem/internal/control"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/statespace"
)

// fault keeps the first misuse of a search, from any thread. It ends the
// running algorithm and every later one.
type fault struct{ first atomic.Pointer[error] }

func (f *fault) set(err error) { f.first.CompareAndSwap(nil, &err) }

func (f *fault) get() error {
	if err := f.first.Load(); err != nil {
		return *err
	}
	return nil
}

// checkedGraph is a caller's graph. The caller's code sees only copies of the
// search's memory, and only edges that make sense get through.
type checkedGraph struct {
	graph  statespace.Graph
	start  []uint64
	labels int
	fault  *fault
}

func (g *checkedGraph) Start() []uint64 { return slices.Clone(g.start) }

func (g *checkedGraph) NewWalker() statespace.Walker {
	w := &checkedWalker{checkedGraph: g, walker: g.graph.NewWalker(), vertex: g.Start()}
	if w.walker == nil {
		g.fault.set(errors.New("the graph's NewWalker returned nil"))
	}
	return w
}

type checkedWalker struct {
	*checkedGraph
	walker statespace.Walker
	vertex []uint64
	edges  statespace.Edges
}

func (w *checkedWalker) IsGoal(vertex []uint64) bool {
	copy(w.vertex, vertex)
	return w.walker != nil && w.walker.IsGoal(w.vertex)
}

func (w *checkedWalker) Successors(vertex []uint64, edges *statespace.Edges) {
	copy(w.vertex, vertex)
	found := &w.edges
	found.Labels, found.Targets = found.Labels[:0], found.Targets[:0]
	w.walker.Successors(w.vertex, found)
	if err := w.check(found); err != nil {
		w.fault.set(fmt.Errorf("the walker's Successors of vertex %v: %w", slices.Clone(vertex), err))
		return
	}
	edges.Labels, edges.Targets = append(edges.Labels, found.Labels...), append(edges.Targets, found.Targets...)
}

func (w *checkedWalker) check(edges *statespace.Edges) error {
	if want := len(edges.Labels) * len(w.start); len(edges.Targets) != want {
		return fmt.Errorf("%d labels need %d words of Targets, not %d: a vertex has as many words as Start's", len(edges.Labels), want, len(edges.Targets))
	}
	for _, label := range edges.Labels {
		if label < 0 || int(label) >= w.labels {
			return fmt.Errorf("label %d has no ladder: estimators.ForGraph was given %d, for the labels from 0", label, w.labels)
		}
	}
	return nil
}

// checkedHeuristic is Options.Heuristic. A copy with a walker serves one thread.
type checkedHeuristic struct {
	graph    *checkedGraph
	estimate func(vertex []uint64) int64
	walker   statespace.Walker
	vertex   []uint64
}

func (*checkedHeuristic) Version() int { return 1 }

func (h *checkedHeuristic) NewEvaluator() control.Evaluator {
	return &checkedHeuristic{h.graph, h.estimate, h.graph.NewWalker(), h.graph.Start()}
}

func (h *checkedHeuristic) Estimate(vertex []uint64) (fixed.Cost, heuristic.Work) {
	const guessedWork = 500
	copy(h.vertex, vertex)
	value := h.estimate(h.vertex)
	var complaint string
	switch {
	case value < 0:
		complaint = "it must not be negative"
	case value > fixed.MaxPath && value < Infinite:
		complaint = "it must be at most 2^59, or search.Infinite for a dead end"
	case value > 0 && h.walker.IsGoal(vertex):
		complaint = "it must be 0 at a goal"
	default:
		return min(value, Infinite), guessedWork
	}
	h.graph.fault.set(fmt.Errorf("Options.Heuristic returned %d for vertex %v: %s", value, slices.Clone(vertex), complaint))
	return 0, guessedWork
}
