package plaingraph

import (
	"context"
	"slices"

	"github.com/plandem-go/plandem/internal/control"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/memory/arena"
	"github.com/plandem-go/plandem/internal/memory/heap"
)

// DistancesName is what a result's techniques call Distances.
const DistancesName = "distances to the target"

const (
	workPerLookUp = 10
	// nodesPerLook is how many are settled between two looks at the context.
	nodesPerLook = 1 << 14
)

// Distances is a control.Heuristic: each node's distance to the target by the
// lower bounds, or the user's estimate where that is more. Bounds only rise, so it
// stays admissible, and a search keeps to the corridor of paths that may be best.
type Distances struct{ byNode []fixed.Cost }

// Distances searches back from the target.
func (g *Graph) Distances(ctx context.Context, floor func(label int32) fixed.Cost, scale fixed.Scale) (*Distances, error) {
	first, incoming := g.reversed(floor)
	distances := slices.Repeat([]fixed.Cost{fixed.Infinite}, len(g.list.Nodes))
	distances[g.target] = 0
	open := heap.Heap[fixed.Cost, int32, struct{}]{{Tie: g.target}}
	for settled := 0; len(open) > 0; settled++ {
		if settled%nodesPerLook == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		front := open.Pop()
		node := front.Tie
		if front.Key > distances[node] {
			continue
		}
		for _, edge := range incoming[first[node]:first[node+1]] {
			distance := min(front.Key+edge.floor, fixed.MaxPath)
			if edge.floor < fixed.Infinite && distance < distances[edge.tail] {
				distances[edge.tail] = distance
				open.Push(heap.Entry[fixed.Cost, int32, struct{}]{Key: distance, Tie: edge.tail})
			}
		}
	}
	for node, estimate := range g.estimates {
		// One that is too large to hold says nothing.
		if units, _, err := scale.FromFloat(estimate); err == nil {
			distances[node] = max(distances[node], units)
		}
	}
	return &Distances{distances}, nil
}

type incomingEdge struct {
	floor fixed.Cost
	tail  int32
}

// reversed groups the edges by the node that they reach.
func (g *Graph) reversed(floor func(label int32) fixed.Cost) (first []int32, incoming []incomingEdge) {
	first = make([]int32, len(g.first))
	for _, head := range g.heads {
		first[head+1]++
	}
	accumulate(first)
	next := slices.Clone(first)
	incoming = arena.Slice[incomingEdge](len(g.heads))
	for tail := range int32(len(g.list.Nodes)) {
		for label := g.first[tail]; label < g.first[tail+1]; label++ {
			head := g.heads[label]
			incoming[next[head]] = incomingEdge{floor(label), tail}
			next[head]++
		}
	}
	return first, incoming
}

// Version implements control.Heuristic.
func (*Distances) Version() int { return 1 }

// NewEvaluator implements control.Heuristic.
func (d *Distances) NewEvaluator() control.Evaluator { return d }

// Estimate implements control.Evaluator.
func (d *Distances) Estimate(vertex []uint64) (fixed.Cost, heuristic.Work) {
	return d.byNode[vertex[0]], workPerLookUp
}
