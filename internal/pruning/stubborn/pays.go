package stubborn

import (
	"math/rand/v2"

	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/statespace"
)

const (
	probeStates                = 400
	probeDepth                 = 25
	probeWork   heuristic.Work = 3_000_000
	// minPrunedPercent: below it, the states behind the pruned edges are
	// usually reached along other edges anyway.
	minPrunedPercent = 15
)

// Pays guesses, from a few milliseconds of seeded random walks, whether a
// search that spends edgeWork on an edge is faster with pruning than without.
func (g *Graph) Pays(edgeWork heuristic.Work) bool {
	all, kept, work := g.probe()
	if all == 0 || 100*(all-kept) < minPrunedPercent*all {
		return false
	}
	// Pruned edges also spare whole states. The share of states that remain
	// is taken to be the cube of the share of edges that do.
	share := float64(kept) / float64(all)
	return share*share*share*float64(work+kept*edgeWork) < float64(all*edgeWork)
}

// probe counts the edges before and after pruning, and the work of pruning.
func (g *Graph) probe() (all, kept int64, work heuristic.Work) {
	random := rand.New(rand.NewPCG(1, 1))
	w := g.newWalker()
	var edges statespace.Edges
	vertex := g.Start()
	for step := 1; step <= probeStates && w.work < probeWork; step++ {
		edges.Labels, edges.Targets = edges.Labels[:0], edges.Targets[:0]
		w.inner.Successors(vertex, &edges)
		all += int64(len(edges.Labels))
		edges.Labels, edges.Targets = edges.Labels[:0], edges.Targets[:0]
		w.Successors(vertex, &edges)
		kept += int64(len(edges.Labels))
		if len(edges.Labels) == 0 || step%probeDepth == 0 {
			vertex = g.Start()
		} else {
			copy(vertex, edges.Targets[random.IntN(len(edges.Labels))*len(vertex):])
		}
	}
	return all, kept, w.work
}
