package planner

import (
	"context"

	"github.com/plandem-go/plandem/planner/internal/check/replay"
)

// readStartPlan returns the steps of Options.StartPlan, or nil without one.
func (r *run) readStartPlan(ctx context.Context) ([]string, error) {
	if r.StartPlan == nil {
		return nil, nil
	}
	steps, skipped, err := replay.ReadSteps(ctx, r.source.lifted, *r.StartPlan)
	for _, warning := range skipped {
		r.OnWarning(warning)
	}
	return append([]string{}, steps...), err
}
