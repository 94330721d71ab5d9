package tiebreak

import (
	"cmp"
	"context"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/memory/registry"
	"github.com/plandem-go/plandem/planner/internal/shared/engine"
	"github.com/plandem-go/plandem/statespace"
)

// explore is A* that goes on to the ceiling, and keeps every arc that comes
// within the slack of its target's g. It returns the least weight of a plan.
func (t *tieBreak) explore(ctx context.Context, ceiling, slack fixed.Cost) (lightest fixed.Cost, err error) {
	t.vertices.Release()
	*t.vertices = *registry.New(len(t.Unpruned().Start()))
	// Rounding may hide that a state is reached more cheaply than one that dominates it, but not by the slack.
	t.vertices.Compare(t.order, slack)
	t.h, t.arcs, t.goals, lightest = nil, nil, nil, ceiling
	walker, vertex := t.Unpruned().NewWalker(), t.Unpruned().Start()
	if _, err := t.reach(vertex, 0, ceiling); err != nil {
		return 0, err
	}
	var edges statespace.Edges
	for len(t.open) > 0 {
		front := t.open.Pop()
		id, g := front.Value, front.Key-front.Tie
		compared, err := t.vertices.Compared()
		t.work += compared.Work
		if err := cmp.Or(err, ctx.Err(), t.pause(false)); err != nil {
			return 0, err
		} else if t.vertices.Cost(id) != g || t.vertices.IsDominated(id) {
			continue
		}
		if copy(vertex, t.vertices.Vertex(id)); walker.IsGoal(vertex) {
			t.goals, lightest = append(t.goals, id), min(lightest, g)
			continue
		}
		edges.Labels, edges.Targets = edges.Labels[:0], edges.Targets[:0]
		walker.Successors(vertex, &edges)
		t.work += workPerEdge * engine.Work(1+len(edges.Labels))
		for i, label := range edges.Labels {
			weight := t.weight(vertex, label)
			if g+weight >= ceiling {
				continue
			}
			child, err := t.reach(edges.Targets[i*len(vertex):][:len(vertex)], g+weight, ceiling)
			if err != nil {
				return 0, err
			}
			if g+weight+t.h[child] < ceiling && g+weight < t.vertices.Cost(child)+slack {
				t.arcs = append(t.arcs, arc{id, child, label, weight})
			}
		}
	}
	t.arcs = slices.DeleteFunc(t.arcs, func(a arc) bool { return t.vertices.Cost(a.from)+a.weight >= t.vertices.Cost(a.to)+slack })
	return lightest, nil
}

func (t *tieBreak) reach(vertex []uint64, g, ceiling fixed.Cost) (uint32, error) {
	id, isNew, err := t.vertices.Intern(vertex)
	if err != nil {
		return 0, err
	}
	if isNew {
		var h, work fixed.Cost
		if t.evaluator != nil {
			h, work = t.evaluator.Estimate(vertex)
		}
		t.h, t.work = append(t.h, h), t.work+work
	}
	if g < t.vertices.Cost(id) && g+t.h[id] < ceiling && t.vertices.Offer(id, g, registry.Link{}) {
		t.open.Push(entry{Key: g + t.h[id], Tie: t.h[id], Value: id})
	}
	return id, nil
}
