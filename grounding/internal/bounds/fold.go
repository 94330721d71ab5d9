package bounds

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/grounding/internal/algebra"
	"github.com/plandem-go/plandem/grounding/internal/propositional"
)

// foldConstants puts the fluents that have one value, or none, out of all
// expressions and updates. It reports whether any was still in use.
func (a *analysis) foldConstants() (found bool) {
	task, folded := a.task, map[*fdr.Expression]*fdr.Expression{}
	isFixed := make([]bool, len(task.Fluents))
	for f, fluent := range task.Fluents {
		isFixed[f] = !fluent.Varies()
	}
	fold := func(e *fdr.Expression) *fdr.Expression {
		a.poll.Step(4)
		if !slices.ContainsFunc(algebra.Reads(make([]int32, 0, fewTerms), e), func(f int32) bool { return isFixed[f] }) {
			return e
		}
		found = true
		if folded[e] == nil {
			folded[e] = algebra.Substitute(e, a.replacement)
		}
		return folded[e]
	}
	for i := range task.Comparisons {
		c := &task.Comparisons[i]
		atom := &task.Atoms[c.Atom]
		if atom.Constant {
			continue
		}
		if value := fold(c.Value); value == nil || algebra.IsNumber(value) {
			atom.Constant = true
			atom.Initial = value != nil && (&fdr.Comparison{Value: value, Strict: c.Strict}).Holds(nil)
		} else {
			c.Value = value
		}
	}
	for _, op := range task.Operators {
		a.foldAction(op.Action, fold)
	}
	if found {
		a.listConstraints()
	}
	return found
}

// foldAction drops what has no value, which the preconditions never let be due.
func (a *analysis) foldAction(action int32, fold func(*fdr.Expression) *fdr.Expression) {
	if updates := a.task.UpdatesOf(action); updates != nil {
		for i := range updates {
			updates[i].Value = fold(updates[i].Value)
		}
		a.task.Updates[action] = slices.DeleteFunc(updates, func(u propositional.Update) bool { return u.Value == nil })
	}
	surcharges := a.task.Actions[action].Surcharges
	for i, surcharge := range surcharges {
		if surcharge.Extra != nil {
			surcharges[i].Extra = fold(surcharge.Extra)
		}
	}
}

func (a *analysis) replacement(fluent int32) *fdr.Expression {
	switch values := a.task.Fluents[fluent].Range; {
	case values.IsEmpty():
		return nil
	case values.Only() != nil:
		return algebra.Number(values.Only())
	}
	return algebra.Fluent(fluent)
}

// mergeUpdates adds up each action's unconditional additions to a fluent, and restates x := x+e as an addition.
func (a *analysis) mergeUpdates() {
	for action, updates := range a.task.Updates {
		a.poll.Step(4 * len(updates))
		rank := func(u propositional.Update) int {
			if u.Assigns {
				return 2
			}
			return min(len(u.When), 1)
		}
		slices.SortStableFunc(updates, func(u, v propositional.Update) int { return 3*int(u.Fluent-v.Fluent) + rank(u) - rank(v) })
		merged := updates[:0]
		for i, update := range updates {
			last := len(merged) - 1
			follows := last >= 0 && merged[last].Fluent == update.Fluent
			if follows && rank(update) == 0 {
				merged[last].Value = algebra.Sum(merged[last].Value, update.Value)
				continue
			}
			isAlone := !follows && (i+1 == len(updates) || updates[i+1].Fluent != update.Fluent)
			if isAlone && update.Assigns && algebra.Coefficient(update.Value, update.Fluent).Cmp(algebra.One) == 0 {
				update.Value = algebra.Difference(update.Value, algebra.Fluent(update.Fluent))
				update.Assigns = false
			}
			merged = append(merged, update)
		}
		a.task.Updates[action] = slices.DeleteFunc(merged, func(u propositional.Update) bool { return !u.Assigns && isZero(u.Value) })
	}
}

func isZero(e *fdr.Expression) bool { return algebra.IsNumber(e) && e.Constant.Sign() == 0 }
