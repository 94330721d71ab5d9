// Package linear restates the numbers of a ground task in whole numbers, for
// the heuristics and prunings to share. A fluent is a count of its unit, a
// comparison is a threshold on a sum of counts, and an operator shifts such
// sums by amounts within known ranges. What is not linear, or has no unit, is
// opaque: whatever updates one of its fluents may shift it by any amount.
package linear

import (
	"context"
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/memory/packed"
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

	basic []packed.Field
	// thresholds has, by variable, what its value 1 means, or a Sign of 0.
	thresholds []Threshold
	// tested is by side. Each list of followed is a beginning of that of tested, and the rest are ignored.
	tested, followed [][]fdr.Fact
	ignored          map[fdr.Fact]bool
}

// Quantity is what some comparisons are about.
type Quantity struct {
	// Terms is nil if the quantity is opaque.
	Terms []Term
	// Reads lists its fluents.
	Reads []int32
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

// New analyses the task. The error is that of the context.
func New(ctx context.Context, source *fdr.Task) (*Task, error) {
	t := &Task{Task: source, thresholds: make([]Threshold, len(source.Variables))}
	layout := packed.NewTaskLayout(source)
	t.basic = layout.Fields[:layout.Basic]
	t.nameQuantities()
	quantitiesOf := make([][]int32, len(source.Fluents))
	for q, quantity := range t.Quantities {
		for _, fluent := range quantity.Reads {
			quantitiesOf[fluent] = append(quantitiesOf[fluent], int32(q))
		}
	}
	t.Changes, t.Shifts = make([][]Change, len(source.Operators)), make([][]Shift, len(source.Operators))
	s := shifter{Task: t, box: slices.Clone(t.Box), quantitiesOf: quantitiesOf, known: map[changeKey]Change{}}
	for i := range source.Operators {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		s.analyse(i)
	}
	t.listTested()
	return t, nil
}

// ThresholdOf returns what a fact says about the numbers, if it is a comparison's.
func (t *Task) ThresholdOf(fact fdr.Fact) (threshold Threshold, isComparison bool) {
	if threshold = t.thresholds[fact.Var]; fact.Value == 0 {
		threshold.Sign, threshold.Least = -threshold.Sign, 1-threshold.Least
	}
	return threshold, threshold.Sign != 0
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
