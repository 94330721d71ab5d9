package learning

import (
	"cmp"
	"context"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/memory/heap"
	"github.com/plandem-go/plandem/planner/internal/engine"
)

const startID = 0

// shortest is A* on the stored graph, which it extends as needed. It returns
// the labels of a path and their weight, or nil and the ceiling.
func (g *graph) shortest(ctx context.Context, w walk) (labels []int32, weight fixed.Cost, err error) {
	s := g.search
	if err := g.begin(ctx, w); err != nil {
		return nil, 0, err
	}
	for weight = w.ceiling; len(g.open) > 0 && (w.until == 0 || s.Controls.Work < w.until); {
		if err := g.checkpoint(ctx); err != nil {
			return nil, 0, err
		}
		entry := g.open.Pop()
		id, n := entry.Value, &g.nodes.Items[entry.Value]
		if n.g != entry.Key-entry.Tie {
			continue
		}
		if g.evaluate(id); n.h > entry.Tie {
			g.push(id, w)
			continue
		}
		if entry.Key > fixed.MaxPath {
			return nil, 0, fixed.ErrOverflow
		} else if w.proves && s.Space.Err() == nil {
			s.Best.Prove(entry.Key)
		}
		if n.h == 0 && g.walker.IsGoal(g.vertices.Vertex(id)) {
			labels, weight = g.labelsTo(id), n.g
			break
		}
		if err := g.expand(ctx, id, w); err != nil {
			return nil, 0, err
		}
	}
	if w.proves || w.learns {
		err = g.learn(ctx, w, weight)
	}
	return labels, weight, cmp.Or(err, s.Space.Err())
}

func (g *graph) begin(ctx context.Context, w walk) error {
	s := g.search
	g.round++
	g.open, g.expanded, g.nextCheckpoint = g.open[:0], g.expanded[:0], 0
	g.vertices.Guard = func(bytes int64) error {
		if bytes > 0 && s.Controls.Guard != nil {
			return s.Controls.Guard(bytes)
		}
		return ctx.Err()
	}
	_, _, err := g.vertices.Intern(g.start)
	if err := cmp.Or(err, g.nodes.Extend(1), g.checkpoint(ctx)); err != nil {
		return err
	}
	g.nodes.Items[startID].g, g.nodes.Items[startID].round = 0, g.round
	g.push(startID, w)
	return nil
}

func (g *graph) push(id uint32, w walk) {
	if n := &g.nodes.Items[id]; n.g+n.h < w.ceiling {
		g.open.Push(heap.Entry[fixed.Cost, fixed.Cost, uint32]{Key: n.g + n.h, Tie: n.h, Value: id})
		g.search.Controls.Queued++
	}
}

// evaluate raises a vertex's h by the present heuristic, if that has not seen it.
func (g *graph) evaluate(id uint32) {
	if n, estimates := &g.nodes.Items[id], g.search.estimates; n.version != estimates.version {
		n.h, n.version = max(n.h, estimates.of(g.vertices.Vertex(id))), estimates.version
	}
}

func (g *graph) expand(ctx context.Context, id uint32, w walk) error {
	s := g.search
	arcs, err := g.arcsOf(ctx, id)
	if err != nil {
		return err
	}
	g.expanded = append(g.expanded, id)
	s.Controls.Expanded++
	s.Controls.Work += workPerExpansion + engine.Work(len(arcs))*workPerStoredArc
	nodes := g.nodes.Items
	for _, a := range arcs {
		child, cost := &nodes[a.to], nodes[id].g+g.weight(a.label)
		if cost+child.h >= w.ceiling {
			continue
		}
		if w.surcharge != nil {
			cost = fixed.Add(cost, w.surcharge(g.vertex, a.label))
		}
		if cost < w.ceiling && (child.round != g.round || cost < child.g) {
			child.g, child.parent, child.label, child.round = cost, id, a.label, g.round
			if child.version == 0 {
				g.evaluate(a.to)
			}
			g.push(a.to, w)
		}
	}
	return nil
}

func (g *graph) labelsTo(id uint32) []int32 {
	labels := []int32{}
	for ; id != startID; id = g.nodes.Items[id].parent {
		labels = append(labels, g.nodes.Items[id].label)
	}
	slices.Reverse(labels)
	return labels
}

// learn raises the h of the expanded vertices, so that the next round visits
// only those that lie on a path which may then be the best.
func (g *graph) learn(ctx context.Context, w walk, least fixed.Cost) error {
	nodes := g.nodes.Items
	if w.proves { // no path through a vertex weighs less than the best
		for _, id := range g.expanded {
			nodes[id].h = max(nodes[id].h, min(least-nodes[id].g, fixed.MaxPath))
		}
	}
	// Good paths lead to a greater g, so one backward pass carries the frontier's values to the start.
	slices.Reverse(g.expanded)
	slices.SortStableFunc(g.expanded, func(a, b uint32) int { return cmp.Compare(nodes[b].g, nodes[a].g) })
	for i, id := range g.expanded {
		arcs, err := g.arcsOf(ctx, id)
		if err == nil && i%1024 == 0 {
			err = ctx.Err()
		}
		if err != nil {
			return err
		}
		best := fixed.Infinite
		for _, a := range arcs {
			if h := nodes[a.to].h; h < best {
				best = min(best, h+g.weight(a.label))
			}
		}
		if nodes[id].h = max(nodes[id].h, best); best < fixed.Infinite {
			nodes[id].h = min(nodes[id].h, fixed.MaxPath)
		}
		g.search.Controls.Work += workPerExpansion + engine.Work(len(arcs))*workPerStoredArc/2
	}
	return nil
}
