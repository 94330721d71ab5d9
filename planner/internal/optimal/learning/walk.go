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

// walk describes one run of A* on the stored graph.
type walk struct {
	// Only paths that weigh less than ceiling are looked for.
	ceiling fixed.Cost
	// proves makes the walk raise the proven bound. It has no surcharge then.
	proves bool
	// surcharge, unless nil, adds to the known bound of an edge.
	surcharge func(vertex []uint64, label int32) fixed.Cost
	// hasty takes any path below the ceiling, and dives for it.
	hasty bool
	// passesGoals makes the walk go on until it reaches the ceiling or isOver.
	passesGoals bool
	// isOver, unless nil, may cut the walk short.
	isOver func() bool
	// meet, unless nil, hears of the edges of the graph's current vertex, with the least weight of a path through each.
	meet func(from uint32, label int32, through fixed.Cost)
}

// key orders the queue.
func (w *walk) key(g, h fixed.Cost) fixed.Cost {
	if w.hasty {
		return g + h + h/hasteDivisor
	}
	return g + h
}

// shortest is A* on the stored graph, which it extends as needed. It returns the
// labels of a path and their weight, or else nil and how far it has come.
func (g *graph) shortest(ctx context.Context, w walk) (labels []int32, weight fixed.Cost, err error) {
	if err := g.begin(ctx, &w); err != nil {
		return nil, 0, err
	}
	labels, weight, err = g.advance(ctx, &w)
	if err == nil && w.surcharge == nil {
		err = g.learn(ctx, &w, weight)
	}
	return labels, weight, cmp.Or(err, g.search.Space.Err())
}

func (g *graph) begin(ctx context.Context, w *walk) error {
	g.walks++
	g.open.clear()
	g.expanded = g.expanded[:0]
	g.nextCheckpoint = 0
	g.vertices.Guard = func(bytes int64) error {
		if bytes > 0 {
			return g.search.Guard(bytes)
		}
		return ctx.Err()
	}
	order := g.search.order
	if w.surcharge != nil || w.passesGoals { // the one may depend on the numbers, and the other wants every path
		order = nil
	}
	g.vertices.Compare(order, 0)
	_, _, err := g.vertices.Intern(g.start)
	if err := cmp.Or(err, g.nodes.Extend(1), g.checkpoint(ctx, w)); err != nil {
		return err
	}
	start := &g.nodes.Items[startID]
	start.g, start.walk = 0, g.walks
	g.push(startID, w)
	return nil
}

func (g *graph) advance(ctx context.Context, w *walk) (labels []int32, weight fixed.Cost, err error) {
	s := g.search
	for !g.open.isEmpty() {
		if err := g.checkpoint(ctx, w); err != nil {
			return nil, 0, err
		}
		if w.proves && !s.isSymmetric() {
			return nil, 0, nil
		}
		front := g.open.pop()
		id := front.Value.id
		n := &g.nodes.Items[id]
		if w.key(n.g, front.Tie) != front.Key || g.vertices.IsDominated(id) { // it, or a better one, has been queued since
			continue
		}
		g.evaluate(id)
		if n.h > front.Tie && !front.Value.resumed {
			g.push(id, w)
			continue
		}
		if front.Key > fixed.MaxPath {
			return nil, 0, fixed.ErrOverflow
		}
		if w.proves && s.Space.Err() == nil {
			s.Best.Prove(front.Key)
		}
		isGoal := n.h == 0 && g.walker.IsGoal(g.vertices.Vertex(id))
		switch {
		case isGoal && !w.passesGoals:
			return g.labelsTo(id), n.g, nil
		case w.isOver != nil && w.isOver():
			return nil, front.Key, nil
		case isGoal:
			continue
		}
		if err := g.expand(ctx, front, w); err != nil {
			return nil, 0, err
		}
	}
	return nil, w.ceiling, nil
}

// checkpoint lets the other engines and the heuristic have their turns.
func (g *graph) checkpoint(ctx context.Context, w *walk) error {
	s := g.search
	if s.Counters.Work >= g.nextCheckpoint {
		g.nextCheckpoint = s.Counters.Work + checkpointWork
		if err := cmp.Or(ctx.Err(), s.Space.Err()); err != nil {
			return err
		}
		if err := s.yield(); err != nil {
			return err
		}
		if err := s.estimates.tend(ctx, w.proves); err != nil {
			return err
		}
	}
	g.readUniform()
	return nil
}

func (g *graph) push(id uint32, w *walk) {
	if n := &g.nodes.Items[id]; n.g+n.h < w.ceiling {
		g.open.push(entry{Key: w.key(n.g, n.h), Tie: n.h, Value: place{id: id}})
		g.search.Counters.Queued++
	}
}

// expand relaxes the arcs that may soon be in front, and queues the vertex again for the others.
func (g *graph) expand(ctx context.Context, front entry, w *walk) error {
	counters, id := &g.search.Counters, front.Value.id
	arcs, err := g.arcsOf(ctx, id)
	if err != nil {
		return err
	}
	reached := g.nodes.Items[id].g
	if !front.Value.resumed {
		g.expanded = append(g.expanded, visit{reached, id, uint32(len(g.expanded))})
		counters.Expanded++
	}
	counters.Work += workPerExpansion + engine.Work(len(arcs))*workPerSkippedArc
	soon := front.Tie + front.Key/soonDivisor
	later := fixed.Infinite
	for i := range arcs {
		if bound := fixed.Cost(arcs[i].bound); bound > soon {
			later = min(later, bound)
		} else {
			counters.Work += workPerArc
			g.relax(id, &arcs[i], w)
		}
	}
	if later < unreachable && reached+later < w.ceiling {
		g.open.push(entry{Key: w.key(reached, later), Tie: later, Value: place{id: id, resumed: true}})
	}
	compared, err := g.vertices.Compared()
	counters.Dominated += compared.Dominated
	counters.Work += compared.Work
	return err
}

// unreachable is below the bound of an infinite arc, and above that of any other.
const unreachable = fixed.Infinite / 4 * 3

func (g *graph) relax(from uint32, a *arc, w *walk) {
	child, weight := &g.nodes.Items[a.to], g.weight(a.label)
	a.raise(weight + child.h)
	reached := g.nodes.Items[from].g + weight
	if reached+child.h >= w.ceiling {
		return
	}
	if w.meet != nil {
		w.meet(from, a.label, reached+child.h)
	}
	isNew := child.walk != g.walks
	if !isNew && (w.hasty || reached >= child.g) {
		return
	}
	if w.surcharge != nil {
		reached = fixed.Add(reached, w.surcharge(g.vertex, a.label))
	}
	if reached+child.h < w.ceiling && (isNew || reached < child.g) {
		child.g, child.walk = reached, g.walks
		child.parent, child.label = from, a.label
		if !g.vertices.Compares() || g.vertices.Offer(a.to, reached, registry.Link{}) {
			g.push(a.to, w)
		}
	}
}

// labelsTo serves the vertices that the latest walk has reached.
func (g *graph) labelsTo(id uint32) []int32 {
	labels := []int32{}
	for ; id != startID; id = g.nodes.Items[id].parent {
		labels = append(labels, g.nodes.Items[id].label)
	}
	slices.Reverse(labels)
	return labels
}
