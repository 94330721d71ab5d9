package timeline

import (
	"slices"

	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/planner/internal/temporal/model"
)

// place adds an entry with the earlier ones where they are, and lists the starts that are then too early.
func (t *Timeline) place(e entry) (delays []delay, fits bool) {
	e.before, e.stateMark, e.raisedMark, e.blocker = t.totals, t.machine.Mark(), len(t.raised), nobody
	switch e.Part {
	case model.Whole, model.Start:
		fits = t.placeStart(&e)
	case model.End:
		delays, fits = t.placeEnd(&e)
	case model.Timed:
		fits = t.placeTimed(&e)
	case model.Idle:
		fits = true
	}
	if !fits || t.makespan > model.Horizon || t.missesTimedEvent(e.raisedMark) {
		t.restore(&e)
		return nil, false
	}
	t.chargeOverrun(&e)
	index := int32(len(t.entries))
	switch e.Part {
	case model.Whole:
		t.book(&e, index)
	case model.Start:
		t.running = append(t.running, index)
	case model.End:
		t.running = slices.DeleteFunc(t.running, func(opened int32) bool { return opened == e.opened })
	}
	t.entries = append(t.entries, e)
	for _, opened := range t.running {
		delays = t.appendDelay(delays, opened)
	}
	return delays, true
}

// apply carries out an event, and reports that all running actions but one can go on after it.
func (t *Timeline) apply(event *model.Event, ending int32, access *model.Access) bool {
	access.Clear()
	cost, applies := t.machine.Apply(event, access)
	t.work += heuristic.Work(workPerEvent + workPerSlot*(len(access.Waits)+len(access.Raises)) + 10*len(t.running))
	if !applies {
		return false
	}
	t.cost = t.cost.Add(cost)
	for _, opened := range t.running {
		if e := &t.entries[opened]; opened != ending {
			if !t.canGoOn(e) {
				return false
			}
			t.During(e.Index, access)
		}
	}
	return true
}

func (t *Timeline) bind(e *entry) {
	if action := &t.Actions[e.Index]; action.ReadsDuration || action.CountsDuration {
		t.machine.Lasting = t.Number(e.duration.Least)
	}
}

func (t *Timeline) canGoOn(e *entry) bool {
	t.bind(e)
	return t.machine.Holds(&t.Actions[e.Index].Invariant)
}

func (t *Timeline) findRunning(action int32) int {
	return slices.IndexFunc(t.running, func(opened int32) bool { return t.entries[opened].Index == action })
}

func (t *Timeline) placeStart(e *entry) bool {
	action := &t.Actions[e.Index]
	e.duration = action.Duration
	if t.findRunning(e.Index) >= 0 || !t.machine.Restrict(&e.duration, &action.Start) {
		return false
	}
	if action.ReadsDuration && !e.duration.IsFixed() {
		e.duration = t.Stretched(e.duration, t.Stretches[action.Schema][e.Stretch])
	}
	t.bind(e)
	if !t.apply(&action.Start, nobody, &t.first) || !t.canGoOn(e) {
		return false
	}
	t.Begin(e.Index, &t.first)
	var borrowed []int32
	if e.Part == model.Whole {
		borrowed = t.borrowed[e.Index]
		if !t.applyEnd(e, nobody) {
			return false
		}
		if e.duration.Least == 0 && t.first.Interferes(&t.second) {
			e.duration.Least = min(t.Separation, max(e.duration.Most, 1))
		}
	} else {
		// Whatever waits for its end will come after it in the sequence too.
		t.second.Clear()
		t.Release(e.Index, &t.second)
	}
	start, end := t.earliest(&t.first, borrowed), t.earliest(&t.second, borrowed)
	e.blocker = start.by
	if end.time-e.duration.Least > start.time {
		e.blocker = end.by
	}
	late := t.fit(e, max(start.time, e.notBefore), end.time)
	t.raise(&t.first, e.start, borrowed)
	if e.Part == model.Start {
		// The changes that its invariant watches need not wait for its end.
		t.second.Raises = t.second.Raises[:len(action.Invariant.Literals)]
		late = 0
	}
	t.raise(&t.second, e.end, borrowed)
	t.makespan = max(t.makespan, e.end)
	t.late += late
	return e.duration.Least <= e.duration.Most
}

