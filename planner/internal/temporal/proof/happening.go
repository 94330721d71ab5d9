package proof

import (
	"cmp"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/planner/internal/temporal/model"
)

// event is a start, an end, a timed event or, if its Part is Whole, an instantaneous action.
type event struct {
	model.Move
	// It happens within a window, and endBy is when a start's action must be over.
	model.Window
	endBy model.Time
}

// running is an action under way.
type running struct {
	action   int32
	duration model.Duration
	endBy    model.Time
}

// point is all that a sequence of events has led to, but for the state.
type point struct {
	// running is sorted by action.
	running []running
	passed  int32
	// cost is in ticks.
	cost fixed.Rational
	network
}

func (p *point) copyFrom(other *point) {
	p.running = append(p.running[:0], other.running...)
	p.passed, p.cost = other.passed, other.cost
	p.network.copyFrom(&other.network)
}

func (p *point) findRunning(action int32) (int, bool) {
	return slices.BinarySearchFunc(p.running, action, func(r running, action int32) int { return cmp.Compare(r.action, action) })
}

const tooLate = "a time is too large to hold exactly; a larger unit of time would help"

// outcome is what came of trying some events.
type outcome uint8

const (
	impossible outcome = iota
	// blocked events break an invariant, which others at the same time might mend.
	blocked
	happened
)

// stepper applies events to a point and to the machine's state.
type stepper struct {
	*analysis
	machine *model.Machine
	// accesses and durations are by event of the happening in hand.
	accesses  []model.Access
	durations []model.Duration
	// broken lists the actions whose invariants blocked it.
	broken []int32
	time   row
	// doubt says why plans that have it may have been missed, or is "".
	doubt string
	// record, if set, hears of each event's time. No label is dropped then.
	record func(p *point, e event, time row)
	work   heuristic.Work
}

func (s *stepper) eventOf(move model.Move) *model.Event {
	switch move.Part {
	case model.Timed:
		return &s.Timed[move.Index].Event
	case model.End:
		return &s.Actions[move.Index].End
	}
	return &s.Actions[move.Index].Start
}

// happen applies events that all have the same time. Unless they have happened, the point is of no more use.
func (s *stepper) happen(p *point, events []event) outcome {
	for len(s.accesses) < len(events) {
		s.accesses, s.durations = append(s.accesses, model.Access{}), append(s.durations, model.Duration{})
	}
	for i, e := range events {
		access := &s.accesses[i]
		access.Clear()
		if !s.apply(p, e, &s.durations[i], access) {
			return impossible
		}
		for k := range i {
			if s.accesses[k].Interferes(access) {
				return impossible
			}
		}
		s.work += heuristic.Work(100 + 5*len(access.Raises))
	}
	if s.findBroken(p, events) {
		return blocked
	}
	if !s.place(p, events) {
		return impossible
	}
	return happened
}

// bind uses the number before rounding, so that a rounding cannot rule a plan out.
func (s *stepper) bind(action int32, duration model.Duration) {
	if a := &s.Actions[action]; !a.ReadsDuration && !a.CountsDuration {
		return
	}
	s.machine.Lasting = duration.Exact
	if duration.Exact.Sign() == 0 {
		s.machine.Lasting = s.Number(duration.Least)
	}
}

func (s *stepper) apply(p *point, e event, duration *model.Duration, access *model.Access) bool {
	source := s.eventOf(e.Move)
	switch e.Part {
	case model.Start:
		*duration = s.Actions[e.Index].Duration
	case model.End:
		at, _ := p.findRunning(e.Index)
		*duration = p.running[at].duration
	default:
		*duration = model.Duration{}
	}
	if !s.machine.Restrict(duration, source) {
		return false
	}
	if duration.Least > model.Horizon {
		s.doubt = tooLate
		return false
	}
	if e.Part == model.Start {
		s.doubt = cmp.Or(s.doubt, s.doubtOf(e.Index, *duration))
		if s.Actions[e.Index].ReadsDuration {
			duration.Most = duration.Least
		}
	}
	if e.Part != model.Timed {
		s.bind(e.Index, *duration)
	}
	cost, applies := s.machine.Apply(source, access)
	if s.Unbounded == "" && cost.Sign() != 0 {
		p.cost = p.cost.Add(s.Ticks(cost))
	}
	return applies
}

// doubtOf says why the search cannot follow all the ways in which an action may go on from its start, or returns "".
func (a *analysis) doubtOf(index int32, duration model.Duration) string {
	action := &a.Actions[index]
	switch {
	case action.ReadsDuration && !duration.IsFixed():
		return "a duration that is free is read by effects or conditions"
	case action.RateVaries && !duration.IsFixed():
		return "a duration that is free is counted at a rate that varies"
	case duration.Most > 0 && duration.Most < a.Separation:
		return "a duration is less than the separation"
	case duration.Least == 0 && a.mayNeedNoInvariant[index]:
		return "an action with a condition over all may take no time"
	}
	return ""
}

func has(events []event, part model.Part, index int32) bool {
	return slices.ContainsFunc(events, func(e event) bool { return e.Part == part && e.Index == index })
}

