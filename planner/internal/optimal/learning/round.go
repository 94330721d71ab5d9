package learning

import (
	"cmp"
	"context"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/memory/registry"
	"github.com/plandem-go/plandem/planner/internal/shared/engine"
)

const startID = 0

// shortest is A* on the stored graph, which it extends as needed. It returns
// the labels of a path and their weight, or nil and the ceiling. A sweep that
// stops short returns how far it has come.
func (g *graph) shortest(ctx context.Context, w walk) (labels []int32, weight fixed.Cost, err error) {
	s := g.search
	if err := g.begin(ctx, w); err != nil {
		return nil, 0, err
	}
	for weight = w.ceiling; !g.open.isEmpty() && (w.until == 0 || s.Counters.Work < w.until); {
		if err := g.checkpoint(ctx); err != nil {
			return nil, 0, err
		}
		if w.proves && !s.isSymmetric() {
			return nil, 0, nil
		}
		front := g.open.pop()
		id, n := front.Value.id, &g.nodes.Items[front.Value.id]
		if w.key(n.g, front.Tie) != front.Key || g.vertices.IsDominated(id) {
			continue
		}
		if g.evaluate(id); n.h > front.Tie && !front.Value.resumed {
			g.push(id, w)
			continue
		}
		if front.Key > fixed.MaxPath {
			return nil, 0, fixed.ErrOverflow
		} else if w.proves && s.Space.Err() == nil {
			s.Best.Prove(front.Key)
		}
		isGoal := n.h == 0 && g.walker.IsGoal(g.vertices.Vertex(id))
		if w.sweepsTo == 0 && isGoal {
			labels, weight = g.labelsTo(id), n.g
			break
		} else if w.sweepsTo > 0 && len(g.arcs.Items) > w.sweepsTo {
			weight = front.Key
			break
		} else if isGoal {
			continue
		}
		if err := g.expand(ctx, front, w); err != nil {
			return nil, 0, err
		}
	}
	if w.surcharge == nil {
		err = g.learn(ctx, w, weight)
	}
	return labels, weight, cmp.Or(err, s.Space.Err())
}

func (g *graph) begin(ctx context.Context, w walk) error {
	s := g.search
	g.round++
	g.open.clear()
	g.expanded, g.nextCheckpoint = g.expanded[:0], 0
	g.vertices.Guard = func(bytes int64) error {
		if bytes > 0 {
			return s.Guard(bytes)
		}
		return ctx.Err()
	}
	order := s.order
	if w.surcharge != nil || w.sweepsTo > 0 { // the one may depend on the numbers, and the other wants every path
		order = nil
	}
	g.vertices.Compare(order, 0)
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
		g.open.push(entry{Key: w.key(n.g, n.h), Tie: n.h, Value: place{id: id}})
		g.search.Counters.Queued++
	}
}

// evaluate raises a vertex's h by the present heuristic, if that has not seen it.
func (g *graph) evaluate(id uint32) {
	if n, estimates := &g.nodes.Items[id], g.search.estimates; n.version != estimates.version {
		n.h, n.version = max(n.h, estimates.of(g.vertices.Vertex(id))), estimates.version
	}
}

// expand relaxes the arcs that may soon be in front, and queues the vertex again
// for the others. Most of those are never needed.
func (g *graph) expand(ctx context.Context, front entry, w walk) error {
	const soonDivisor = 32
	s, id := g.search, front.Value.id
	arcs, err := g.arcsOf(ctx, id)
	if err != nil {
		return err
	}
	if !front.Value.resumed {
		g.expanded = append(g.expanded, visit{g.nodes.Items[id].g, id, uint32(len(g.expanded))})
		s.Counters.Expanded++
	}
	s.Counters.Work += workPerExpansion + engine.Work(len(arcs))*workPerSkippedArc
	nodes := g.nodes.Items
	soon, later := front.Tie+front.Key/soonDivisor, fixed.Infinite
	for i := range arcs {
		a := &arcs[i]
		if bound := fixed.Cost(a.bound); bound > soon {
			later = min(later, bound)
			continue
		}
		s.Counters.Work += workPerArc
		child, cost := &nodes[a.to], g.weight(a.label)
		a.raise(cost + child.h)
		if cost += nodes[id].g; w.surcharge != nil && cost+child.h < w.ceiling {
			cost = fixed.Add(cost, w.surcharge(g.vertex, a.label))
		}
		if cost+child.h < w.ceiling && (child.round != g.round || cost < child.g && !w.hasty) {
			child.g, child.parent, child.label, child.round = cost, id, a.label, g.round
			if !g.vertices.Compares() || g.vertices.Offer(a.to, cost, registry.Link{}) {
				g.push(a.to, w)
			}
		}
	}
	if later < unreachable && nodes[id].g+later < w.ceiling {
		g.open.push(entry{Key: w.key(nodes[id].g, later), Tie: later, Value: place{id, true}})
	}
	compared, err := g.vertices.Compared()
	s.Counters.Dominated += compared.Dominated
	s.Counters.Work += compared.Work
	return err
}

// unreachable is below the bound of an infinite arc, and above that of any other.
const unreachable = fixed.Infinite / 4 * 3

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
		for _, v := range g.expanded {
			nodes[v.id].h = max(nodes[v.id].h, min(least-v.g, fixed.MaxPath))
		}
	}
	// Good paths lead to a greater g, so one backward pass carries the frontier's values to the start.
	slices.SortFunc(g.expanded, func(a, b visit) int { return cmp.Or(cmp.Compare(b.g, a.g), cmp.Compare(b.order, a.order)) })
	if err := g.backUp(ctx); err != nil || w.sweepsTo == 0 {
		return err
	}
	return g.backUp(ctx) // for the arcs that lead to a slightly lesser g
}

func (g *graph) backUp(ctx context.Context) error {
	for i, v := range g.expanded {
		arcs, err := g.arcsOf(ctx, v.id)
		if err == nil && i%1024 == 0 {
			err = ctx.Err()
		}
		if err != nil {
			return err
		}
		n := &g.nodes.Items[v.id]
		n.h = max(n.h, g.leastArc(arcs, n.h))
	}
	return nil
}

// leastArc is the least weight plus h of the arcs, or anything up to the floor if it is no more.
func (g *graph) leastArc(arcs []arc, floor fixed.Cost) fixed.Cost {
	work, best := workPerExpansion+engine.Work(len(arcs))*workPerSkippedArc, fixed.Infinite
	for i := 0; i < len(arcs) && best > floor; i++ {
		if a := &arcs[i]; fixed.Cost(a.bound) < best {
			bound := g.weight(a.label) + g.nodes.Items[a.to].h
			a.raise(bound)
			best, work = min(best, bound), work+workPerArc
		}
	}
	if g.search.Counters.Work += work; best < fixed.Infinite {
		return min(best, fixed.MaxPath)
	}
	return best
}
