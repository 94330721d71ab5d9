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
	// borrowed and loans are by action, and lockOf by place. The places of capacities count as locks, for their barriers.
	borrowed             [][]int32
	loans                [][]loan
	lockOf               []int32
	locks, capacityCount int
	// timedWaits lists, by slot, the timed events that wait for it.
	timedWaits map[model.Slot][]int32
}

// NewTables prepares a model for scheduling.
func NewTables(m *model.Model) *Tables {
	t := &Tables{
		Model: m, borrowed: make([][]int32, len(m.Actions)), lockOf: slices.Repeat([]int32{nobody}, m.Places()),
		loans: make([][]loan, len(m.Actions)), timedWaits: map[model.Slot][]int32{},
	}
	for i := range m.Actions {
		action := &m.Actions[i]
		for _, literal := range action.Start.Needs.Literals {
			if literal.Negated() || m.IsWatched[literal.Place()] || !borrows(action, literal) {
				continue
			}
			t.lend(i, literal.Place())
		}
	}
	t.findCapacities()
	for i := range m.Timed {
		var access model.Access
		m.Touch(&m.Timed[i].Effects, &access)
		for _, slot := range access.Waits {
			t.timedWaits[slot] = append(t.timedWaits[slot], int32(i))
		}
	}
	return t
}

func (t *Tables) lend(action int, place int32) {
	t.borrowed[action] = append(t.borrowed[action], place)
	if !t.isLock(place) {
		t.lockOf[place] = int32(t.locks)
		t.locks++
	}
}

// atomsOf lists the places that an action borrows but for those of its loans, which come last.
func (t *Tables) atomsOf(action int32) []int32 {
	return t.borrowed[action][:len(t.borrowed[action])-len(t.loans[action])]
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

// fit gives an entry the first times from some on that suit its windows, locks and capacities, and returns how late they are.
func (t *Timeline) fit(e *entry, start, end model.Time) (late model.Time) {
	if e.duration.Least > e.duration.Most {
		return 0
	}
	for {
		e.start, e.end, late = t.Actions[e.Index].Fit(start, end, e.duration)
		if e.Part != model.Whole {
			return late
		}
		start, end = e.start, e.end
		for _, place := range t.atomsOf(e.Index) {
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
		for i := 0; i < len(t.loans[e.Index]) && start == e.start && end == e.end; i++ {
			start, end = t.avoid(e, &t.loans[e.Index][i])
		}
		if start == e.start && end == e.end {
			return late
		}
	}
}

func (t *Timeline) book(e *entry, index int32) {
	for i := range t.loans[e.Index] {
		t.takeShare(&t.loans[e.Index][i], booking{e.start, e.end, index})
	}
	for _, place := range t.atomsOf(e.Index) {
		bookings := &t.bookings[t.lockOf[place]]
		at, _ := slices.BinarySearchFunc(*bookings, e.start, func(b booking, time model.Time) int { return cmp.Compare(b.start, time) })
		*bookings = slices.Insert(*bookings, at, booking{e.start, e.end, index})
	}
}

func (t *Timeline) cancel(e *entry, index int32) {
	for _, l := range t.loans[e.Index] {
		t.capacities[l.capacity].returnShare(booking{e.start, e.end, index})
	}
	for _, place := range t.atomsOf(e.Index) {
		bookings := &t.bookings[t.lockOf[place]]
		at := len(*bookings) - 1
		for (*bookings)[at].entry != index {
			at--
		}
		*bookings = slices.Delete(*bookings, at, at+1)
	}
}
