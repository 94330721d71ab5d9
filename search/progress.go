package search

import (
	"cmp"
	"context"
	"errors"
	"math/rand/v2"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
)

// errEnough ends an algorithm that has proven all that its owner asked for.
var errEnough = errors.New("enough is proven")

// reach notes that no open key is less than bound.
func (s *Search) reach(bound fixed.Cost) error {
	if bound > fixed.MaxPath {
		return fixed.ErrOverflow
	}
	s.bound = max(s.bound, bound)
	if !s.provesLower {
		return nil
	}
	s.controls.Proven, s.controls.Front = max(s.controls.Proven, s.bound), s.bound
	if enough := s.controls.Enough; enough > 0 && s.controls.Proven >= enough {
		return errEnough
	}
	return nil
}

// admits reports whether a key is within a limit, and keeps count of those that are not.
func (s *Search) admits(key, limit fixed.Cost) bool {
	if key <= limit && key < Infinite {
		return true
	}
	if key < Infinite {
		s.controls.Pruned++
		s.leastPruned = min(s.leastPruned, key)
	}
	return false
}

// The weights of heuristic.Work, and how much of it passes between checkpoints.
const (
	workPerEdge      = 25
	workPerExpansion = 40
	workPerQuestion  = 20_000
	checkpointWork   = 100_000
)

func (s *Search) checkpoint(ctx context.Context) error {
	// Time spent asking is no work of the search, but its owner wants to see it pass.
	elapsed := s.controls.Work
	if !s.costs.Instant() {
		elapsed += workPerQuestion * s.calls()
	}
	if elapsed < s.nextCheckpoint {
		return nil
	}
	s.nextCheckpoint = elapsed + checkpointWork
	if err := cmp.Or(s.fault.get(), ctx.Err()); err != nil || s.controls.Checkpoint == nil {
		return err
	}
	return s.controls.Checkpoint()
}

func (s *Search) calls() (total int64) {
	for level, calls := range s.costs.Calls {
		total += calls + s.costs.CacheHits[level]
	}
	return total
}

// sample draws evenly from the vertices that the search has found worth
// expanding. They improve a heuristic more than those in front of the queue,
// which are much alike.
func (s *Search) sample(count int) (vertices [][]uint64) {
	const triesPerVertex = 64
	known := s.vertices.Len()
	random := rand.New(rand.NewPCG(uint64(known), 0))
	for tries := min(count*triesPerVertex, known); tries > 0 && len(vertices) < count; tries-- {
		if id := uint32(random.IntN(known)); s.vertices.Cost(id)+s.h.of(id) <= s.bound {
			vertices = append(vertices, slices.Clone(s.vertices.Vertex(id)))
		}
	}
	return vertices
}
