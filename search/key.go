package search

import (
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/search/internal/queue"
)

// A queue key's Bound is g + h. Its Tie puts goals first, then lower h, and at
// equal h a vertex before a waiting edge: it is goalTie, 2h or 2h+1. The key
// thus tells the g that its entry was queued with, and an entry is stale when
// its vertex has another.
const goalTie = -2

func (s *Search) keyOf(vertex uint32, g fixed.Cost) queue.Key {
	h := s.h.of(vertex)
	if h == 0 && s.walkers[0].IsGoal(s.vertices.Vertex(vertex)) {
		return queue.Key{Bound: g, Tie: goalTie}
	}
	return queue.Key{Bound: g + h, Tie: 2 * h}
}

func (s *Search) edgeKey(child uint32, g fixed.Cost) queue.Key {
	h := s.h.of(child)
	return queue.Key{Bound: g + h, Tie: 2*h + 1}
}

func isGoalKey(key queue.Key) bool { return key.Tie == goalTie }

func isEdgeKey(key queue.Key) bool { return key.Tie%2 == 1 }

func gOf(key queue.Key) fixed.Cost { return key.Bound - max(key.Tie, 0)/2 }
