package replan

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/pddl/ast"
	"github.com/plandem-go/plandem/planner/internal/check/replay"
)

// Leg is the steps that were carried out in a task with time. They may overlap, so
// each new one is run together with those before it. A Leg never changes.
type Leg struct {
	origin *ast.Task
	timing replay.Timing
	steps  []replay.TimedStep
	// Supply, unless nil, gives steps their Values, and each its Duration. Its error says why they cannot be taken.
	Supply func(ctx context.Context, origin *ast.Task, steps []Step) ([]Step, error)
	// isVague tells that a step has read a value of which only bounds are known.
	isVague bool
	// hasStatedTimes tells that the steps may lie as no plan's could: a little off their durations, or over themselves.
	hasStatedTimes bool
	// Task is what is left. Its time starts when the last step has ended, after Elapsed.
	Task    *ast.Task
	Elapsed *big.Rat
	// Cost is that of the steps, their time and the least gap after them. It is nil
	// where a plan of Task need not continue the leg to a plan of its origin.
	Cost *big.Rat
}

// NewLeg starts at the time 0 of a task.
func NewLeg(task *ast.Task, timing replay.Timing) *Leg {
	return &Leg{origin: task, timing: timing, Task: task, Elapsed: new(big.Rat), Cost: new(big.Rat)}
}

// With adds steps. Stated has them as the user gave them, and placed with a plan's
// times too. Where those do not fit, a step starts once all before it have ended.
func (l *Leg) With(ctx context.Context, stated, placed []Step) (*Leg, error) {
	l = new(*l)
	l.hasStatedTimes = l.hasStatedTimes || slices.ContainsFunc(stated, func(s Step) bool { return s.Start != nil || s.Duration != nil })
	if len(placed) > 1 && !slices.ContainsFunc(placed, func(s Step) bool { return s.Start == nil }) {
		if next, err := l.try(ctx, placed...); err == nil { // some apply only together
			return next, nil
		}
	}
	for i := range stated {
		next, err := l.withOne(ctx, stated[i], placed[i])
		if err != nil {
			return nil, err
		}
		l = next
	}
	return l, nil
}

func (l *Leg) withOne(ctx context.Context, stated, placed Step) (next *Leg, err error) {
	starts := []*big.Rat{placed.Start}
	if stated.Start == nil {
		afterAll := new(big.Rat)
		if len(l.steps) > 0 {
			afterAll.Add(l.Elapsed, l.timing.Epsilon)
		}
		starts = append(starts, afterAll)
	}
	for _, start := range starts {
		if start == nil {
			continue
		}
		// The action's own duration comes first, since the plan's may be outdated.
		for _, duration := range []*big.Rat{stated.Duration, placed.Duration} {
			if next, err = l.try(ctx, Step{Name: stated.Name, Start: start, Duration: duration}); err == nil {
				return next, nil
			}
			if l.Supply != nil && !errors.As(err, new(*replay.ScheduleFailure)) {
				return nil, err
			}
		}
	}
	if failure, ok := errors.AsType[*replay.ScheduleFailure](err); ok {
		return nil, fmt.Errorf("the step %s cannot have been carried out: %s", stated.Name, failure.Reason)
	}
	return nil, err
}

// try learns from a first run when the steps end, and so which timed changes are over.
func (l *Leg) try(ctx context.Context, added ...Step) (*Leg, error) {
	if l.Supply != nil {
		return l.tryEstimated(ctx, added)
	}
	steps := slices.Clone(l.steps)
	for _, step := range added {
		read, err := replay.ReadStep(ctx, l.origin, step.Name)
		if err != nil {
			return nil, err
		}
		steps = append(steps, replay.TimedStep{Step: read.Step, Start: step.Start, Duration: step.Duration})
	}
	schedule, err := replay.New(WithoutGoal(l.origin)).RunSchedule(ctx, steps, l.timing)
	if err != nil {
		return nil, err
	}
	return l.until(ctx, schedule.Times, schedule.Makespan)
}

