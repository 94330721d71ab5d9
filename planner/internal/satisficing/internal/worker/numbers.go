package worker

import (
	"context"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/heuristic/numeric/linear"
	"github.com/plandem-go/plandem/internal/memory/packed"
)

// HasNumbers reports whether a state has fluents beside its variables.
func (p *Problem) HasNumbers() bool { return len(p.Task.Fluents) > 0 }

// Linear is the task with its numbers as counts, thresholds and shifts.
func (w *Worker) Linear() *linear.Task {
	return w.linear.get(func() *linear.Task {
		w.Charge(workPerLinearItem * (len(w.Task.Operators) + len(w.Task.Variables)))
		task, _ := linear.New(context.Background(), w.Task) // only a context makes it fail
		return task
	})
}

// Count is how many times a fluent holds its unit. It is not exact for a number
// that has no unit or is huge.
func (p *Problem) Count(vertex []uint64, fluent int32) (count int64, isExact bool) {
	field := &p.Layout.Numbers[fluent]
	code := field.Get(vertex)
	count = field.Base + int64(code)
	return count, code < field.Limit && max(count, -count) <= linear.MaxCount && p.Task.Fluents[fluent].Unit != nil
}

// Surplus is by how much a comparison's fact holds, in counts: it holds just
// where that is not negative. It is not known for any other fact, nor for a
// comparison that is not linear.
func (w *Worker) Surplus(vertex []uint64, fact fdr.Fact) (surplus int64, isKnown bool) {
	if w.Task.Variables[fact.Var].Comparison == nil {
		return 0, false
	}
	task := w.Linear()
	threshold, _ := task.ThresholdOf(fact)
	terms := task.Quantities[threshold.Quantity].Terms
	if terms == nil {
		return 0, false
	}
	w.Charge(8 + 4*len(terms))
	var sum int64
	for _, term := range terms {
		count, isExact := w.Count(vertex, term.Fluent)
		if !isExact {
			return 0, false
		}
		sum += term.Coefficient * count
	}
	return threshold.Sign*sum - threshold.Least, true
}

// update writes an operator's numbers. It fails, and changes nothing, if one is too large to hold.
func (w *Worker) update(vertex []uint64, operator *fdr.Operator) bool {
	index := int(w.firstOperator[operator.Action])
	for &w.Task.Operators[index] != operator {
		index++
	}
	w.Charge(15 + len(vertex) + 6*len(operator.Updates))
	w.tested = w.tested[:0]
	for i := range operator.Updates {
		for _, fact := range operator.Updates[i].When {
			if int(fact.Var) >= w.Layout.Basic {
				w.tested = append(w.tested, fdr.Fact{Var: fact.Var, Value: w.derivedValue(vertex, fact.Var)})
			}
		}
	}
	return w.taskWalker().UpdateNumbers(vertex, index, w.tested)
}

// forEdgeCost restates a vertex in the space that EdgeCost reads. Spaces differ
// in the codes of unusual numbers, and may differ in the widths of their fields.
func (w *Worker) forEdgeCost(vertex []uint64) []uint64 {
	if w.CostSpace == nil || !w.HasNumbers() {
		return vertex
	}
	if w.restated == nil {
		w.restated = w.CostSpace.Start()
		w.hasSameFields = slices.Equal(w.restated, w.Start)
	}
	if w.hasSameFields && packed.Holds(w.plainNumbers, vertex) {
		return vertex
	}
	if slices.Equal(vertex, w.restatedFrom) {
		return w.restated
	}
	w.CostSpace.Pack(w.Unpack(vertex), w.restated)
	// A number that does not fit leaves an earlier one in place, which can only misjudge a cost.
	_ = w.CostSpace.PackNumbers(w.taskWalker().Numbers(vertex), w.restated)
	w.restatedFrom = append(w.restatedFrom[:0], vertex...)
	w.Charge(workPerFraction * len(w.Task.Fluents))
	return w.restated
}

// HasLostEdges reports that an edge was left out for a number too large to
// hold. Running out of states then proves nothing.
func (w *Worker) HasLostEdges() bool { return w.Space().Err() != nil }
