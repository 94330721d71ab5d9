package learning

import (
	"cmp"
	"context"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/planner/internal/shared/engine"
)

// visit is an expansion of the latest walk.
type visit struct {
	g         fixed.Cost
	id, order uint32
}

// learn raises the h of the expanded vertices, so that the next walk visits
// only those that lie on a path which may then be the best.
func (g *graph) learn(ctx context.Context, w *walk, least fixed.Cost) error {
	if w.proves { // no path through a vertex weighs less than the best
		for _, v := range g.expanded {
			n := &g.nodes.Items[v.id]
			n.h = max(n.h, min(least-v.g, fixed.MaxPath))
		}
	}
	// Good paths lead to a greater g, so one backward pass carries the frontier's values to the start.
	slices.SortFunc(g.expanded, func(a, b visit) int { return cmp.Or(cmp.Compare(b.g, a.g), cmp.Compare(b.order, a.order)) })
	if err := g.backUp(ctx); err != nil || !w.passesGoals {
		return err
	}
	return g.backUp(ctx) // for the arcs that lead to a slightly lesser g
}

func (g *graph) backUp(ctx context.Context) error {
	for i, v := range g.expanded {
		if i%backUpsPerLook == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		arcs, err := g.arcsOf(ctx, v.id)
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
	work := workPerExpansion + engine.Work(len(arcs))*workPerSkippedArc
	least := fixed.Infinite
	for i := 0; i < len(arcs) && least > floor; i++ {
		if a := &arcs[i]; fixed.Cost(a.bound) < least {
			bound := g.weight(a.label) + g.nodes.Items[a.to].h
			a.raise(bound)
			least = min(least, bound)
			work += workPerArc
		}
	}
	g.search.Counters.Work += work
	if least >= fixed.Infinite {
		return least
	}
	return min(least, fixed.MaxPath)
}
