package replay

import (
	"cmp"
	"context"
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/pddl/ast"
	"github.com/plandem-go/plandem/planner/internal/temporal/model"
)

// Terms say how a schedule is run on bounded values.
type Terms struct {
	Timing
	// Tick is what durations are rounded down to.
	Tick *big.Rat
	// Moves takes only the order of events from the steps' times, and starts each step as early as it safely can.
	Moves bool
	// Supply takes the step that reads the value, counted in the order of the starts, or -1 for none.
	Supply func(step int, value ast.Atom, before *Situation) (span Span, isDefined bool)
	// RestsOn lists what the answers about a value test.
	RestsOn func(value ast.Atom) (atoms, fluents []ast.Atom)
}

// BoundedSchedule is a run that some values allow. Without a Doubt, all do: each
// step starts when it says, and ends once its true duration is over.
type BoundedSchedule struct {
	// Times are in the order of the given starts. Unless they were moved, a duration is at its upper bound, if it has one.
	Times []TimedStep
	// Costs has that of each step's start and end together.
	Costs []Span
	// Ending has a Cost as that of a Schedule.
	Ending
}

// course is the state of one call of Schedule. It carries the events out in the order of
// their given times, and then works out which of them must keep that order.
type course struct {
	timeline
	terms    Terms
	bounded  *Bounded
	changing model.Changing
	belief   Belief
	// beliefs has the first, and the one after each happening so far.
	beliefs []Belief
	steps   []stretch
	order
}

// stretch is a step in a course.
type stretch struct {
	// values keeps what it has read, since all are as in the state before its start.
	values map[int]form
	// start and end index the events.
	start, end int
	cost       Span
	length
}

// Schedule is RunSchedule on bounded values. It may doubt a schedule that is valid for every
// value, but never passes one that is not. The error is a *ScheduleFailure or that of the context.
func (b *Bounded) Schedule(ctx context.Context, steps []TimedStep, terms Terms) (*BoundedSchedule, error) {
	times := slices.SortedStableFunc(slices.Values(steps), func(a, b TimedStep) int { return a.Start.Cmp(b.Start) })
	c := &course{
		timeline: timeline{Schedule: &Schedule{Times: times}, Timing: terms.Timing, m: b.Machine, ctx: ctx, startedIn: make([]int, len(steps))},
		terms:    terms, bounded: b, changing: model.NewChanging(b.task), steps: make([]stretch, len(steps)), order: order{users: map[place][]use{}},
	}
	schedule, err := c.run()
	if err = cmp.Or(ctx.Err(), err); err != nil {
		return nil, err
	}
	return schedule, nil
}

func (c *course) run() (_ *BoundedSchedule, err error) {
	if c.belief, err = c.bounded.Start(c.ctx, c.supplyOutsideSteps); err != nil {
		return nil, err
	}
	c.beliefs = []Belief{c.belief}
	for c.listStarts(); len(c.pending) > 0; {
		if err := cmp.Or(c.ctx.Err(), c.advance()); err != nil {
			return nil, err
		}
	}
	makespan, err := c.place()
	if err != nil {
		return nil, err
	}
	return c.finish(makespan)
}

func (c *course) supplyOutsideSteps(value ast.Atom, before *Situation) (Span, bool) {
	return c.terms.Supply(-1, value, before)
}

// advance carries out the events of one time in turn, which is the same unless they interfere.
func (c *course) advance() error {
	now := c.pending[0].time
	for len(c.pending) > 0 && c.pending[0].time.Cmp(now) == 0 {
		next := c.pending[0]
		c.pending = c.pending[1:]
		if err := c.take(next); err != nil {
			return err
		}
	}
	for _, step := range c.running {
		action := &c.m.task.Actions[c.Times[step].Action]
		_, err := c.try(event{snap: action, step: step}, func(e *evaluator) (State, form, error) {
			if !e.holds(c.m.compiled(action).invariant) {
				return State{}, form{}, e.fail(e.explain(action.Durative.Invariant))
			}
			return e.state, nothing, nil
		})
		if err != nil {
			return c.failure(step, "cannot go on at "+ast.FormatNumber(now)+": over all, "+err.Error())
		}
	}
	c.beliefs = append(c.beliefs, c.belief)
	return nil
}

var nothing = form{constant: new(big.Rat)}

