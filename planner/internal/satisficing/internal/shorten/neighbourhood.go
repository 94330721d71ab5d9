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
// States with one key are one, or no two paths would ever meet beside a clock.
type neighbourhood struct {
	*worker.Worker
	keys *registry.Registry
	// vertices has a whole state for each key, if the task has resources.
	vertices []uint64
	starts   []uint32
	links    []link

	scratch     []uint64
	hashes, ids []uint32
}

type link struct {
	to           uint32
	action, cost int32
}

// MaxNeighbours is the largest size that fits in a worker's memory.
func MaxNeighbours(w *worker.Worker) int {
	return w.MaxBytes / (8*len(w.Start)*(1+min(len(w.Resources()), 1)) + 56)
}

// SearchNear returns the cheapest plan that it finds within about size edges of
// the given one. This is Nakhost and Müller's plan neighbourhood graph search.
func SearchNear(w *worker.Worker, steps []int32, size int) []int32 {
	n := neighbourhood{Worker: w, keys: registry.New(len(w.Start)), starts: []uint32{0}}
	defer n.keys.Release()
	n.intern(w.Trajectory(steps))
	n.surround(size)
	if found := n.cheapest(); found != nil {
		return found
	}
	return steps
}

func (n *neighbourhood) vertex(id uint32) []uint64 {
	if n.vertices == nil {
		return n.keys.Vertex(id)
	}
	return n.vertices[int(id)*len(n.Start):][:len(n.Start)]
}

// intern sets ids to the numbers of some vertices.
func (n *neighbourhood) intern(vertices []uint64) {
	keys, words, hasResources := vertices, len(n.Start), len(n.Resources()) > 0
	if hasResources {
		keys = appendKeys(n.Worker, n.scratch[:0], vertices)
		n.scratch = keys
	}
	n.hashes = registry.Hashes(n.hashes[:0], keys, words)
	n.ids = slices.Grow(n.ids[:0], len(n.hashes))[:len(n.hashes)]
	n.Check(n.keys.InternAll(keys, n.hashes, n.ids))
	for i := 0; hasResources && i < len(n.ids); i++ {
		if int(n.ids[i])*words == len(n.vertices) {
			n.vertices = append(n.vertices, vertices[i*words:][:words]...)
		}
	}
}

// surround expands the plan's states, and others until size more edges are known.
func (n *neighbourhood) surround(size int) {
	onPlan := n.keys.Len()
	for id := 0; id < n.keys.Len() && size > 0 && len(n.links) < 2*MaxNeighbours(n.Worker); id++ {
		edges := n.Expand(n.vertex(uint32(id)))
		n.intern(edges.Targets)
		for edge, action := range edges.Labels {
			if cost := n.Cost(n.vertex(uint32(id)), action); cost < fixed.Infinite {
				n.links = append(n.links, link{n.ids[edge], action, int32(cost)})
			}
		}
		n.starts = append(n.starts, uint32(len(n.links)))
		if id >= onPlan {
			size -= len(n.ids)
		}
		n.Spend(int64((35 + 4*len(n.Start)) * len(n.ids)))
	}
}

// cheapest is Dijkstra's algorithm. A state has the resources that its cheapest path leaves.
func (n *neighbourhood) cheapest() []int32 {
	arrivals := make([]worker.Arrival, n.keys.Len())
	costs := slices.Repeat([]fixed.Cost{fixed.Infinite}, len(arrivals))
	costs[0] = 0
	carriesResources := n.vertices != nil && n.NumbersBind()
	for open := (heap.Heap[fixed.Cost, uint32, struct{}]{{}}); len(open) > 0; {
		next := open.Pop()
		if next.Key > costs[next.Tie] {
			continue
		}
		vertex := n.vertex(next.Tie)
		if from := arrivals[next.Tie]; carriesResources && next.Tie != 0 {
			copy(vertex, n.vertex(from.Parent))
			n.Step(vertex, from.Action)
		}
		if n.IsGoal(vertex) {
			return worker.Trace(arrivals, next.Tie)
		}
		links := n.linksOf(next.Tie)
		for _, link := range links {
			cost := next.Key + fixed.Cost(link.cost)
			if cost >= costs[link.to] || carriesResources && n.Applicable(vertex, link.action) == nil {
				continue
			}
			costs[link.to] = cost
			arrivals[link.to] = worker.Arrival{Parent: next.Tie, Action: link.action}
			if len(n.linksOf(link.to)) > 0 || n.IsGoal(n.vertex(link.to)) {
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