// findBroken checks the invariants after a happening, and orders it against those that go on.
func (s *stepper) findBroken(p *point, events []event) bool {
	s.broken = s.broken[:0]
	check := func(action int32, duration model.Duration) {
		s.bind(action, duration)
		if !s.machine.Holds(&s.Actions[action].Invariant) {
			s.broken = append(s.broken, action)
		}
	}
	for _, r := range p.running {
		if !has(events, model.End, r.action) {
			check(r.action, r.duration)
			for i := range events {
				s.During(r.action, &s.accesses[i])
			}
		}
	}
	for i, e := range events {
		switch e.Part {
		case model.Start:
			check(e.Index, s.durations[i])
			s.Begin(e.Index, &s.accesses[i])
		case model.End:
			s.Release(e.Index, &s.accesses[i])
		}
	}
	return len(s.broken) > 0
}

// place adds a happening to the network, and reports that it still has a solution.
func (s *stepper) place(p *point, events []event) bool {
	for i, e := range events {
		if e.Part == model.Start {
			at, _ := p.findRunning(e.Index)
			p.running = slices.Insert(p.running, at, running{e.Index, s.durations[i], e.endBy})
			p.addColumn(1 + at)
		}
	}
	time, deadline := s.earliestTime(p, events)
	for i, e := range events {
		if e.Part != model.End {
			continue
		}
		at, _ := p.findRunning(e.Index)
		s.chargeOverrun(p, e.Index, s.durations[i], time[1+at])
		if !p.push(1+at, time, s.durations[i].Most) {
			return false
		}
	}
	if deadline < model.Never {
		p.raise(overdue, time, -deadline)
	}
	if e := events[0]; len(events) == 1 && e.Part == model.Timed {
		time = s.constant(p, s.Timed[e.Index].Late)
	}
	for i, e := range events {
		s.publish(p, e, &s.accesses[i], time)
	}
	if p.find(latest) == nil {
		p.raise(latest, time, 0)
	}
	for _, e := range events {
		if at, _ := p.findRunning(e.Index); e.Part == model.End {
			p.running = slices.Delete(p.running, at, at+1)
			p.remove(startSlot(e.Index))
			p.dropColumn(1 + at)
		}
	}
	s.work += heuristic.Work(100 + 4*len(p.rows))
	return p.earliest(overdue) <= 0
}

// chargeOverrun adds what an action costs beyond its least duration, given a length that the events inside it force.
// No schedule of them is cheaper, though none may be as cheap.
func (s *stepper) chargeOverrun(p *point, action int32, duration model.Duration, length model.Time) {
	if rate := s.Actions[action].Rate; s.Unbounded == "" && rate.Sign() > 0 && length > duration.Least {
		p.cost = p.cost.Add(rate.Mul(fixed.Whole(length - duration.Least)))
	}
}

func (s *stepper) constant(p *point, time model.Time) row {
	s.time = append(s.time[:0], time)
	for range p.running {
		s.time = append(s.time, none)
	}
	return s.time
}

func (s *stepper) earliestTime(p *point, events []event) (time row, deadline model.Time) {
	time, deadline = s.constant(p, p.floor), model.Never
	for i, e := range events {
		for _, slot := range s.accesses[i].Waits {
			time.raise(p.find(slot), 0)
		}
		time[0] = max(time[0], e.From)
		deadline = min(deadline, e.To)
		switch at, _ := p.findRunning(e.Index); e.Part {
		case model.Start:
			time[1+at] = 0
			if e.endBy < model.Never {
				deadline = min(deadline, e.endBy-s.durations[i].Least)
			}
		case model.End:
			time.raise(p.find(startSlot(e.Index)), s.durations[i].Least)
			deadline = min(deadline, p.running[at].endBy)
		}
	}
	return time, deadline
}

// publish has later events wait for one.
func (s *stepper) publish(p *point, e event, access *model.Access, time row) {
	for _, r := range access.Raises {
		if s.isAwaited[r.Slot] {
			p.raise(r.Slot, time, r.Gap)
			s.work += 30
		}
	}
	switch e.Part {
	case model.Start:
		p.raise(startSlot(e.Index), time, 0)
	case model.Timed:
		p.passed++
	default:
		p.raise(makespan, time, 0)
	}
	if s.record != nil {
		s.record(p, e, time)
	}
}

// inWindows visits an event once for each choice among its windows that is not past.
func (s *stepper) inWindows(move model.Move, floor model.Time, visit func(event)) {
	e := event{Move: move, Window: model.Window{To: model.Never}, endBy: model.Never}
	if move.Part == model.Timed {
		e.From, e.To = s.Timed[move.Index].Early, s.Timed[move.Index].Early
		visit(e)
		return
	}
	choose(e, s.Actions[move.Index].Windows, floor, visit)
}

func choose(e event, rest []model.Windows, floor model.Time, visit func(event)) {
	switch {
	case max(e.From, floor) > min(e.To, e.endBy):
	case len(rest) == 0:
		visit(e)
	case (rest[0].Moment == model.AtEnd) != (e.Part == model.End):
		choose(e, rest[1:], floor, visit)
	default:
		for _, window := range rest[0].Open {
			chosen := e
			chosen.From = max(e.From, window.From)
			if rest[0].Moment == model.OverAll {
				chosen.endBy = min(e.endBy, window.To)
			} else {
				chosen.To = min(e.To, window.To)
			}
			choose(chosen, rest[1:], floor, visit)
		}
	}
}
