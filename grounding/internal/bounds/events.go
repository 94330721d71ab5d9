package bounds

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/grounding/internal/algebra"
	"github.com/plandem-go/plandem/grounding/internal/propositional"
)

// quantity is a number that a state has: a literal, which counts 1 where it
// holds, or, after those, each fluent followed by its negative.
type quantity = int32

func (a *analysis) quantityOf(fluent int32) quantity { return 2 * (int32(len(a.task.Atoms)) + fluent) }

// shift is the most by which an event raises a quantity; if negative, it lowers it at least that much.
type shift struct {
	quantity quantity
	most     algebra.Bound
}

// event is what an operator does under one condition. A step is a set of events.
type event struct {
	when   []literal
	shifts []shift
}

// listEvents splits each operator by the conditions of its effects.
func (a *analysis) listEvents() (events []event) {
	for i := range a.task.Operators {
		op, first := &a.task.Operators[i], len(events)
		add := func(when []literal, shifts ...shift) {
			a.poll.Step(len(events) - first)
			at := slices.IndexFunc(events[first:], func(e event) bool { return slices.Equal(e.when, when) })
			if at < 0 {
				at = len(events) - first
				events = append(events, event{when: when})
			}
			events[first+at].shifts = append(events[first+at].shifts, shifts...)
		}
		for j, effect := range op.Effects {
			add(effect.When, shift{quantity(effect.Set), algebra.At(algebra.One)})
			a.poll.Step(len(op.Effects))
			isFirst := !slices.ContainsFunc(op.Effects[:j], func(other propositional.Effect) bool { return other.Set == effect.Set })
			if old := effect.Set.Not(); isFirst && (slices.Contains(op.Pre, old) || slices.Contains(effect.When, old)) {
				add(effect.When, shift{quantity(old), algebra.At(algebra.MinusOne)})
			}
		}
		updates := a.task.UpdatesOf(op.Action)
		for j, update := range updates {
			steps, q := a.rangeWhere(stepOf(update), op.Pre, update.When), a.quantityOf(update.Fluent)
			if mayRepeat(updates, j) {
				steps = steps.Hull(algebra.Interval{})
			}
			add(update.When, shift{q, steps.Upper}, shift{q + 1, steps.Scaled(algebra.MinusOne).Upper})
		}
	}
	return events
}

// mayRepeat reports whether an update may only repeat the assignment before it, and so change nothing.
func mayRepeat(updates []propositional.Update, i int) bool {
	return updates[i].Assigns && i > 0 && updates[i-1].Fluent == updates[i].Fluent
}

// stepOf is what an update adds to its fluent.
func stepOf(update propositional.Update) *fdr.Expression {
	own, value := algebra.Fluent(update.Fluent), update.Value
	if !update.Assigns {
		return value
	}
	// Intervals enclose x*(k-1) more closely than x*k-x.
	if len(value.Products) == 1 && len(value.Terms) == 0 && value.Constant.Sign() == 0 && !value.Products[0].Divides {
		if ratio := ratioOf(value.Products[0].Left, own); ratio != nil {
			return algebra.Product(own, algebra.Sum(algebra.Scaled(value.Products[0].Right, ratio), algebra.Number(algebra.MinusOne)))
		}
	}
	return algebra.Difference(value, own)
}

// rangeWhere encloses a step where some conditions hold. It is 0 if they never do.
func (a *analysis) rangeWhere(step *fdr.Expression, conditions ...[]literal) algebra.Interval {
	if algebra.IsNumber(step) {
		return algebra.Point(step.Constant)
	}
	if r := a.where(conditions...); r != nil && r.isDefined(step) {
		return r.rangeOf(step)
	}
	return algebra.Interval{}
}