func (c *course) take(ev event) error {
	isStart := ev.step >= 0 && !ev.isEnd
	if isStart {
		if err := c.begin(ev); err != nil {
			return c.refuse(ev, err)
		}
	}
	var touched []use
	var lengths []length
	outcomes, err := c.try(ev, func(e *evaluator) (State, form, error) {
		own, err := c.measure(e, ev)
		if err != nil {
			return State{}, form{}, err
		}
		next, cost, err := e.applyToForms(ev.snap)
		if err != nil {
			return State{}, form{}, err
		}
		touched, lengths = c.touch(touched, e, ev, next), append(lengths, own)
		if c.m.task.Metric == nil {
			cost = nothing
		}
		return next, cost, nil
	})
	if err != nil {
		return c.refuse(ev, err)
	}
	index := c.record(ev, len(c.beliefs), touched)
	if ev.step < 0 {
		return nil
	}
	s := &c.steps[ev.step]
	s.end = index
	s.length = joinLengths(outcomes, lengths)
	s.cost = s.cost.plus(hull(outcomes, func(o outcome) form { return o.paid }))
	if !isStart {
		c.running = slices.DeleteFunc(c.running, func(step int) bool { return step == ev.step })
		return nil
	}
	s.start = index
	if ev.snap.Durative != nil {
		c.Times[ev.step].Duration = c.plannedDuration(ev.step)
		c.awaitEnd(ev)
	}
	return nil
}

func (c *course) begin(start event) error {
	step := &c.Times[start.step]
	c.startedIn[start.step] = len(c.beliefs) - 1
	c.steps[start.step] = stretch{values: map[int]form{}, cost: Point(nothing.constant)}
	if start.snap.Durative == nil {
		step.Duration = nil
	}
	switch {
	case step.Start.Sign() < 0:
		return &Failure{"time starts at 0"}
	case step.Duration != nil && step.Duration.Sign() < 0:
		return &Failure{"its duration is negative"}
	}
	return c.m.checkTypes(start.snap, step.Args)
}

// try moves the belief on by an attempt that has the arguments, the values and the past of an event's step.
func (c *course) try(ev event, attempt func(*evaluator) (State, form, error)) ([]outcome, error) {
	c.belief.steps = len(c.steps)
	if ev.step >= 0 {
		c.belief.steps = ev.step
	}
	outcomes, err := c.bounded.follow(c.ctx, &c.belief, c.supplyOutsideSteps, func(e *evaluator) (State, form, error) {
		e.binding = make([]ast.Term, ev.snap.Slots)
		if ev.step >= 0 {
			c.bind(e, ev)
		}
		return attempt(e)
	})
	if err == nil {
		c.bounded.adopt(&c.belief, outcomes)
	}
	return outcomes, err
}

func (c *course) bind(e *evaluator, ev event) {
	copy(e.binding, c.Times[ev.step].Args)
	e.branch.read = c.steps[ev.step].values
	e.branch.supply = func(value ast.Atom, _ *Situation) (Span, bool) { return c.supplyAtStart(ev.step, value) }
	e.lastFor(c.steps[ev.step].duration)
	if !ev.isEnd || !c.durativeOf(ev.step).Recalls {
		return
	}
	for _, past := range c.beliefs[c.startedIn[ev.step]:] {
		e.past = append(e.past, past.Situations[0].state)
		if len(past.Situations) > 1 {
			c.belief.doubt(past.cause, "an effect at end asks about states that are open")
		}
	}
}

func (c *course) durativeOf(step int) *ast.Durative {
	return c.m.task.Actions[c.Times[step].Action].Durative
}

// supplyAtStart encloses a value in all the states that a step may have started in.
func (c *course) supplyAtStart(step int, value ast.Atom) (all Span, isDefined bool) {
	before, mayBeUndefined := c.beliefs[c.startedIn[step]], false
	for _, situation := range before.Situations {
		switch span, hasValue := c.terms.Supply(step, value, situation); {
		case !hasValue:
			mayBeUndefined = true
		case isDefined:
			all = all.Hull(span)
		default:
			all, isDefined = span, true
		}
	}
	if isDefined && mayBeUndefined {
		c.belief.doubt(before.cause, "a value may be undefined")
	}
	return all, isDefined
}

func (c *course) finish(makespan Span) (*BoundedSchedule, error) {
	task := c.m.task
	c.belief.steps, c.belief.makespan = len(c.steps), formOf(makespan, "")
	ending, err := c.bounded.End(c.ctx, c.belief, c.supplyOutsideSteps)
	if err != nil {
		return nil, &ScheduleFailure{-1, err.Error()}
	}
	if task.Metric != nil {
		makespan = makespan.times(Point(task.Metric.TimeWeight))
	}
	ending.Cost = ending.Cost.plus(makespan).plus(Point(task.InitialCost))
	schedule := &BoundedSchedule{Times: c.Times, Ending: ending}
	for i, s := range c.steps {
		schedule.Costs = append(schedule.Costs, s.cost)
		if !c.terms.Moves && s.isWide() && s.possible.Upper != nil {
			schedule.Times[i].Duration = s.possible.Upper
		}
	}
	return schedule, nil
}
