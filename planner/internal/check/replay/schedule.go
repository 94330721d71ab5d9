package replay

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/pddl/ast"
)

// Timing says how closely a schedule is judged. Only Slack may be nil.
type Timing struct {
	// Epsilon is the least time between two events that interfere.
	Epsilon *big.Rat
	// Tolerance is how far a duration may miss its constraints, since plans round them.
	Tolerance *big.Rat
	// Slack is how far rounding may leave two events short of Epsilon.
	Slack *big.Rat
}

// TimedStep is a step of a task with time.
type TimedStep struct {
	Step
	Start *big.Rat
	// Duration is nil for an instantaneous action. Where a durative one has none,
	// it gets the one that its action fixes.
	Duration *big.Rat
	// Values, by names such as "(travel a b)", stand for the task's wherever RunSchedule has the step read them.
	Values map[string]*big.Rat
}

// Schedule is the run of a valid timed plan.
type Schedule struct {
	// Trace has a step's state before its start, and the cost of its start and end
	// together. Its Cost includes that of the time, and is the makespan where the task has no metric.
	Trace
	// Times has an entry for each of the Steps, which are in the order of their starts.
	Times []TimedStep
	// Makespan is when the last step ends.
	Makespan *big.Rat
	// Penalty is the part of Cost that is for the Forgone preferences.
	Penalty *big.Rat
	// End is the state once all is over.
	End State
}

// ScheduleFailure says why a schedule is invalid.
type ScheduleFailure struct {
	// Step counts in the order of the starts, from 0. It is -1 if the goal is not met.
	Step   int
	Reason string
}

func (f *ScheduleFailure) Error() string { return f.Reason }

// event is an instantaneous step, the start or the end of a durative one, or a timed change.
type event struct {
	time *big.Rat
	snap *ast.Action
	// step is -1 for a timed change.
	step  int
	isEnd bool
}

// timeline is the state of one call of RunSchedule.
type timeline struct {
	*Schedule
	Timing
	m   *Machine
	ctx context.Context
	// pending has the events that are still to come, by time. An end joins it at its start.
	pending []event
	// states has the initial state and the one after each happening so far.
	states []State
	// startedIn has the index in states of each step's state before its start.
	startedIn []int
	running   []int
	recent    map[access][]event
}

// RunSchedule replays the steps of a task with time, in any order. The goal must
// hold once all steps and all timed changes are over. The error is a
// *ScheduleFailure or that of the context.
func (m *Machine) RunSchedule(ctx context.Context, steps []TimedStep, timing Timing) (*Schedule, error) {
	initial, err := m.Initial(ctx)
	if err != nil {
		return nil, err
	}
	schedule := &Schedule{
		Trace:    Trace{Machine: m, Steps: make([]Transition, len(steps)), Cost: new(big.Rat).Set(m.task.InitialCost)},
		Times:    slices.SortedStableFunc(slices.Values(steps), func(a, b TimedStep) int { return a.Start.Cmp(b.Start) }),
		Makespan: new(big.Rat),
	}
	t := &timeline{
		Schedule: schedule, Timing: timing, m: m, ctx: ctx,
		states: []State{initial}, startedIn: make([]int, len(steps)), recent: map[access][]event{},
	}
	if err := cmp.Or(t.run(), ctx.Err()); err != nil {
		return nil, cmp.Or(ctx.Err(), err)
	}
	return schedule, nil
}

// listStarts fills pending with all but the ends.
func (t *timeline) listStarts() {
	task := t.m.task
	for i := range task.Timed {
		t.pending = append(t.pending, event{time: task.Timed[i].Time, snap: &task.Timed[i].Action, step: -1})
	}
	for i, step := range t.Times {
		t.pending = append(t.pending, event{time: step.Start, snap: &task.Actions[step.Action], step: i})
	}
	slices.SortStableFunc(t.pending, func(a, b event) int { return a.time.Cmp(b.time) })
}

func (t *timeline) run() error {
	task := t.m.task
	t.listStarts()
	for len(t.pending) > 0 {
		if err := cmp.Or(t.ctx.Err(), t.advance()); err != nil {
			return err
		}
	}
	if err := t.m.CheckGoal(t.ctx, t.state()); err != nil {
		return &ScheduleFailure{-1, err.Error()}
	}
	t.End = t.state()
	t.Metric = t.m.metricAfter(t.ctx, t.state(), t.Makespan)
	if task.Metric == nil {
		t.Cost.Set(t.Makespan)
	} else {
		t.Cost.Add(t.Cost, new(big.Rat).Mul(task.Metric.TimeWeight, t.Makespan))
	}
	unpenalized := new(big.Rat).Set(t.Cost)
	t.forgo(t.ctx, t.state())
	t.Penalty = unpenalized.Sub(t.Cost, unpenalized)
	return nil
}

func (t *timeline) state() State { return t.states[len(t.states)-1] }

