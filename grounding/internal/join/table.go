// Package join answers conjunctive queries over growing relations.
package join

import "github.com/plandem-go/plandem/grounding/internal/interrupt"

// Table is a set of tuples, numbered in the order of insertion. The tuples lie
// end to end in cells; slots is an open-addressed hash table of row+1.
type Table struct {
	poll  *interrupt.Poll
	arity int
	rows  int32
	cells []int32
	slots []int32
}

// NewTable returns an empty set of tuples of one length.
func NewTable(arity int, poll *interrupt.Poll) *Table { return &Table{poll: poll, arity: arity} }

// Len counts the tuples.
func (t *Table) Len() int32 { return t.rows }

// Row returns a tuple, which must not be changed.
func (t *Table) Row(row int32) []int32 {
	start := int(row) * t.arity
	return t.cells[start : start+t.arity : start+t.arity]
}

// Find returns the row of a tuple, or -1.
func (t *Table) Find(tuple []int32) int32 {
	if t.rows == 0 || t.arity == 0 {
		return t.rows - 1
	}
	return t.slots[t.slotOf(tuple)] - 1
}

// Insert adds a copy of the tuple unless it is there, and returns its row.
func (t *Table) Insert(tuple []int32) (row int32, added bool) {
	if t.arity == 0 {
		added, t.rows = t.rows == 0, 1
		return 0, added
	}
	if 2*int(t.rows) >= len(t.slots) {
		t.grow()
	}
	slot := &t.slots[t.slotOf(tuple)]
	if *slot != 0 {
		return *slot - 1, false
	}
	t.cells = append(t.cells, tuple...)
	t.rows++
	*slot = t.rows
	return t.rows - 1, true
}

// slotOf finds the tuple's slot, or the empty one where it belongs.
func (t *Table) slotOf(tuple []int32) int {
	mask := len(t.slots) - 1
probe:
	for slot := hash(tuple) & mask; ; slot = (slot + 1) & mask {
		if t.slots[slot] == 0 {
			return slot
		}
		stored := t.cells[int(t.slots[slot]-1)*len(tuple):][:len(tuple)]
		for i, cell := range tuple {
			if stored[i] != cell {
				continue probe
			}
		}
		return slot
	}
}

func (t *Table) grow() {
	old := t.cells
	t.slots = make([]int32, max(16, 2*len(t.slots)))
	t.cells = make([]int32, 0, len(t.slots)/2*t.arity)
	mask := len(t.slots) - 1
	for row := range t.rows {
		t.poll.Step(1)
		t.cells = append(t.cells, old[len(t.cells):][:t.arity]...)
		slot := hash(t.Row(row)) & mask
		for t.slots[slot] != 0 {
			slot = (slot + 1) & mask
		}
		t.slots[slot] = row + 1
	}
}

func hash(tuple []int32) int {
	const golden = 0x9e3779b97f4a7c15
	var sum uint64
	for _, cell := range tuple {
		sum = (sum ^ sum>>29 + uint64(cell) + 1) * golden
	}
	return int((sum ^ sum>>32) * golden >> 32)
}
