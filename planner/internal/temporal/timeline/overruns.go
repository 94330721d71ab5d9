package timeline

import (
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/planner/internal/temporal/model"
)

// overrun is how much longer than its least an action has taken when an entry ends it, if the metric counts that.
// Its events were applied with the least.
func (t *Timeline) overrun(e *entry) model.Time {
	if e.Part != model.Whole && e.Part != model.End {
		return 0
	}
	action := &t.Actions[e.Index]
	if !action.CountsDuration || action.Rate.Sign() == 0 && !action.RateVaries && t.Metric == nil {
		return 0
	}
	return e.end - e.start - e.duration.Least
}

func (t *Timeline) chargeOverrun(e *entry) {
	if overrun := t.overrun(e); overrun > 0 {
		t.overruns++
		t.cost = t.cost.Add(t.Actions[e.Index].Rate.Mul(t.Number(overrun)))
	}
}

// closers has, for each entry, the one that ends its action.
func (t *Timeline) closers() []int {
	closers := make([]int, len(t.entries))
	for i := range t.entries {
		closers[i] = i
		if e := &t.entries[i]; e.Part == model.End {
			closers[e.opened] = i
		}
	}
	return closers
}

// recount applies all events again, with the durations that they have got. It returns nil if an amount then has no value.
func (t *Timeline) recount() (machine *model.Machine, paid fixed.Rational) {
	machine = t.NewMachine()
	apply := func(event *model.Event) bool {
		t.first.Clear()
		cost, applies := machine.Apply(event, &t.first)
		paid = paid.Add(cost)
		return applies
	}
	t.work += heuristic.Work(3 * workPerEvent * len(t.entries))
	for i, closer := range t.closers() {
		machine.Lasting = t.Number(t.entries[closer].end - t.entries[closer].start)
		applies := true
		switch e := &t.entries[i]; e.Part {
		case model.Whole:
			applies = apply(&t.Actions[e.Index].Start) && apply(&t.Actions[e.Index].End)
		case model.Start:
			applies = apply(&t.Actions[e.Index].Start)
		case model.End:
			applies = apply(&t.Actions[e.Index].End)
		case model.Timed:
			applies = apply(&t.Timed[e.Index].Event)
		}
		if !applies {
			return nil, paid
		}
	}
	return machine, paid
}

// Tightened has the same moves, with each action that overruns started as late as its end allows.
// It is the timeline itself unless that makes a cheaper plan. It is valid until the next call.
func (t *Timeline) Tightened() *Timeline {
	if t.overruns == 0 || t.late > 0 {
		return t
	}
	if t.scratch == nil {
		t.scratch = t.New()
	}
	tight := t.scratch
	defer func() { t.work += tight.TakeWork() }()
	tight.undo(0)
	for i, closer := range t.closers() {
		var start model.Time
		if t.entries[i].Part != model.End && t.overrun(&t.entries[closer]) > 0 {
			start = tight.latestStart(t.entries[i : closer+1])
		}
		if !tight.push(t.entries[i].Move, start) {
			return t
		}
	}
	loose, _ := t.Cost()
	if cost, isPlan := tight.Cost(); isPlan && tight.late == 0 && cost.Cmp(loose) < 0 {
		return tight
	}
	return t
}

// latestStart is for the first of some entries that might come next, such that the last, its end, is no later for it.
// A start that is surely too late shows how long the chain between the two is.
func (t *Timeline) latestStart(entries []entry) model.Time {
	soonest, fits := t.try(entries, 0)
	if !fits {
		return 0
	}
	delayed, fits := t.try(entries, soonest.end-soonest.duration.Least)
	if !fits {
		return 0
	}
	return soonest.end - (delayed.end - delayed.start)
}

// try returns how the last of some entries would be placed, if the first were not before a time.
func (t *Timeline) try(entries []entry, notBefore model.Time) (last entry, fits bool) {
	defer t.Truncate(len(t.entries))
	for _, e := range entries {
		if !t.push(e.Move, notBefore) {
			return last, false
		}
		notBefore = 0
	}
	return t.entries[len(t.entries)-1], true
}
