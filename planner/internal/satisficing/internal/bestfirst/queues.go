package bestfirst

import (
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/heuristic/relax"
	"github.com/plandem-go/plandem/internal/memory/heap"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/novelty"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/worker"
)

// The queues. Only byEstimate must hold every state with successors left.
const (
	preferredByEstimate = iota
	preferredByLandmarks
	byEstimate
	byLandmarks
	byNovelty
	byType
	queueCount
)

// lastResort is above the key of any other state.
const lastResort = 1 << 61

// queue is one order of the states whose successors have not all been tried.
// One entry serves them all, so memory does not grow with the branching factor.
type queue struct {
	heap  heap.Heap[fixed.Cost, uint32, struct{}]
	turns int64
	// actions are those applicable in state expanded-1.
	actions  []int32
	expanded uint32
}

type queues struct {
	all [queueCount]queue
	// types has the states of each estimate and depth, as Xie and others sort them.
	types     [][]uint32
	typeIndex map[[2]int32]int

	leastEstimate fixed.Cost
	leastMissing  int32
}

func (q *queues) isEmpty() bool { return len(q.all[byEstimate].heap) == 0 }

func (s *search) push(which int, key fixed.Cost, id uint32) {
	s.all[which].heap.Push(heap.Entry[fixed.Cost, uint32, struct{}]{Key: key, Tie: id})
	s.Charge(25)
}

// value blends a cost and a number of steps.
func (s *search) value(e relax.Estimate) fixed.Cost {
	if s.Toll == 0 {
		return fixed.Cost(e.Steps)
	}
	return 16*fixed.Cost(e.Cost) + s.Toll*fixed.Cost(e.Steps)
}

func (s *search) key(id uint32, estimate fixed.Cost) fixed.Cost {
	if s.Weight == 0 {
		return estimate
	}
	return 10*(16*s.states.Cost(id)+s.Toll*fixed.Cost(s.nodes[id].depth)) + s.Weight*estimate
}

func (s *search) enqueue(id uint32, width int64) {
	n, root := &s.nodes[id], &s.nodes[0]
	if n.estimate.Cost == heuristic.DeadEnd {
		return
	}
	value := s.value(n.estimate)
	key, landmarkKey := s.key(id, value), fixed.Cost(n.missing)<<36+min(value, 1<<36-1)
	if s.Weight > 0 {
		// A landmark is priced so that both estimates agree on the initial state.
		landmarkKey = s.key(id, s.value(root.estimate)/fixed.Cost(max(root.missing, 1))*fixed.Cost(n.missing))
	}
	// A state whose relaxed plan already reaches the bound is a last resort.
	if s.Toll > 0 && s.states.Cost(id)+fixed.Cost(n.estimate.Cost) >= s.bound {
		s.push(byEstimate, lastResort+key, id)
		return
	}
	s.push(byEstimate, key, id)
	s.push(preferredByEstimate, key, id)
	if s.Config.Landmarks {
		s.push(byLandmarks, landmarkKey, id)
		s.push(preferredByLandmarks, landmarkKey, id)
	} else {
		landmarkKey = key
	}
	if width != novelty.Stale {
		s.push(byNovelty, width<<60|landmarkKey, id)
	}
	if s.Explores {
		s.classify(id)
	}
	if value < s.leastEstimate || n.missing < s.leastMissing {
		s.leastEstimate, s.leastMissing = min(s.leastEstimate, value), min(s.leastMissing, n.missing)
		s.reward()
	}
}

// reward favours the queues that tend to follow up on progress. A weighted
// search is after quality, so it gives no favours.
func (s *search) reward() {
	if s.Weight == 0 {
		s.all[preferredByEstimate].turns -= boost
		s.all[preferredByLandmarks].turns -= boost
		s.all[byNovelty].turns -= boost
	}
}

func (s *search) classify(id uint32) {
	if s.typeIndex == nil {
		s.typeIndex = map[[2]int32]int{}
	}
	key := [2]int32{s.nodes[id].estimate.Steps, s.nodes[id].depth}
	index, known := s.typeIndex[key]
	if !known {
		index, s.types = len(s.types), append(s.types, nil)
		s.typeIndex[key] = index
	}
	s.types[index] = append(s.types[index], id)
	s.Charge(50)
}

// take returns an edge that has not been tried, or else drops a spent entry.
func (s *search) take() (from worker.Arrival, ok bool) {
	turn := byEstimate
	for i := range s.all {
		if (len(s.all[i].heap) > 0 || i == byType && len(s.types) > 0) && s.all[i].turns < s.all[turn].turns {
			turn = i
		}
	}
	q := &s.all[turn]
	s.Charge(20)
	if turn == byType {
		q.turns++
		states := s.types[s.Random.IntN(len(s.types))]
		return s.nextEdge(q, states[s.Random.IntN(len(states))])
	}
	id := q.heap[0].Tie
	n := &s.nodes[id]
	if turn >= byEstimate {
		from, ok = s.nextEdge(q, id)
	} else if n.firstPreferred < n.endPreferred {
		from, ok = worker.Arrival{Parent: id, Action: s.preferred[n.firstPreferred]}, true
		n.firstPreferred++
	}
	if ok {
		q.turns++
	} else {
		q.heap.Pop()
		s.Charge(80)
	}
	return from, ok
}

// allTaken marks a node whose successors have all been tried.
const allTaken = 1<<32 - 1

func (s *search) nextEdge(q *queue, id uint32) (from worker.Arrival, ok bool) {
	n := &s.nodes[id]
	if n.taken == allTaken {
		return from, false
	}
	if q.expanded != id+1 {
		q.actions, q.expanded = append(q.actions[:0], s.Expand(s.states.Vertex(id)).Labels...), id+1
	}
	if int(n.taken) == len(q.actions) {
		n.taken = allTaken
		return from, false
	}
	// The stride is a prime above any total, so each edge comes exactly once.
	const stride = 1<<31 - 1
	edge := (uint64(n.shuffle) + uint64(n.taken)*stride) % uint64(len(q.actions))
	n.taken++
	return worker.Arrival{Parent: id, Action: q.actions[edge]}, true
}
