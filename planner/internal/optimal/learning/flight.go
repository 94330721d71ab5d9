package learning

import (
	"context"

	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/planner/internal/shared/engine"
)

// flight is the calls under way. The search goes on meanwhile on the bounds that
// it had, and no other engine runs. It lands by work done and not by the clock,
// so that a run does not depend on when the answers come.
type flight struct {
	land  func() error
	dueAt engine.Work
	// answered and settled are the ledger's counts without these calls.
	answered, settled int64
}

// launch sends questions of the last level. Where waits have room, the caller
// has chosen them so that none is likely to cover another.
func (s *Search) launch(ctx context.Context, edges []ledger.Edge) {
	f := &flight{answered: s.Costs.Answered(), settled: s.Costs.Settled()}
	f.dueAt = s.Counters.Work + s.setUp + s.Latency.Wait(s.maxLevel, min(len(edges), s.Latency.Width))
	f.land = s.Asker.Launch(ctx, edges, s.Latency.Room(s.maxLevel) > 1)
	s.flight = f
}

// land waits for the calls that are under way, if any.
func (s *Search) land() error {
	if s.flight == nil {
		return nil
	}
	f := s.flight
	s.flight = nil
	err := f.land()
	s.Latency.Observe()
	return err
}

// yield lets the other engines have their turns, unless calls are still under way.
func (s *Search) yield() error {
	if s.flight != nil && s.Counters.Work+s.setUp < s.flight.dueAt {
		return nil
	}
	if err := s.land(); err != nil {
		return err
	}
	return s.pause(false)
}

// answered changes whenever more is known.
func (s *Search) answered() int64 {
	if s.flight != nil {
		return s.flight.answered
	}
	return s.Costs.Answered()
}

// settled also changes when an earlier answer is applied to another edge.
func (s *Search) settled() int64 {
	if s.flight != nil {
		return s.flight.settled
	}
	return s.Costs.Settled()
}