func (t *Timeline) applyEnd(e *entry, opened int32) bool {
	action := &t.Actions[e.Index]
	t.bind(e)
	if !t.machine.Restrict(&e.duration, &action.End) || !t.apply(&action.End, opened, &t.second) {
		return false
	}
	if !action.IsInstant {
		t.Release(e.Index, &t.second)
	}
	return true
}

func (t *Timeline) placeEnd(e *entry) (delays []delay, fits bool) {
	at := t.findRunning(e.Index)
	if at < 0 {
		return nil, false
	}
	e.opened = t.running[at]
	opened := &t.entries[e.opened]
	e.duration = opened.duration
	if !t.applyEnd(e, e.opened) {
		return nil, false
	}
	end := t.earliest(&t.second, nil)
	e.blocker = e.opened
	if end.time > opened.start+e.duration.Least {
		e.blocker = end.by
	}
	t.late += t.fit(e, opened.start, end.time)
	if e.start > opened.start {
		delays = append(delays, delay{e.opened, e.start})
	}
	t.raise(&t.second, e.end, nil)
	t.makespan = max(t.makespan, e.end)
	return delays, true
}

func (t *Timeline) placeTimed(e *entry) bool {
	timed := &t.Timed[e.Index]
	if e.Index != t.passed || !t.apply(&timed.Event, nobody, &t.first) {
		return false
	}
	for _, slot := range t.first.Waits {
		if l := t.slots[slot]; l.time > timed.Early && t.entries[l.by].Part != model.Timed {
			return false
		}
	}
	t.passed++
	e.start, e.end = timed.Late, timed.Late
	t.raise(&t.first, timed.Late, nil)
	return true
}

// missesTimedEvent looks ahead, among the slots raised since a mark, for one that a timed event to come cannot wait for.
func (t *Timeline) missesTimedEvent(mark int) bool {
	if len(t.Timed) == 0 || len(t.raised) == mark {
		return false
	}
	for _, r := range t.raised[mark:] {
		waiting := t.timedWaits[r.slot]
		next, _ := slices.BinarySearch(waiting, t.passed)
		isTimed := t.passed > 0 && t.slots[r.slot].time == t.Timed[t.passed-1].Late+t.Separation
		if next < len(waiting) && !isTimed && t.slots[r.slot].time > t.Timed[waiting[next]].Early {
			return true
		}
	}
	return false
}

// appendDelay looks ahead at what the end of a running action is sure to wait for.
func (t *Timeline) appendDelay(delays []delay, opened int32) []delay {
	e := &t.entries[opened]
	t.first.Clear()
	t.Touch(&t.Actions[e.Index].End.Effects, &t.first)
	t.work += heuristic.Work(3 * workPerSlot * len(t.first.Waits))
	if until := t.earliest(&t.first, nil).time - e.duration.Most; until > e.start {
		return append(delays, delay{opened, until})
	}
	return delays
}

// earliest is the latest of the labels that an event waits for. For a place that it borrows, that is the barrier.
func (t *Timeline) earliest(access *model.Access, borrowed []int32) label {
	latest := label{by: nobody}
	for _, slot := range access.Waits {
		if slices.Contains(borrowed, model.PlaceOf(slot)) {
			slot = t.barrier(model.PlaceOf(slot))
		}
		if t.slots[slot].time > latest.time {
			latest = t.slots[slot]
		}
	}
	return latest
}

func (t *Timeline) raise(access *model.Access, time model.Time, borrowed []int32) {
	for _, r := range access.Raises {
		t.raiseSlot(r.Slot, time+r.Gap)
		if place := model.PlaceOf(r.Slot); t.isLock(place) && !slices.Contains(borrowed, place) {
			t.raiseSlot(t.barrier(place), time+r.Gap)
		}
	}
}

func (t *Timeline) raiseSlot(slot model.Slot, time model.Time) {
	if time > t.slots[slot].time {
		t.raised = append(t.raised, raised{slot, t.slots[slot]})
		t.slots[slot] = label{time, int32(len(t.entries))}
	}
}
