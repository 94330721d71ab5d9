package search

import (
	"cmp"
	"context"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/internal/memory/arena"
	"github.com/plandem-go/plandem/internal/memory/registry"
)

// pathTree is A* that can go on after edge weights have risen. It stores the
// edges it generates, so no vertex is generated or evaluated twice, and when
// only single edges change it recomputes just the subtrees below them.
//
// At all times a vertex with a finite g is queued, pruned, dominated, or has relaxed its
// edges under weights no greater than today's, so the least key is a lower bound.
type pathTree struct {
	*Search
	objective

	nodes arena.Array[node]
	// arcs is indexed by edge ID.
	arcs arena.Array[arc]

	batch, unexplored *batch
	detached          []uint32
	unbounded         []ledger.Edge
	goalG             fixed.Cost
	// expandedBefore is the count of expansions when the round began.
	expandedBefore int64
}

func (t *pathTree) release() {
	t.open.Clear()
	t.nodes.Release()
	t.arcs.Release()
}

// restart begins again from the start, for when many weights have risen.
func (t *pathTree) restart(ctx context.Context) error {
	if t.batch == nil {
		t.batch, t.unexplored = t.newBatch(), t.newBatch()
	} else if !t.upper {
		t.learn(t.goalG)
	}
	t.open.Clear()
	t.controls.Work += 2 * int64(t.vertices.Len())
	if err := t.begin(ctx, !t.upper); err != nil {
		return err
	}
	t.push(startID, 0)
	return nil
}

func (t *pathTree) push(vertex uint32, g fixed.Cost) {
	if key := t.keyOf(vertex, g); t.admits(key.Bound, t.prune) {
		t.open.Push(key, vertex)
		t.controls.Queued++
		t.controls.Work += 2 * workPerEdge
	}
}

// shortestPath returns a path of least weight, or nil if none is within prune.
func (t *pathTree) shortestPath(ctx context.Context) (ledger.Path, error) {
	t.expandedBefore = t.controls.Expanded
	goals, err := t.bestFirst(ctx, t)
	if goals == nil || err != nil {
		return nil, err
	}
	t.goalG = goals.g
	t.open.Push(goals.key, goals.parents[0])
	return t.pathTo(goals.parents[0]), nil
}

func (t *pathTree) pop(ctx context.Context) (*batch, error) {
	if err := cmp.Or(t.open.Err(), t.checkpoint(ctx)); err != nil {
		return nil, err
	}
	key, more := t.open.Front()
	if !more || !t.admits(key.Bound, t.prune) {
		return nil, nil
	}
	b, size := t.batch, 1
	if !isGoalKey(key) {
		size = min(t.batchSize(), 1+int(t.controls.Expanded-t.expandedBefore)/16)
	}
	b.key, b.parents = key, t.open.Pop(b.parents[:0], size)
	return b, nil
}

func (t *pathTree) expand(ctx context.Context, b *batch) error {
	if err := t.store(ctx, b.parents); err != nil {
		return err
	}
	b.children = b.children[:0]
	for _, parent := range b.parents {
		_, arcs := t.outgoing(parent)
		for _, a := range arcs {
			b.children = append(b.children, a.to)
		}
	}
	t.vertices.Prefetch(b.children)
	t.countExpansions(len(b.parents), len(b.children))
	for _, parent := range b.parents {
		first, arcs := t.outgoing(parent)
		for ordinal, a := range arcs {
			if g, better := t.relax(first+uint32(ordinal), b.g); better {
				t.push(a.to, g)
			}
		}
	}
	return nil
}

// relax gives an edge's child the path through it, if that is better, and
// reports whether it is to be queued.
func (t *pathTree) relax(id uint32, parentG fixed.Cost) (g fixed.Cost, better bool) {
	a := t.arcs.Items[id]
	if g = parentG + t.weight(t.costs.Known(t.edge(id))); g >= t.vertices.Cost(a.to) {
		return 0, false
	}
	return g, t.vertices.Offer(a.to, g, registry.Link{Parent: a.from, Ordinal: id - (t.firstEdge.Items[a.from] - 1)})
}

func (t *pathTree) pathTo(vertex uint32) ledger.Path {
	path := ledger.Path{}
	for vertex != startID {
		last := t.vertices.Link(vertex)
		path, vertex = append(path, t.edge(t.firstEdge.Items[last.Parent]-1+last.Ordinal)), last.Parent
	}
	slices.Reverse(path)
	return path
}

// repair detaches the subtree below the first edge of a path whose weight has
// risen, and queues each of its vertices by its best edge from outside.
func (t *pathTree) repair(path ledger.Path) {
	t.detached = t.detached[:0]
	for _, edge := range path {
		child := t.arcs.Items[edge.ID].to
		if t.vertices.Cost(edge.From)+t.weight(t.costs.Known(edge)) > t.vertices.Cost(child) {
			t.detached = append(t.detached, child)
			break
		}
	}
	for i := 0; i < len(t.detached); i++ {
		vertex := t.detached[i]
		t.vertices.ForgetPath(vertex)
		_, arcs := t.outgoing(vertex)
		for ordinal, a := range arcs {
			if t.vertices.Link(a.to) == (registry.Link{Parent: vertex, Ordinal: uint32(ordinal)}) && t.vertices.Cost(a.to) < Infinite && a.to != startID {
				t.detached = append(t.detached, a.to)
			}
		}
	}
	for _, vertex := range t.detached {
		for in := t.nodes.Items[vertex].firstIn; in != 0; in = t.arcs.Items[in-1].nextIn {
			t.relax(in-1, t.vertices.Cost(t.arcs.Items[in-1].from))
			t.controls.Work += 2 * workPerEdge
		}
		if g := t.vertices.Cost(vertex); g < Infinite {
			t.push(vertex, g)
		}
	}
}
