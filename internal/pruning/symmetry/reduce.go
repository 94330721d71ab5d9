package symmetry

import (
	"math/bits"
	"slices"

	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/memory/packed"
	"github.com/plandem-go/plandem/statespace"
)

// Reduce returns the graph in which the start and every edge's target are
// replaced by their representatives, less some edges that others mirror. Inner is the task's space, or a part of
// it that keeps from every state a cheapest plan of the fewest steps, as
// stubborn sets do. Paths of the result become plans through Unfold.
func (g *Group) Reduce(space *statespace.Space, inner statespace.Graph) statespace.Graph {
	start := space.Start()
	g.newClimber().climb(start, allMoves)
	return &reduced{g, inner, start}
}

// Part is a part of a space that can say more of what it keeps.
type Part interface {
	// KeepsAllOrOne reports whether each vertex has a single edge, or all that begin a
	// cheapest plan of the fewest steps. Reduce can then leave out edges that others mirror.
	KeepsAllOrOne() bool
}

type reduced struct {
	group *Group
	inner statespace.Graph
	start []uint64
}

func (r *reduced) Start() []uint64 { return slices.Clone(r.start) }

func (r *reduced) NewWalker() statespace.Walker { return r.newWalker() }

func (r *reduced) newWalker() *walker {
	g := r.group
	_, whole := r.inner.(*statespace.Space)
	if part, ok := r.inner.(Part); ok {
		whole = part.KeepsAllOrOne()
	}
	return &walker{r.inner.NewWalker(), g.newClimber(), whole, packed.Scratch[verdict](len(g.moves)), packed.Scratch[uint64](g.words)}
}

type walker struct {
	statespace.Walker
	climber *climber
	// whole says that the inner graph has the image of each edge that matters, unless a vertex has only one.
	whole    bool
	verdicts []verdict // by move, on the vertex being expanded
	image    []uint64
}

// verdict is whether a move maps a vertex to itself.
type verdict uint8

const (
	unknown verdict = iota
	fixes
	changes
)

func (w *walker) Successors(vertex []uint64, edges *statespace.Edges) {
	from, fromWord, words := len(edges.Labels), len(edges.Targets), len(vertex)
	w.Walker.Successors(vertex, edges)
	clear(w.verdicts)
	labels, targets, kept := edges.Labels[from:], edges.Targets[fromWord:], 0
	for i, label := range labels {
		target := targets[i*words:][:words]
		if open, redundant := w.improving(vertex, target, w.whole && len(labels) > 1); !redundant {
			w.climber.climb(target, open)
			labels[kept] = label
			copy(targets[kept*words:], target)
			kept++
		}
	}
	edges.Labels, edges.Targets = edges.Labels[:from+kept], edges.Targets[:fromWord+kept*words]
}

// improving returns the moves that make a successor heavier. If one of them
// leaves the parent as it is, the edge is redundant: its image is an edge of
// the same parent and cost, with a heavier target in the same orbit.
func (w *walker) improving(parent, target []uint64, hasImages bool) (open moveSet, redundant bool) {
	g := w.climber.group
	for affected := g.affected(parent, target); affected != 0; affected &= affected - 1 {
		for i := bits.TrailingZeros64(affected); i < len(g.moves); i += 64 {
			w.climber.work += heuristic.Work(6 + len(g.moves[i].gains))
			if g.moves[i].gain(target) > 0 {
				if hasImages && w.fixes(i, parent) {
					return 0, true
				}
				open |= affected & -affected
			}
		}
	}
	return open, false
}

func (w *walker) fixes(i int, vertex []uint64) bool {
	if w.verdicts[i] == unknown {
		w.verdicts[i] = changes
		if m := &w.climber.group.moves[i]; m.gain(vertex) == 0 {
			copy(w.image, vertex)
			if m.apply(vertex, w.image); slices.Equal(w.image, vertex) {
				w.verdicts[i] = fixes
			}
		}
	}
	return w.verdicts[i] == fixes
}
