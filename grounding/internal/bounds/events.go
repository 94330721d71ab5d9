package bounds

import (
	"slices"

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
				at, events = len(events)-first, append(events, event{when: when})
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
			steps, q := a.stepsOf(op.Pre, update), a.quantityOf(update.Fluent)
			if update.Assigns && j > 0 && updates[j-1].Fluent == update.Fluent {
				steps = steps.Hull(algebra.Point(algebra.Zero)) // it may only repeat the assignment before it
			}
			add(update.When, shift{q, steps.Upper}, shift{q + 1, steps.Scaled(algebra.MinusOne).Upper})
		}
	}
	return events
}

// stepsOf encloses what an update adds to its fluent.
func (a *analysis) stepsOf(pre []literal, update propositional.Update) algebra.Interval {
	step := update.Value
	if update.Assigns {
		step = algebra.Difference(step, algebra.Fluent(update.Fluent))
	}
	if algebra.IsNumber(step) {
		return algebra.Point(step.Constant)
	}
	if r := a.where(pre, update.When); r != nil && r.isDefined(step) {
		return r.rangeOf(step)
	}
	return algebra.Point(algebra.Zero)
}
