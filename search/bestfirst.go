package search

import (
	"context"
	"errors"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
)

// strategy is what tells the best-first searches apart: when they estimate edges.
type strategy interface {
	// pop takes some vertices with the least key from the queue, after any work
	// that must come first. It returns nil when none are left.
	pop(ctx context.Context) (*batch, error)
	// reach notes that a key is in front.
	reach(bound fixed.Cost) error
	push(vertex uint32, g fixed.Cost)
	expand(ctx context.Context, b *batch) error
}

// bestFirst is the loop of every algorithm: A* with reopening. It returns the
// first batch of goals, or nil. A goal may come with the error of reaching it.
func (s *Search) bestFirst(ctx context.Context, strategy strategy) (goals *batch, err error) {
	for {
		b, err := strategy.pop(ctx)
		if b == nil {
			return nil, err
		}
		if s.dropStale(b); len(b.parents) == 0 {
			continue
		}
		if err := strategy.reach(b.key.Bound); isGoalKey(b.key) {
			return b, err
		} else if err != nil {
			return nil, err
		}
		if err := s.requeueOutdated(ctx, b, strategy); err != nil {
			return nil, err
		}
		if err := strategy.expand(ctx, b); err != nil {
			return nil, err
		}
		if err := s.countComparisons(); err != nil {
			return nil, err
		}
	}
}

// firstPath returns the path to the first goal, or nil, and the g that it was
// found by. The path may weigh more by now: an answer about an action reaches
// all its edges, also those that were relaxed before it came.
func (s *Search) firstPath(ctx context.Context, strategy strategy) (path ledger.Path, g fixed.Cost, err error) {
	goals, err := s.bestFirst(ctx, strategy)
	if goals == nil || err != nil && !errors.Is(err, errEnough) {
		return nil, 0, err
	}
	path, err = s.trace(goals.parents[0])
	return path, goals.g, err
}

// dropStale keeps the parents whose entries under the batch's key are still
// current, and that no other vertex dominates.
func (s *Search) dropStale(b *batch) {
	b.g = gOf(b.key)
	s.vertices.Prefetch(b.parents)
	kept := 0
	for _, parent := range b.parents {
		b.parents[kept] = parent
		if s.vertices.Cost(parent) == b.g {
			kept++
		}
	}
	b.parents = b.parents[:kept]
	if s.vertices.Compares() {
		b.parents = slices.DeleteFunc(b.parents, s.vertices.IsDominated)
	}
}

// requeueOutdated takes out the parents whose heuristic value has risen since
// they were queued.
func (s *Search) requeueOutdated(ctx context.Context, b *batch, strategy strategy) error {
	if s.h.source == nil {
		return nil
	}
	if err := s.evaluate(ctx, b.parents); err != nil {
		return err
	}
	b.parents = slices.DeleteFunc(b.parents, func(parent uint32) bool {
		outdated := b.g+s.h.of(parent) > b.key.Bound
		if outdated {
			strategy.push(parent, b.g)
		}
		return outdated
	})
	return nil
}
