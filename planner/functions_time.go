package planner

import (
	"context"
	"math/big"

	"github.com/plandem-go/plandem/planner/internal/check/replay"
	"github.com/plandem-go/plandem/planner/internal/functions"
)

// searchRoundInTime is searchRound for a task with time.
func (r *run) searchRoundInTime(ctx context.Context, round functions.Round) error {
	var start []replay.TimedStep
	if last := len(round.Starts) - 1; last >= 0 {
		start = round.Task.Start(round.Starts[last])
	}
	return r.searchInTime(ctx, start)
}

// sightInTime is sight for a task with time.
func (r *run) sightInTime(round functions.Round) functions.Sight {
	best := r.solver.Best
	sight := functions.Sight{SetUp: r.groundingWork, Work: r.solver.Work(), Plans: r.schedules, Reason: best.Reason}
	sight.IsProven = best.IsUnsolvable()
	if !round.Task.BoundsNothing {
		sight.Bound, sight.IsProven = best.Bound(), sight.IsProven || best.IsOptimal()
	}
	schedule := best.Plan()
	if schedule == nil {
		return sight
	}
	sight.Plan = func() []replay.TimedStep { return round.Task.Schedule(schedule.Times) }
	switch {
	case !best.NoClaim:
		sight.Score = schedule.Cost
	case best.Maximize && schedule.Metric != nil:
		sight.Score = new(big.Rat).Neg(schedule.Metric)
	default:
		sight.Score = schedule.Metric
	}
	return sight
}

// refuseSteps returns the error for a written plan that fails for all values.
func refuseSteps(written *replay.Written, broken *functions.Plan) error {
	if broken.Misfit != nil {
		return written.RefuseSchedule(broken.Misfit)
	}
	return written.Refuse(len(broken.Steps), broken.Failure.Reason)
}
