package timeline

import (
	"cmp"
	"slices"

	"github.com/plandem-go/plandem/planner/internal/temporal/model"
)

// Tables are what all timelines of a model share.
//
// A lock is an atom that whole actions borrow: they take it at the start and
// give it back at the end. Those need not keep their order, so each books the
// first gap that is long enough. Any other use is a barrier that they cannot cross.
type Tables struct {
	*model.Model
	// borrowed is by action, and lockOf by place.
	borrowed [][]int32
	lockOf   []int32
	locks    int
	// timedWaits lists, by slot, the timed events that wait for it.
	timedWaits map[model.Slot][]int32
	stretches  []model.Stretch
}

// NewTables prepares a model for scheduling.
func NewTables(m *model.Model) *Tables {
	t := &Tables{
		Model: m, borrowed: make([][]int32, len(m.Actions)), lockOf: slices.Repeat([]int32{nobody}, m.Places()),
		timedWaits: map[model.Slot][]int32{}, stretches: model.Stretches(),
	}
	for i := range m.Actions {
		action := &m.Actions[i]
		for _, literal := range action.Start.Needs.Literals {
			if literal.Negated() || m.IsWatched[literal.Place()] || !borrows(action, literal) {
				continue
			}
			t.borrowed[i] = append(t.borrowed[i], literal.Place())
			if !t.isLock(literal.Place()) {
				t.lockOf[literal.Place()] = int32(t.locks)
				t.locks++
			}
		}
	}
	for i := range m.Timed {
		var access model.Access
		m.Touch(&m.Timed[i].Effects, &access)
		for _, slot := range access.Waits {
			t.timedWaits[slot] = append(t.timedWaits[slot], int32(i))
		}
	}
	return t
}

func borrows(action *model.Action, atom model.Literal) bool {
	if !slices.Contains(action.Start.Sets, atom.Not()) || !slices.Contains(action.End.Sets, atom) {
		return false
	}
	isKept := false
	action.Start.EachEffects(func(effects *model.Effects) { isKept = isKept || slices.Contains(effects.Sets, atom) })
	return !isKept
}

func (t *Tables) isLock(place int32) bool {
	return int(place) < len(t.lockOf) && t.lockOf[place] != nobody
}

func (t *Tables) barrier(place int32) model.Slot { return model.Slot(t.Slots()) + t.lockOf[place] }

// booking is a time in which an entry has a lock.
type booking struct {
	start, end model.Time
	entry      int32
}

// fit gives an entry the first times from some on that suit its windows and locks, and returns how late they are.
func (t *Timeline) fit(e *entry, start, end model.Time, borrowed []int32) (late model.Time) {
	if e.duration.Least > e.duration.Most {
		return 0
	}
	for {
		e.start, e.end, late = t.Actions[e.Index].Fit(start, end, e.duration)
		start = e.start
		for _, place := range borrowed {
			bookings := t.bookings[t.lockOf[place]]
			first, _ := slices.BinarySearchFunc(bookings, start-t.Separation+1, func(b booking, time model.Time) int { return cmp.Compare(b.end, time) })
			for _, b := range bookings[first:] {
				if max(e.end, start+e.duration.Least)+t.Separation <= b.start {
					break
				}
				start, e.blocker = b.end+t.Separation, b.entry
				t.work += workPerSlot
			}
		}
		if start == e.start {
			return late
		}
	}
}

func (t *Timeline) book(e *entry, index int32) {
	for _, place := range t.borrowed[e.Index] {
		bookings := &t.bookings[t.lockOf[place]]
		at, _ := slices.BinarySearchFunc(*bookings, e.start, func(b booking, time model.Time) int { return cmp.Compare(b.start, time) })
		*bookings = slices.Insert(*bookings, at, booking{e.start, e.end, index})
	}
}

func (t *Timeline) cancel(action, index int32) {
	for _, place := range t.borrowed[action] {
		bookings := &t.bookings[t.lockOf[place]]
		at := len(*bookings) - 1
		for (*bookings)[at].entry != index {
			at--
		}
		*bookings = slices.Delete(*bookings, at, at+1)
	}
}
