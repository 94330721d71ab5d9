package shorten

import (
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/memory/heap"
	"github.com/plandem-go/plandem/internal/memory/registry"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/worker"
)

// neighbourhood is the states near a plan, numbered breadth first from it, and
// the edges of those that were expanded: state i has links[starts[i]:starts[i+1]].
type neighbourhood struct {
	*worker.Worker
	states *registry.Registry
	starts []uint32
	links  []link
}

type link struct {
	to           uint32
	action, cost int32
}

// MaxNeighbours is the largest size that fits in a worker's memory.
func MaxNeighbours(w *worker.Worker) int { return w.MaxBytes / (8*len(w.Start) + 56) }

// SearchNear returns the cheapest plan that stays within about size edges of
// the given one. This is Nakhost and Müller's plan neighbourhood graph search.
func SearchNear(w *worker.Worker, steps []int32, size int) []int32 {
	n := neighbourhood{Worker: w, states: registry.New(len(w.Start)), starts: []uint32{0}}
	defer n.states.Release()
	for vertex := range slices.Chunk(w.Trajectory(steps), len(w.Start)) {
		_, _, err := n.states.Intern(vertex)
		w.Check(err)
	}
	n.surround(size)
	if found := n.cheapest(); found != nil {
		return found
	}
	return steps
}

// surround expands the plan's states, and others until size more edges are known.
func (n *neighbourhood) surround(size int) {
	var hashes, ids []uint32
	for id, onPlan := 0, n.states.Len(); id < n.states.Len() && size > 0 && len(n.links) < 2*MaxNeighbours(n.Worker); id++ {
		edges := n.Expand(n.states.Vertex(uint32(id)))
		hashes = registry.Hashes(hashes[:0], edges.Targets, len(n.Start))
		ids = slices.Grow(ids[:0], len(hashes))[:len(hashes)]
		n.Check(n.states.InternAll(edges.Targets, hashes, ids))
		for edge, action := range edges.Labels {
			if cost := n.Cost(n.states.Vertex(uint32(id)), action); cost < fixed.Infinite {
				n.links = append(n.links, link{ids[edge], action, int32(cost)})
			}
		}
		n.starts = append(n.starts, uint32(len(n.links)))
		if id >= onPlan {
			size -= len(ids)
		}
		n.Spend(int64((35 + 4*len(n.Start)) * len(ids)))
	}
}

// cheapest is Dijkstra's algorithm.
func (n *neighbourhood) cheapest() []int32 {
	arrivals := make([]worker.Arrival, n.states.Len())
	costs := slices.Repeat([]fixed.Cost{fixed.Infinite}, len(arrivals))
	costs[0] = 0
	for open := (heap.Heap[fixed.Cost, uint32, struct{}]{{}}); len(open) > 0; {
		next := open.Pop()
		if next.Key > costs[next.Tie] {
			continue
		}
		if n.IsGoal(n.states.Vertex(next.Tie)) {
			return worker.Trace(arrivals, next.Tie)
		}
		links := n.linksOf(next.Tie)
		for _, link := range links {
			cost := next.Key + fixed.Cost(link.cost)
			if cost >= costs[link.to] {
				continue
			}
			costs[link.to], arrivals[link.to] = cost, worker.Arrival{Parent: next.Tie, Action: link.action}
			if len(n.linksOf(link.to)) > 0 || n.IsGoal(n.states.Vertex(link.to)) {
				open.Push(heap.Entry[fixed.Cost, uint32, struct{}]{Key: cost, Tie: link.to})
			}
		}
		n.Spend(int64(100 + 15*len(links)))
	}
	return nil
}

func (n *neighbourhood) linksOf(id uint32) []link {
	if int(id)+1 >= len(n.starts) {
		return nil
	}
	return n.links[n.starts[id]:n.starts[id+1]]
}
