package learning

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/memory/arena"
	"github.com/plandem-go/plandem/internal/memory/prefetch"
	"github.com/plandem-go/plandem/internal/memory/registry"
	"github.com/plandem-go/plandem/planner/internal/shared/engine"
	"github.com/plandem-go/plandem/statespace"
)

// graph is the part of the state space that any walk has generated. Weights
// only rise, so a vertex's h stays a lower bound on its distance for good.
type graph struct {
	search *Search
	start  []uint64
	walker statespace.Walker

	vertices *registry.Registry
	nodes    arena.Array[node]
	arcs     arena.Array[arc]
	// uniform has the bound of each label whose edges are all alike, and else
	// varying. It was read when the ledger had settled so many questions.
	uniform []fixed.Cost
	settled int64

	// walks counts them, to tell current values of g from earlier ones.
	walks          uint32
	open           queue
	expanded       []visit
	nextCheckpoint engine.Work

	// vertex is the one whose arcs were last read. The rest is room for generating them.
	vertex   []uint64
	edges    statespace.Edges
	hashes   []uint32
	children []uint32
	weights  []fixed.Cost
}

const varying fixed.Cost = -1

type node struct {
	g, h fixed.Cost
	// parent and label are the last edge of the path that has g, in that walk.
	parent uint32
	label  int32
	walk   uint32
	// firstArc is 0 until the arcs are stored, and then their place plus one.
	firstArc, arcCount uint32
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

func newGraph(search *Search, space statespace.Graph) *graph {
	start := space.Start()
	return &graph{
		search: search, start: start, walker: space.NewWalker(), vertices: registry.New(len(start)),
		uniform: make([]fixed.Cost, search.Costs.Labels()), settled: -1,
	}
}

func (g *graph) release() {
	g.vertices.Release()
	g.nodes.Release()
	g.arcs.Release()
}

// readUniform renews the bounds that need no look at the vertex, if answers have come.
func (g *graph) readUniform() {
	s := g.search
	settled := s.settled()
	if settled == g.settled {
		return
	}
	g.settled = settled
	for label := range int32(len(g.uniform)) {
		g.uniform[label] = varying
		if s.Costs.IsUniform(label) {
			g.uniform[label] = s.Costs.Floor(label)
		}
	}
	s.Counters.Work += workPerUniformLabel * engine.Work(len(g.uniform))
}

// weight is the known lower bound of an edge of the current vertex.
func (g *graph) weight(label int32) fixed.Cost {
	if bound := g.uniform[label]; bound != varying {
		return bound
	}
	return g.search.reader.Known(g.vertex, label).Lower
}

// evaluate raises a vertex's h by the present heuristic, if that has not seen it.
func (g *graph) evaluate(id uint32) {
	n, estimates := &g.nodes.Items[id], g.search.estimates
	if n.version != estimates.version {
		n.h = max(n.h, estimates.of(g.vertices.Vertex(id)))
		n.version = estimates.version
	}
}

// arcsOf makes a vertex the current one, and generates its arcs if this is the first time.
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
	s := g.search
	g.edges.Labels, g.edges.Targets = g.edges.Labels[:0], g.edges.Targets[:0]
	g.walker.Successors(g.vertex, &g.edges)
	s.Counters.Generated += int64(len(g.edges.Labels))
	s.Counters.Work += engine.Work(len(g.edges.Labels)) * workPerNewEdge
	if err := s.askCheapEdges(ctx, g.vertex, g.edges.Labels); err != nil {
		return err
	}
	g.readUniform()
	g.dropInfeasible()
	if err := g.internChildren(); err != nil {
		return err
	}
	first, count := len(g.arcs.Items), len(g.children)
	if int64(first+count) >= math.MaxUint32 {
		return arena.ErrOutOfMemory
	}
	if err := g.arcs.Extend(first + count); err != nil {
		return err
	}
	for i, child := range g.children {
		if g.nodes.Items[child].version == 0 {
			g.evaluate(child)
		}
		a := &g.arcs.Items[first+i]
		a.to, a.label = child, g.edges.Labels[i]
		a.raise(g.weights[i] + g.nodes.Items[child].h)
	}
	n := &g.nodes.Items[id]
	n.firstArc, n.arcCount = uint32(first+1), uint32(count)
	return nil
}

// dropInfeasible keeps the generated edges that may exist, and notes their weights.
func (g *graph) dropInfeasible() {
	width, kept := len(g.start), 0
	g.weights = g.weights[:0]
	for i, label := range g.edges.Labels {
		weight := g.weight(label)
		if weight >= fixed.Infinite {
			continue
		}
		g.weights = append(g.weights, weight)
		g.edges.Labels[kept] = label
		copy(g.edges.Targets[kept*width:], g.edges.Targets[i*width:][:width])
		kept++
	}
	g.edges.Labels, g.edges.Targets = g.edges.Labels[:kept], g.edges.Targets[:kept*width]
}

// internChildren numbers the targets of the generated edges.
func (g *graph) internChildren() error {
	count := len(g.edges.Labels)
	g.hashes = registry.Hashes(g.hashes[:0], g.edges.Targets, len(g.start))
	g.children = slices.Grow(g.children[:0], count)[:count]
	if err := cmp.Or(g.vertices.InternAll(g.edges.Targets, g.hashes, g.children), g.nodes.Extend(g.vertices.Len())); err != nil {
		return err
	}
	prefetch.Items(g.nodes.Items, 1, g.children)
	counters := &g.search.Counters
	counters.States = max(counters.States, int64(g.vertices.Len()))
	return nil
}
