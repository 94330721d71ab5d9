package planner

import (
	"cmp"
	"context"
	"math/big"
	"strconv"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/planner/internal/check/replay"
)

// defaultEpsilon is POPF's, which executors are used to.
const defaultEpsilon = 0.001

// epsilon is Options.Epsilon as the decimal that it prints as.
func (o Options) epsilon() *big.Rat {
	exact, _ := new(big.Rat).SetString(strconv.FormatFloat(cmp.Or(o.Epsilon, defaultEpsilon), 'g', -1, 64))
	return exact
}

// givenTiming judges the plans of other planners, which round durations to about epsilon,
// and print a separation of 0.001 as 0.000999 where they round starts too.
func (o Options) givenTiming() replay.Timing {
	return replay.Timing{Epsilon: o.epsilon(), Tolerance: o.epsilon(), Slack: new(big.Rat).Mul(o.epsilon(), big.NewRat(1, 100))}
}

// validateSchedule is Validate for a task with time.
func (v *validation) validateSchedule(ctx context.Context, plan pddl.Source) (*Plan, error) {
	if v.Estimator != nil || v.Hash != nil {
		return nil, &UsageError{"a plan with time is validated by the PDDL alone, so Options.Estimator does not apply"}
	}
	schedule, err := replay.RunTimed(ctx, v.task.lifted, plan, v.givenTiming())
	if err != nil {
		return nil, err
	}
	return planOfSchedule(schedule), nil
}

// planOfSchedule returns a replayed schedule with the PDDL's own costs. Those of
// its steps leave out what the makespan costs.
func planOfSchedule(schedule *replay.Schedule) *Plan {
	cost := fixed.ToFloat(schedule.Cost)
	plan := &Plan{
		Steps: []Step{}, Checks: []StepCheck{}, Schedule: []StepTime{}, Makespan: fixed.ToFloat(schedule.Makespan),
		Cost: decimal(schedule.Cost), Lower: cost, Upper: cost, Checked: true,
		Forgone: schedule.Forgone, Penalty: fixed.ToFloat(schedule.Penalty),
	}
	if schedule.Metric != nil {
		plan.Metric = decimal(schedule.Metric)
	}
	for i, step := range schedule.Steps {
		cost, timed := fixed.ToFloat(step.Cost), schedule.Times[i]
		place := StepTime{Start: fixed.ToFloat(timed.Start), Instant: timed.Duration == nil}
		if !place.Instant {
			place.Duration = fixed.ToFloat(timed.Duration)
		}
		plan.Steps = append(plan.Steps, Step{schedule.Machine.Spell(step.Step), cost, cost})
		plan.Checks = append(plan.Checks, StepCheck{Checked: true})
		plan.Schedule = append(plan.Schedule, place)
	}
	return plan
}

// readStartSchedule is readStartPlan for a task with time. The steps are in the
// order of their starts; their times are nil where the file has none.
func (r *run) readStartSchedule(ctx context.Context) ([]replay.TimedStep, error) {
	if r.StartPlan == nil {
		return nil, nil
	}
	steps, skipped, misfit, err := replay.ReadTimedSteps(ctx, r.source.lifted, *r.StartPlan, r.givenTiming())
	r.warnOfStartPlan(skipped, misfit)
	return steps, err
}
