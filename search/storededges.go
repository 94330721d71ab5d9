package search

import (
	"cmp"
	"context"

	"github.com/plandem-go/plandem/internal/ledger"
)

// node and arc thread the edges into a vertex on a list, by edge ID plus one.
type node struct {
	// degreePlusOne is 0 until the vertex's edges are stored.
	degreePlusOne, firstIn uint32
}

type arc struct {
	from, to, nextIn uint32
	label            int32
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
// no bound at all unless it is the expensive one: among edges that seem free, any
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
