package linear

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
)

// maxCombined bounds the thresholds that are combined pair by pair.
const maxCombined = 16

// Limits returns the thresholds on single fluents that hold wherever the facts
// do: their own, and those that a pair of them gives when a fluent cancels. So
// x+y ≥ 4 and y-x ≥ 2 give y ≥ 3.
func (t *Task) Limits(facts []fdr.Fact) (limits []Threshold) {
	var pairs []Form
	for _, fact := range facts {
		switch threshold, ok := t.ThresholdOf(fact); {
		case !ok:
		case int(threshold.Quantity) < len(t.Fluents):
			limits = append(limits, threshold)
		case len(t.Quantities[threshold.Quantity].Terms) == 2 && len(pairs) < maxCombined:
			pairs = append(pairs, t.surplus(threshold))
		}
	}
	for i, a := range pairs {
		for _, b := range pairs[:i] {
			if !slices.EqualFunc(a.Terms, b.Terms, func(p, q Term) bool { return p.Fluent == q.Fluent }) {
				continue
			}
			for k := range a.Terms {
				if limit, ok := cancel(a, b, k); ok {
					limits = append(limits, limit)
				}
			}
		}
	}
	return limits
}

// surplus is a form that is at least 0 just where the threshold holds.
func (t *Task) surplus(threshold Threshold) Form {
	return Form{Constant: -threshold.Least}.plus(threshold.Sign, Form{Terms: t.Quantities[threshold.Quantity].Terms})
}

// cancel adds up positive multiples of two forms so that their k-th terms vanish.
func cancel(a, b Form, k int) (limit Threshold, ok bool) {
	p, q := a.Terms[k].Coefficient, b.Terms[k].Coefficient
	if p*q > 0 {
		return limit, false
	}
	sum := Form{}.plus(max(q, -q), a).plus(max(p, -p), b)
	if len(sum.Terms) != 1 {
		return limit, false
	}
	coefficient := sum.Terms[0].Coefficient
	size := max(coefficient, -coefficient)
	return Threshold{sum.Terms[0].Fluent, coefficient / size, -FloorDivide(sum.Constant, size)}, true
}
