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
		Steps: []Step{}, Checks: []StepCheck{}, Schedule: placesOf(schedule.Times), Makespan: fixed.ToFloat(schedule.Makespan),
		Cost: decimal(schedule.Cost), Lower: cost, Upper: cost, Checked: true,
		Forgone: schedule.Forgone, Penalty: fixed.ToFloat(schedule.Penalty),
	}
	if schedule.Metric != nil {
		plan.Metric = decimal(schedule.Metric)
	}
	for _, step := range schedule.Steps {
		cost := fixed.ToFloat(step.Cost)
		plan.Steps = append(plan.Steps, Step{schedule.Machine.Spell(step.Step), cost, cost})
		plan.Checks = append(plan.Checks, StepCheck{Checked: true})
	}
	return plan
}

func placesOf(steps []replay.TimedStep) []StepTime {
	places := make([]StepTime, len(steps))
	for i, step := range steps {
		places[i] = StepTime{Start: fixed.ToFloat(step.Start), Instant: step.Duration == nil}
		if step.Duration != nil {
			places[i].Duration = fixed.ToFloat(step.Duration)
		}
	}
	return places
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
