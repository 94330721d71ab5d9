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
// At all times a vertex with a finite g is queued, pruned, or has relaxed its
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
}

// node and arc thread the edges into a vertex on a list, by edge ID plus one.
type node struct {
	// degreePlusOne is 0 until the vertex's edges are stored.
	degreePlusOne, firstIn uint32
}

type arc struct {
	from, to, nextIn uint32
	label            int32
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
	if _, err := t.begin(ctx, !t.upper); err != nil {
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
	for b, expandedBefore := t.batch, t.controls.Expanded; ; {
		if err := cmp.Or(t.open.Err(), t.checkpoint(ctx)); err != nil {
			return nil, err
		}
		key, more := t.open.Front()
		if !more || !t.admits(key.Bound, t.prune) {
			return nil, nil
		}
		size := 1
		if !isGoalKey(key) {
			size = min(t.batchSize(), 1+int(t.controls.Expanded-expandedBefore)/16)
		}
		b.parents = t.open.Pop(b.parents[:0], size)
		if t.dropStale(b, key); len(b.parents) == 0 {
			continue
		}
		if err := t.reach(key.Bound); err != nil {
			return nil, err
		}
		if isGoalKey(key) {
			t.goalG = b.g
			t.open.Push(key, b.parents[0])
			return t.pathTo(b.parents[0]), nil
		}
		if err := t.requeueOutdated(ctx, b, t.push); err != nil {
			return nil, err
		}
		if err := t.store(ctx, b.parents); err != nil {
			return nil, err
		}
		t.expand(b)
	}
}

// store generates the edges of those vertices whose edges are not stored yet.
func (t *pathTree) store(ctx context.Context, vertices []uint32) error {
	if err := t.nodes.Extend(t.vertices.Len()); err != nil {
		return err
	}
	b := t.unexplored
	b.parents = b.parents[:0]
	for _, vertex := range vertices {
		if stored := &t.nodes.Items[vertex].degreePlusOne; *stored == 0 {
			b.parents, *stored = append(b.parents, vertex), 1
		}
	}
	if len(b.parents) == 0 {
		return nil
	}
	if err := t.explore(b, true); err != nil {
		return err
	}
	if err := cmp.Or(t.nodes.Extend(t.vertices.Len()), t.arcs.Extend(t.edgeCount)); err != nil {
		return err
	}
	for i, parent := range b.parents {
		labels, children := b.outgoing(i)
		t.nodes.Items[parent].degreePlusOne += uint32(len(children))
		for ordinal, child := range children {
			id := b.firstIDs[i] + uint32(ordinal)
			t.arcs.Items[id] = arc{parent, child, t.nodes.Items[child].firstIn, labels[ordinal]}
			t.nodes.Items[child].firstIn = id + 1
		}
	}
	if err := t.boundFirst(ctx, b); err != nil {
		return err
	}
	return t.evaluateNew(ctx, b.children)
}

// boundFirst asks the eager levels of new edges, and level 1 of those that have
// no bound at all unless it is the dear one: among edges that seem free, any
// path would do.
func (t *pathTree) boundFirst(ctx context.Context, b *batch) error {
	eager := min(int32(t.controls.EagerLevels), t.maxLevel)
	bounding := min(int32(len(t.costs.Calls)-1), t.maxLevel, 1)
	t.unbounded = t.unbounded[:0]
	for i := range b.parents {
		labels, _ := b.outgoing(i)
		for ordinal, label := range labels {
			edge := b.edge(i, ordinal, label)
			if known := t.costs.Known(edge); known.Next <= eager || known.Next <= bounding && known.Lower == 0 {
				t.unbounded = append(t.unbounded, edge)
			}
		}
	}
	return t.costs.Tighten(ctx, t.unbounded, ledger.Next, max(eager, bounding))
}

// outgoing returns a vertex's stored edges and the ID of the first.
func (t *pathTree) outgoing(vertex uint32) (first uint32, arcs []arc) {
	if t.nodes.Items[vertex].degreePlusOne == 0 {
		return 0, nil
	}
	first = t.firstEdge.Items[vertex] - 1
	return first, t.arcs.Items[first:][:t.nodes.Items[vertex].degreePlusOne-1]
}

func (t *pathTree) edge(id uint32) ledger.Edge {
	return ledger.Edge{ID: id, From: t.arcs.Items[id].from, Label: t.arcs.Items[id].label}
}

func (t *pathTree) expand(b *batch) {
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
}

// relax gives an edge's child the path through it, if that is better.
func (t *pathTree) relax(id uint32, parentG fixed.Cost) (g fixed.Cost, better bool) {
	a := t.arcs.Items[id]
	if g = parentG + t.weight(t.costs.Known(t.edge(id))); g >= t.vertices.Cost(a.to) {
		return 0, false
	}
	t.vertices.SetPath(a.to, g, registry.Link{Parent: a.from, Ordinal: id - (t.firstEdge.Items[a.from] - 1)})
	return g, true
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
