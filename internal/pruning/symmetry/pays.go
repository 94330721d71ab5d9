package symmetry

import (
	"math"
	"math/bits"
	"slices"

	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/statespace"
)

const probeEdges = 20_000

// Pays guesses, from a few milliseconds of breadth-first search, whether a
// search that spends edgeWork on an edge is faster in the reduced graph.
func (g *Group) Pays(space *statespace.Space, edgeWork heuristic.Work) bool {
	states, orbits, climbWork := g.probe(space)
	// A search meets far more symmetric states than lie near its start: the
	// probe's saving is squared, and a group that may save more gets credit.
	saving := float64(states) / float64(orbits)
	saving = saving * saving * math.Min(1+float64(bits.Len(uint(len(g.moves))))/8, 2)
	return float64(edgeWork+climbWork) < saving*float64(edgeWork)
}

// probe counts the states nearest to the start and their representatives, and
// the work per edge of finding those.
func (g *Group) probe(space *statespace.Space) (states, orbits int, climbWork heuristic.Work) {
	w, reducedWalker := space.NewWalker(), (&reduced{group: g, inner: space}).newWalker()
	c := reducedWalker.climber
	queue := space.Start()
	seen, representatives := map[uint64]bool{hash(queue): true}, map[uint64]bool{}
	var edges statespace.Edges
	var generated int
	var work heuristic.Work
	for ; len(queue) > 0 && generated < probeEdges && c.work < 500*probeEdges; queue = queue[g.words:] {
		vertex := queue[:g.words]
		edges.Labels, edges.Targets = edges.Labels[:0], edges.Targets[:0]
		w.Successors(vertex, &edges)
		generated += len(edges.Labels)
		for target := range slices.Chunk(edges.Targets, g.words) {
			if !seen[hash(target)] {
				seen[hash(target)] = true
				queue = append(queue, target...)
			}
		}
		c.climb(vertex, allMoves)
		states, representatives[hash(vertex)] = states+1, true

		edges.Labels, edges.Targets = edges.Labels[:0], edges.Targets[:0]
		before := c.work
		reducedWalker.Successors(vertex, &edges)
		work += c.work - before
	}
	return states, len(representatives), work / heuristic.Work(max(generated, 1))
}