// tryEstimated is try where values are estimated. Each counts as in Advance.
func (l *Leg) tryEstimated(ctx context.Context, added []Step) (*Leg, error) {
	var earlier []Step
	for _, step := range l.steps {
		name := ast.Printer{Task: l.origin}.Apply(l.origin.Actions[step.Action].Name, step.Args)
		earlier = append(earlier, Step{Name: name, Start: step.Start, Duration: step.Duration})
	}
	given := slices.Concat(earlier, added)
	slices.SortStableFunc(given, func(a, b Step) int { return a.Start.Cmp(b.Start) })
	known, err := l.Supply(ctx, l.origin, given)
	if err != nil {
		return nil, err
	}
	l = new(*l)
	steps := make([]replay.TimedStep, len(given))
	for i, step := range given {
		if steps[i], err = replay.ReadStep(ctx, l.origin, step.Name); err != nil {
			return nil, err
		}
		steps[i].Start, steps[i].Duration = step.Start, cmp.Or(step.Duration, known[i].Duration)
		for _, bounds := range known[i].Values {
			l.isVague = l.isVague || bounds.Lower != bounds.Upper
		}
	}
	// The durations are within the bounds, whichever end of those is taken.
	l.timing.Tolerance = fixed.Decimal(math.MaxFloat32)
	var next *Leg
	for _, atUpper := range []bool{true, false} {
		for i := range steps {
			steps[i].Values = endsOf(known[i].Values, atUpper)
		}
		if next, err = l.until(ctx, steps, replay.MakespanOf(steps)); err == nil {
			break
		}
	}
	return next, err
}

// Wait returns the task in which some time has passed and nothing was done.
func Wait(ctx context.Context, task *ast.Task, timing replay.Timing, time *big.Rat) (*ast.Task, error) {
	leg, err := NewLeg(task, timing).until(ctx, nil, time)
	if err != nil {
		return nil, err
	}
	return leg.Task, nil
}

func (l *Leg) until(ctx context.Context, steps []replay.TimedStep, end *big.Rat) (*Leg, error) {
	past := WithoutGoal(l.origin)
	past.Timed = nil
	var later []ast.TimedChange
	for _, change := range l.origin.Timed {
		if change.Time.Cmp(end) <= 0 {
			past.Timed = append(past.Timed, change)
			continue
		}
		change.Time = new(big.Rat).Sub(change.Time, end)
		change.Name = "at " + ast.FormatNumber(change.Time)
		later = append(later, change)
	}
	schedule, err := replay.New(past).RunSchedule(ctx, steps, l.timing)
	if err != nil {
		return nil, err
	}
	next := &Leg{origin: l.origin, timing: l.timing, steps: steps, Supply: l.Supply, isVague: l.isVague, hasStatedTimes: l.hasStatedTimes, Elapsed: end}
	next.Task = schedule.Machine.Restate(l.origin, schedule.End)
	next.Task.Timed = later
	if !next.Task.HasTime() { // a change of nothing keeps its plans schedules
		nothing := ast.Action{Name: "at 0", Precondition: &ast.Condition{}, Pos: l.origin.Goal.Pos}
		next.Task.Timed = []ast.TimedChange{{Time: new(big.Rat), Action: nothing}}
	}
	// A new plan may start with no gap after the leg, and so be in time where no earlier plan was.
	if len(later) == 0 && !l.hasStatedTimes && !l.isVague {
		next.Cost = l.costOf(schedule)
	}
	return next, nil
}

func (l *Leg) costOf(schedule *replay.Schedule) *big.Rat {
	metric := l.origin.Metric
	if metric == nil {
		return new(big.Rat).Add(schedule.Makespan, l.timing.Epsilon)
	}
	if metric.TimeWeight.Sign() < 0 {
		return nil
	}
	cost := new(big.Rat).Mul(metric.TimeWeight, l.timing.Epsilon)
	cost.Add(cost, schedule.Cost)
	return cost.Sub(cost, l.origin.InitialCost)
}

// Shifted returns a plan whose time starts later. No step starts before 0.
func Shifted(plan []Step, by *big.Rat) []Step {
	shifted := slices.Clone(plan)
	for i := range shifted {
		if step := &shifted[i]; step.Start != nil {
			step.Start = new(big.Rat).Sub(step.Start, by)
			if step.Start.Sign() < 0 {
				step.Start.SetInt64(0)
			}
		}
	}
	return shifted
}

// AwaitsChanges reports whether a task has a timed change that does anything.
func AwaitsChanges(task *ast.Task) bool {
	return slices.ContainsFunc(task.Timed, func(c ast.TimedChange) bool { return len(c.Effects) > 0 || len(c.Updates) > 0 })
}
