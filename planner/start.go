package planner

import (
	"context"

	"github.com/plandem-go/plandem/planner/internal/check/replay"
)

// readStartPlan returns the steps of Options.StartPlan, or nil without one.
func (r *report) readStartPlan(ctx context.Context) ([]string, error) {
	if r.StartPlan == nil {
		return nil, nil
	}
	steps, skipped, err := replay.ReadSteps(ctx, r.source.lifted, *r.StartPlan)
	for _, warning := range skipped {
		r.OnWarning(warning)
	}
	return append([]string{}, steps...), err
}

// offerStart hands the steps to the finder, once. It leaves out those that no plan can use.
func (s *strategy) offerStart(ctx context.Context, steps *[]string) error {
	if *steps == nil {
		return nil
	}
	actions := s.Space.Labels(*steps)
	*steps = nil
	return s.finder.Start(ctx, actions)
}