// advance carries out the next happening: all the events of one time.
func (t *timeline) advance() error {
	now := t.pending[0].time
	var happening []event
	for len(t.pending) > 0 && t.pending[0].time.Cmp(now) == 0 {
		next := t.pending[0]
		t.pending = t.pending[1:]
		happening = append(happening, next)
		if err := t.note(next); err != nil {
			return err
		}
	}
	state, err := t.happen(happening)
	if err != nil {
		return err
	}
	t.states = append(t.states, state)
	for _, step := range t.running {
		action := &t.m.task.Actions[t.Times[step].Action]
		e := t.evaluator(event{snap: action, step: step}, state)
		if !e.holds(t.m.compiled(action).invariant) {
			return t.failure(step, fmt.Sprintf("cannot go on at %s: over all, %s%s",
				ast.FormatNumber(now), e.explain(action.Durative.Invariant), t.blame(happening, e, action.Durative.Invariant)))
		}
	}
	return nil
}

// note keeps track of the steps that are under way.
func (t *timeline) note(ev event) error {
	if ev.step < 0 {
		return nil
	}
	t.Makespan = ev.time
	if ev.isEnd {
		t.running = slices.DeleteFunc(t.running, func(step int) bool { return step == ev.step })
		return nil
	}
	step := &t.Times[ev.step]
	t.Steps[ev.step] = Transition{Step: step.Step, Before: t.state(), Cost: new(big.Rat)}
	t.startedIn[ev.step] = len(t.states) - 1
	if err := t.m.checkTypes(ev.snap, step.Args); err != nil {
		return t.refuse(ev, err)
	}
	if step.Start.Sign() < 0 {
		return t.refuse(ev, &Failure{"time starts at 0"})
	}
	if ev.snap.Durative == nil {
		step.Duration = nil
		return nil
	}
	if err := t.settleDuration(ev, step); err != nil {
		return t.refuse(ev, err)
	}
	t.awaitEnd(ev)
	return nil
}

func (t *timeline) awaitEnd(start event) {
	step := t.Times[start.step]
	end := event{time: new(big.Rat).Add(step.Start, step.Duration), snap: &start.snap.Durative.End, step: start.step, isEnd: true}
	place, _ := slices.BinarySearchFunc(t.pending, end, func(a, b event) int { return a.time.Cmp(b.time) })
	t.pending = slices.Insert(t.pending, place, end)
	t.running = append(t.running, start.step)
}

func (t *timeline) settleDuration(start event, step *TimedStep) error {
	for _, constraint := range start.snap.Durative.Constraints {
		if step.Duration == nil && constraint.Relation == ast.Exactly && !constraint.AtEnd {
			e := t.evaluator(start, t.state())
			if step.Duration = constraint.Value.Evaluate(e.value); step.Duration == nil {
				return &Failure{"it has no duration: " + e.whyUndefined(constraint.Value)}
			}
		}
	}
	switch {
	case step.Duration == nil:
		return &Failure{"its action leaves the duration open, so the plan must give one, as in [5]"}
	case step.Duration.Sign() < 0:
		return &Failure{"its duration is negative"}
	}
	return nil
}

// evaluator reads a state with the arguments, the duration and the past of an event's step.
func (t *timeline) evaluator(ev event, state State) *evaluator {
	e := t.m.evaluator(t.ctx, state, ev.snap.Slots)
	if ev.step >= 0 {
		copy(e.binding, t.Times[ev.step].Args)
		e.supplied = t.Times[ev.step].Values
		e.duration, e.past = t.Times[ev.step].Duration, t.states[t.startedIn[ev.step]:]
	}
	return e
}

func (t *timeline) failure(step int, predicate string) error {
	return &ScheduleFailure{step, t.nameStep(step) + ", " + predicate}
}

func (t *timeline) nameStep(step int) string {
	return fmt.Sprintf("step %d, %s", step+1, t.m.Spell(t.Times[step].Step))
}

// refuse words a *Failure of an event.
func (t *timeline) refuse(ev event, err error) error {
	failure, ok := errors.AsType[*Failure](err)
	if !ok {
		return err
	}
	if ev.step < 0 {
		return &ScheduleFailure{-1, t.name(ev) + " fails: " + failure.Reason}
	}
	verb := "be applied"
	if ev.isEnd {
		verb = "end"
	} else if ev.snap.Durative != nil {
		verb = "start"
	}
	return t.failure(ev.step, "cannot "+verb+" at "+ast.FormatNumber(ev.time)+": "+failure.Reason)
}

func (t *timeline) name(ev event) string {
	switch {
	case ev.step < 0:
		return "the timed change in :init"
	case ev.isEnd:
		return "the end of " + t.nameStep(ev.step) + ","
	case ev.snap.Durative != nil:
		return "the start of " + t.nameStep(ev.step) + ","
	}
	return t.nameStep(ev.step) + ","
}
