package linear

// Rate is what an operator gains on a threshold, if that is one form of the counts in every state.
func (t *Task) Rate(operator int, threshold Threshold) (rate Form, ok bool) {
	ok = t.Quantities[threshold.Quantity].Terms != nil
	t.visitChanges(int32(operator), threshold.Quantity, func(coefficient int64, change Change) {
		if ok = ok && change.IsKnown && !change.isConditional; ok {
			rate = rate.plus(threshold.Sign*coefficient, change.Form)
			ok = rate.fits()
		}
	})
	return rate, ok
}

// MostAdded bounds what an operator adds to the sum of the terms of a Rate.
func (t *Task) MostAdded(operator int, terms []Term) (most int64) {
	for _, shift := range t.Shifts[operator] {
		for _, term := range terms {
			if term.Fluent != shift.Quantity {
				continue
			}
			step := shift.Toward(term.Coefficient)
			if step > MaxCount {
				return Unbounded
			}
			most += max(step, -MaxCount) * max(term.Coefficient, -term.Coefficient)
		}
	}
	return most
}

func (t *Task) visitChanges(operator, quantity int32, visit func(coefficient int64, change Change)) {
	for k := range t.Changes[operator] {
		for _, term := range t.Quantities[quantity].Terms {
			if term.Fluent == t.Operators[operator].Updates[k].Fluent {
				visit(term.Coefficient, t.Changes[operator][k])
			}
		}
	}
}
