package learning

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/internal/memory/arena"
	"github.com/plandem-go/plandem/internal/memory/prefetch"
	"github.com/plandem-go/plandem/internal/memory/registry"
	"github.com/plandem-go/plandem/planner/internal/shared/engine"
	"github.com/plandem-go/plandem/statespace"
)

// graph is the part of the state space that any round has generated. Weights
// only rise, so a vertex's h stays a lower bound on its distance for good.
type graph struct {
	search *Search
	start  []uint64
	walker statespace.Walker

	vertices *registry.Registry
	nodes    arena.Array[node]
	arcs     arena.Array[arc]

	// round tells current values of g from those of earlier rounds.
	round uint32
	open  queue
	// expanded lists the last round's vertices.
	expanded []visit
	// answered is the ledger's count when the uniform bounds were read.
	answered       int64
	nextCheckpoint engine.Work

	vertex   []uint64
	edges    statespace.Edges
	hashes   []uint32
	children []uint32
	weights  []fixed.Cost
	bare     []ledger.Edge
}

type visit struct {
	g         fixed.Cost
	id, order uint32
}

type node struct {
	g, h fixed.Cost
	// parent and label are the last edge of the path that has g.
	parent uint32
	label  int32
	// firstArc is 0 until the arcs are stored, and then their place plus one.
	firstArc, arcCount uint32
	round              uint32
	// version is that of the heuristic that has last seen the vertex, or 0.
	version uint32
}

type arc struct {
	to    uint32
	label int32
	// bound is at most the arc's weight plus its target's h. It saves most looks at either.
	bound float32
}

// raise sets the bound, a little low since a float32 is coarse.
func (a *arc) raise(bound fixed.Cost) { a.bound = float32(bound) * (1 - 1.0/(1<<22)) }

// The weights of engine.Work.
const (
	workPerNewEdge    = 100
	workPerArc        = 50
	workPerSkippedArc = 1
	workPerExpansion  = 400
	checkpointWork    = 200_000
)

func newGraph(search *Search, space statespace.Graph) *graph {
	g := &graph{search: search, start: space.Start(), walker: space.NewWalker(), answered: -1}
	g.vertices = registry.New(len(g.start))
	return g
}

func (g *graph) release() {
	g.vertices.Release()
	g.nodes.Release()
	g.arcs.Release()
}

// walk describes one round.
type walk struct {
	// Only paths that weigh less than ceiling are looked for.
	ceiling fixed.Cost
	// proves is set where the weights are the known bounds. Otherwise surcharge adds to them.
	proves    bool
	surcharge func(vertex []uint64, label int32) fixed.Cost
	// hasty takes any path below the ceiling, and dives for it.
	hasty bool
	// until, if not 0, gives the round up at that work.
	until engine.Work
	// sweepsTo, if not 0, makes the round pass by all goals, until the graph has so many arcs.
	sweepsTo int
}

// key orders the queue.
func (w *walk) key(g, h fixed.Cost) fixed.Cost {
	const hasteDivisor = 48
	if w.hasty {
		return g + h + h/hasteDivisor
	}
	return g + h
}

// checkpoint lets the other engines and the heuristic have their turns.
func (g *graph) checkpoint(ctx context.Context) error {
	s := g.search
	if s.Counters.Work >= g.nextCheckpoint {
		g.nextCheckpoint = s.Counters.Work + checkpointWork
		if err := cmp.Or(ctx.Err(), s.Space.Err(), s.pause(false)); err != nil {
			return err
		}
		if err := s.estimates.tend(ctx); err != nil {
			return err
		}
	}
	if answered := s.Costs.Settled(); answered != g.answered {
		g.answered = answered
		s.readUniform()
	}
	return nil
}

// arcsOf generates a vertex's arcs if this is the first time.
func (g *graph) arcsOf(ctx context.Context, id uint32) ([]arc, error) {
	g.vertex = append(g.vertex[:0], g.vertices.Vertex(id)...)
	if g.nodes.Items[id].firstArc == 0 {
		if err := g.generate(ctx, id); err != nil {
			return nil, err
		}
	}
	n := &g.nodes.Items[id]
	return g.arcs.Items[n.firstArc-1:][:n.arcCount], nil
}

func (g *graph) generate(ctx context.Context, id uint32) error {
	s, width := g.search, len(g.start)
	g.edges.Labels, g.edges.Targets = g.edges.Labels[:0], g.edges.Targets[:0]
	g.walker.Successors(g.vertex, &g.edges)
	s.Counters.Generated += int64(len(g.edges.Labels))
	s.Counters.Work += engine.Work(len(g.edges.Labels)) * workPerNewEdge
	if err := g.boundBareEdges(ctx); err != nil {
		return err
	}
	count := 0
	for i, label := range g.edges.Labels {
		if weight := g.weight(label); weight < fixed.Infinite {
			g.edges.Labels[count], g.weights = label, append(g.weights[:count], weight)
			copy(g.edges.Targets[count*width:], g.edges.Targets[i*width:][:width])
			count++
		}
	}
	targets, first := g.edges.Targets[:count*width], len(g.arcs.Items)
	g.hashes, g.children = registry.Hashes(g.hashes[:0], targets, width), slices.Grow(g.children[:0], count)[:count]
	if int64(first+count) >= math.MaxUint32 {
		return arena.ErrOutOfMemory
	}
	if err := cmp.Or(g.vertices.InternAll(targets, g.hashes, g.children), g.nodes.Extend(g.vertices.Len()), g.arcs.Extend(first+count)); err != nil {
		return err
	}
	prefetch.Items(g.nodes.Items, 1, g.children)
	for i, child := range g.children {
		if g.nodes.Items[child].version == 0 {
			g.evaluate(child)
		}
		a := &g.arcs.Items[first+i]
		a.to, a.label = child, g.edges.Labels[i]
		a.raise(g.weights[i] + g.nodes.Items[child].h)
	}
	g.nodes.Items[id].firstArc, g.nodes.Items[id].arcCount = uint32(first+1), uint32(count)
	s.Counters.States = max(s.Counters.States, int64(g.vertices.Len()))
	return nil
}

// boundBareEdges asks level 1 of edges that have no bound at all, unless it is
// the dear one: among edges that seem free, any path would do.
func (g *graph) boundBareEdges(ctx context.Context) error {
	s := g.search
	if s.LastLevel() < 2 || s.maxLevel < 1 || s.mayBeDone {
		return nil
	}
	g.bare = g.bare[:0]
	for _, label := range g.edges.Labels {
		if s.uniform[label] > 0 {
			continue
		}
		if known := s.reader.Known(g.vertex, label); known.Next == 1 && known.Lower == 0 {
			g.bare = append(g.bare, s.Costs.EdgeAt(g.vertex, label))
		}
	}
	if len(g.bare) == 0 {
		return nil
	}
	if err := s.Asker.Refine(ctx, g.bare, ledger.Next); err != nil {
		return err
	}
	return s.pause(true)
}

// weight is the known lower bound of an edge of the vertex whose arcs were last read.
func (g *graph) weight(label int32) fixed.Cost {
	if bound := g.search.uniform[label]; bound >= 0 {
		return bound
	}
	return g.search.reader.Known(g.vertex, label).Lower
}
