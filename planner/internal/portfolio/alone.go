package portfolio

import (
	"cmp"
	"context"
	"errors"
	"runtime/debug"

	"github.com/plandem-go/plandem/internal/memory/limits"
	"github.com/plandem-go/plandem/planner/internal/satisficing/finder"
	"github.com/plandem-go/plandem/planner/internal/shared/engine"
)

// plansComeFirst tells that the run is worth going on with when no proof has room.
func (s *strategy) plansComeFirst() bool {
	return (s.FirstPlan || s.Anytime) && !s.IsBudgeted && allows(s.now, planFinders)
}

// findAlone has the finder go on after the proof has ended for some cause: for want
// of memory, or with a shortest plan where a metric may still be improved.
func (s *strategy) findAlone(ctx context.Context, cause error) error {
	isOutOfRoom := errors.Is(cause, limits.ErrMemory) && ctx.Err() == nil && s.plansComeFirst()
	mayImprove := s.Metric != nil && s.Best.Plan() != nil
	if !isOutOfRoom && (cause != nil || !mayImprove) {
		return cause
	}
	s.schedule.Close()
	s.forgetSearches()
	debug.FreeOSMemory()
	s.finder = finder.New(s.Problem, s.Board)
	for s.Metric != nil || !s.Best.IsSettled() {
		s.portfolio.observer.OnLook()
		spent, done, err := engine.TakeTurn(ctx, s.finder, longestTurn)
		s.finderPace.spent += spent
		if done || err != nil {
			return cmp.Or(err, cause)
		}
	}
	return nil
}
