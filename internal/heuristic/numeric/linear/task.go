// Package linear restates the numbers of a ground task in whole numbers, for
// the heuristics and prunings to share. A fluent is a count of its unit, a
// comparison is a threshold on a sum of counts, and an operator shifts such
// sums by amounts within known ranges. What is not linear, or has no unit, is
// opaque: whatever updates one of its fluents may shift it by any amount.
package linear

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
)

// Task never changes, so goroutines may share it.
type Task struct {
	*fdr.Task
	// Box has the range of each fluent's count.
	Box []Range
	// Quantities begins with one for each fluent.
	Quantities []Quantity
	// Changes has, by operator, one entry for each of its Updates.
	Changes [][]Change
	// Shifts has, by operator, the quantities that it may change.
	Shifts [][]Shift

	// thresholds has, by variable, what its value 1 means, or a Sign of 0.
	thresholds []Threshold
}

// Quantity is what some comparisons are about.
type Quantity struct {
	// Terms is nil if the quantity is opaque.
	Terms []Term
	// Reads lists its fluents.
	Reads []int32
	// Tested lists the facts about it that some condition may need.
	Tested []fdr.Fact
}

// Threshold holds where Sign times the quantity is at least Least. If that is
// opaque, it tells only the direction.
type Threshold struct {
	Quantity    int32
	Sign, Least int64
}

// Change is what an update adds to its fluent's count, if that IsKnown.
type Change struct {
	Form
	IsKnown       bool
	isConditional bool
}

// Shift is by how much one application of an operator changes a quantity.
type Shift struct {
	Quantity int32
	Range
}

// New analyses the task.
func New(source *fdr.Task) *Task {
	t := &Task{Task: source, thresholds: make([]Threshold, len(source.Variables))}
	t.nameQuantities()
	t.listTested()
	quantitiesOf := make([][]int32, len(source.Fluents))
	for q, quantity := range t.Quantities {
		for _, fluent := range quantity.Reads {
			quantitiesOf[fluent] = append(quantitiesOf[fluent], int32(q))
		}
	}
	t.Changes, t.Shifts = make([][]Change, len(source.Operators)), make([][]Shift, len(source.Operators))
	s := shifter{Task: t, box: slices.Clone(t.Box), quantitiesOf: quantitiesOf, known: map[changeKey]Change{}}
	for i := range source.Operators {
		s.analyse(i)
	}
	return t
}

// ThresholdOf returns what a fact says about the numbers, if it is a comparison's.
func (t *Task) ThresholdOf(fact fdr.Fact) (threshold Threshold, isComparison bool) {
	if threshold = t.thresholds[fact.Var]; fact.Value == 0 {
		threshold.Sign, threshold.Least = -threshold.Sign, 1-threshold.Least
	}
	return threshold, threshold.Sign != 0
}

// Gains visits the tested facts that an operator may bring nearer, with the most that it gains on each.
func (t *Task) Gains(operator int, visit func(fact fdr.Fact, most int64)) {
	for _, shift := range t.Shifts[operator] {
		for _, fact := range t.Quantities[shift.Quantity].Tested {
			if threshold, _ := t.ThresholdOf(fact); shift.Toward(threshold.Sign) > 0 {
				visit(fact, shift.Toward(threshold.Sign))
			}
		}
	}
}

func (t *Task) nameQuantities() {
	known := map[string]int32{}
	for f, fluent := range t.Fluents {
		quantity := Quantity{Reads: []int32{int32(f)}}
		if fluent.Unit != nil {
			quantity.Terms = []Term{{int32(f), 1}}
			known[fmt.Sprint(quantity.Terms)] = int32(f)
		}
		t.Box, t.Quantities = append(t.Box, countsOf(fluent)), append(t.Quantities, quantity)
	}
	for v, variable := range t.Variables {
		if variable.Comparison == nil {
			continue
		}
		threshold := Threshold{Quantity: int32(len(t.Quantities)), Sign: 1}
		reads := AppendReads(nil, variable.Comparison.Value)
		slices.Sort(reads)
		quantity := Quantity{Reads: slices.Compact(reads)}
		if form, ok := asThreshold(variable.Comparison, t.Fluents); ok {
			if threshold.Least = -form.Constant; form.Terms[0].Coefficient < 0 {
				threshold.Sign, form = -1, Form{}.plus(-1, form)
			}
			name := fmt.Sprint(form.Terms)
			if _, seen := known[name]; !seen {
				known[name] = threshold.Quantity
			}
			threshold.Quantity, quantity.Terms = known[name], form.Terms
		}
		if t.thresholds[v] = threshold; int(threshold.Quantity) == len(t.Quantities) {
			t.Quantities = append(t.Quantities, quantity)
		}
	}
}

func (t *Task) listTested() {
	listed := map[fdr.Fact]bool{}
	list := func(facts ...fdr.Fact) {
		for _, fact := range facts {
			if threshold, ok := t.ThresholdOf(fact); ok && !listed[fact] {
				quantity := &t.Quantities[threshold.Quantity]
				listed[fact], quantity.Tested = true, append(quantity.Tested, fact)
			}
		}
	}
	// A plan may need an axiom or an effect to fire, or not to.
	listBoth := func(facts []fdr.Fact) {
		for _, fact := range facts {
			list(fact, fdr.Fact{Var: fact.Var, Value: 1 - fact.Value})
		}
	}
	list(t.Goal...)
	for _, axiom := range t.Axioms {
		listBoth(axiom.Body)
	}
	for _, operator := range t.Operators {
		list(operator.Pre...)
		for _, effect := range operator.Conditional {
			listBoth(effect.When)
		}
		for _, update := range operator.Updates {
			listBoth(update.When)
		}
	}
}

// InitialCount is the count that a fluent starts with.
func (t *Task) InitialCount(fluent int32) int64 { return t.count(fluent, t.Fluents[fluent].Init) }

// count is 0 for a fluent with no unit, and Unbounded or its negative if it is huge.
func (t *Task) count(fluent int32, number *big.Rat) int64 {
	if t.Fluents[fluent].Unit == nil {
		return 0
	}
	if count := new(big.Rat).Quo(number, t.Fluents[fluent].Unit).Num(); count.BitLen() < 60 {
		return count.Int64()
	}
	return int64(number.Sign()) * Unbounded
}
