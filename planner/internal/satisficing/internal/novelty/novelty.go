// Package novelty tells how new a state is among those of its class, as in
// Lipovetzky and Geffner's best-first width search.
package novelty

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/heuristic/numeric/linear"
	"github.com/plandem-go/plandem/internal/memory/arena"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/worker"
)

// The novelties, best first.
const (
	NewFact = iota
	NewPair
	Stale
)

// Table records the facts and pairs of facts seen in each class. Only pairs
// with a fact that has just changed are looked at, and a pair is known under
// that fact alone, so it may be new twice. A number is new beyond the range that
// it has had in the class (Chen and Thiébaux), a resource only at its better end.
type Table struct {
	worker   *worker.Worker
	maxBytes int
	classes  map[int64]*class
	// rows has sets of facts, end to end. None starts at 0.
	rows arena.Array[uint64]
	// current is the set of facts that hold in the loaded vertex.
	current, loaded []uint64
	bytes           int
	// resourceOf is by fluent.
	resourceOf []*worker.Resource
}

type class struct {
	facts []uint64
	// rowOf says where the facts seen with each fact are, or 0.
	rowOf []int32
	// ranges is by fluent.
	ranges []linear.Range
}

// New returns an empty table. Call Release when done.
func New(w *worker.Worker, maxBytes int) *Table {
	t := &Table{worker: w, maxBytes: maxBytes, classes: map[int64]*class{}, current: make([]uint64, w.Layout.Facts()/64+1)}
	t.loaded = make([]uint64, len(w.Start))
	t.resourceOf = make([]*worker.Resource, len(w.Task.Fluents))
	for _, resource := range w.Resources() {
		t.resourceOf[resource.Fluent] = resource
	}
	for v := range int32(w.Layout.Basic) {
		fact := w.Layout.Number(fdr.Fact{Var: v})
		t.current[fact>>6] |= 1 << (fact & 63)
	}
	w.Check(t.rows.Extend(1))
	return t
}

// Release frees the table's memory.
func (t *Table) Release() { t.rows.Release() }

// IsFull reports that pairs are no longer recorded.
func (t *Table) IsFull() bool { return t.bytes > t.maxBytes }

// Load sets the current state.
func (t *Table) Load(vertex []uint64) {
	t.Toggle(t.loaded, t.worker.Changes(t.loaded, vertex))
	copy(t.loaded, vertex)
}

// Toggle makes the changes to the current state, which is the vertex, or takes them back.
func (t *Table) Toggle(vertex []uint64, changes []fdr.Fact) {
	layout := t.worker.Layout
	for _, change := range changes {
		gained := layout.Number(change)
		lost := gained - change.Value + layout.Fields[change.Var].Get(vertex)
		t.current[gained>>6] ^= 1 << (gained & 63)
		t.current[lost>>6] ^= 1 << (lost & 63)
	}
	t.worker.Charge(5 * len(changes))
}

// See records the current state, given its vertex and the facts that have just changed, and returns its novelty.
func (t *Table) See(key int64, vertex []uint64, changes []fdr.Fact) int64 {
	seen, words := t.classes[key], len(t.current)
	novelty := int64(Stale)
	if seen == nil {
		empty := []linear.Range{{Least: linear.Unbounded, Most: -linear.Unbounded}}
		seen = &class{facts: make([]uint64, words), ranges: slices.Repeat(empty, len(t.resourceOf))}
		if !t.IsFull() {
			seen.rowOf = make([]int32, t.worker.Layout.Facts())
		}
		t.classes[key] = seen
		t.bytes += 128 + 8*words + 4*len(seen.rowOf) + 16*len(seen.ranges)
		t.worker.Charge(200 + len(seen.rowOf))
	}
	for i := 0; i < len(changes) && seen.rowOf != nil; i++ {
		row := &seen.rowOf[t.worker.Layout.Number(changes[i])]
		if *row == 0 && !t.IsFull() {
			*row = int32(len(t.rows.Items))
			t.bytes += 8 * words
			t.worker.Check(t.rows.Extend(len(t.rows.Items) + words))
			t.worker.Charge(20 + 2*words)
		}
		if *row != 0 && t.addTo(t.rows.Items[*row:]) {
			novelty = NewPair
		}
	}
	t.worker.Charge(20 + (len(changes)+1)*(12+words) + 6*len(seen.ranges))
	hasNewNumber := t.widen(seen.ranges, vertex)
	if t.addTo(seen.facts) || hasNewNumber {
		return NewFact
	}
	return novelty
}

func (t *Table) widen(ranges []linear.Range, vertex []uint64) (isNew bool) {
	for fluent, old := range ranges {
		count, _ := t.worker.Count(vertex, int32(fluent))
		ranges[fluent] = linear.Range{Least: min(old.Least, count), Most: max(old.Most, count)}
		if resource := t.resourceOf[fluent]; resource == nil {
			isNew = isNew || ranges[fluent] != old
		} else if resource.Binds() {
			isNew = isNew || resource.Sign*count > old.Toward(resource.Sign)
		}
	}
	return isNew
}

// addTo adds the current state's facts to a set and reports whether it grew.
func (t *Table) addTo(set []uint64) bool {
	var fresh uint64
	set = set[:len(t.current)]
	for i, word := range t.current {
		fresh |= word &^ set[i]
		set[i] |= word
	}
	return fresh != 0
}
