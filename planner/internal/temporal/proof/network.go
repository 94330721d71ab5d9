package proof

import (
	"slices"

	"github.com/plandem-go/plandem/planner/internal/temporal/model"
)

// none is a distance where there is no path. It stays far below any time when times are added to it.
const none = -model.Never

// row is a time in terms of what may still change: it is at least row[0], and at
// least row[1+i] after the start of the running action i. A start can be pushed
// back until its end has come, and everything that follows from it moves along.
type row []model.Time

func (r row) raise(other row, gap model.Time) {
	for i, time := range other {
		if time > none {
			r[i] = max(r[i], time+gap)
		}
	}
}

// network is the simple temporal network of a sequence of events, reduced to the points that later events can meet.
type network struct {
	// floor is a time before which no later event can be, since events are in the order of time.
	floor model.Time
	// slots is sorted, and rows has one of the given width for each.
	slots []model.Slot
	rows  []model.Time
	width int
}

// Slots of the search's own.
const (
	// overdue is by how much some deadline is missed, so it must not be above 0.
	overdue model.Slot = -1 - iota
	makespan
	// latest is the event that sets the floor.
	latest
	// firstStart and the slots below it are the starts of running actions.
	firstStart
)

func startSlot(action int32) model.Slot { return firstStart - action }

func (n *network) copyFrom(other *network) {
	n.floor, n.width = other.floor, other.width
	n.slots = append(n.slots[:0], other.slots...)
	n.rows = append(n.rows[:0], other.rows...)
}

func (n *network) rowAt(i int) row { return n.rows[i*n.width:][:n.width] }

// find returns nil for a slot that has no row.
func (n *network) find(slot model.Slot) row {
	if i, found := slices.BinarySearch(n.slots, slot); found {
		return n.rowAt(i)
	}
	return nil
}

// earliest is a slot's time as things stand, or 0.
func (n *network) earliest(slot model.Slot) model.Time {
	if r := n.find(slot); r != nil {
		return r[0]
	}
	return 0
}

func (n *network) raise(slot model.Slot, time row, gap model.Time) {
	i, found := slices.BinarySearch(n.slots, slot)
	if !found {
		n.slots = slices.Insert(n.slots, i, slot)
		n.rows = slices.Insert(n.rows, i*n.width, time...)
		for k := range time {
			n.rowAt(i)[k] = none
		}
	}
	n.rowAt(i).raise(time, gap)
}

func (n *network) remove(slot model.Slot) {
	if i, found := slices.BinarySearch(n.slots, slot); found {
		n.slots = slices.Delete(n.slots, i, i+1)
		n.rows = slices.Delete(n.rows, i*n.width, (i+1)*n.width)
	}
}

// addColumn makes room for a start on which nothing depends yet.
func (n *network) addColumn(column int) {
	old := n.width
	n.width++
	n.rows = slices.Grow(n.rows, len(n.slots))[:len(n.slots)*n.width]
	for i := len(n.slots) - 1; i >= 0; i-- {
		from, to := n.rows[i*old:][:old], n.rowAt(i)
		copy(to[column+1:], from[column:])
		copy(to, from[:column])
		to[column] = none
	}
}

// push makes a start at most some time before another point, and reports that no cycle forbids it.
func (n *network) push(column int, point row, most model.Time) bool {
	if point[column] > most {
		return false
	}
	for i := range n.slots {
		if r := n.rowAt(i); r[column] > none && most < model.Never {
			r.raise(point, r[column]-most)
		}
	}
	return true
}

// dropColumn forgets a start that can no longer be pushed, other than by the starts that it follows from.
func (n *network) dropColumn(column int) {
	kept := n.rows[:0]
	for i := range n.slots {
		r := n.rowAt(i)
		kept = append(append(kept, r[:column]...), r[column+1:]...)
	}
	n.rows = kept
	n.width--
}

// tidy raises the labels to the floor, and drops those that say no more than it does.
func (n *network) tidy() {
	slots, rows := n.slots[:0], n.rows[:0]
	for i, slot := range n.slots {
		r := n.rowAt(i)
		if slot >= 0 {
			r[0] = max(r[0], n.floor)
		}
		if slot < 0 || r[0] > n.floor || slices.ContainsFunc(r[1:], func(distance model.Time) bool { return distance > none }) {
			slots, rows = append(slots, slot), append(rows, r...)
		}
	}
	n.slots, n.rows = slots, rows
}

// dominates reports that any events can follow it at least as early as they can another, with the same running actions.
func (n *network) dominates(other *network) bool {
	if n.floor > other.floor {
		return false
	}
	k := 0
	for i, slot := range n.slots {
		for k < len(other.slots) && other.slots[k] < slot {
			k++
		}
		own := n.rowAt(i)
		if k < len(other.slots) && other.slots[k] == slot {
			for column, time := range other.rowAt(k) {
				if own[column] > time {
					return false
				}
			}
			continue
		}
		isPushable := slices.ContainsFunc(own[1:], func(distance model.Time) bool { return distance > none })
		if isPushable || slot != overdue && own[0] > other.floor {
			return false
		}
	}
	return true
}
