package model

import (
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/pddl/ast"
)

func (b *builder) addObjective() {
	metric := b.Lifted.Metric
	if metric == nil {
		b.TimeWeight = fixed.Whole(1)
		return
	}
	b.TimeWeight = fixed.Exactly(metric.TimeWeight)
	for i, preference := range b.Lifted.Preferences {
		b.each(preference.ForAll, func() bool {
			b.Preferences = append(b.Preferences, Preference{b.formula(preference.Condition, false), fixed.Exactly(preference.Weight), b.firstNamed(i)})
			return true
		})
	}
	switch {
	case metric.NoOptimum != "":
		b.Unbounded = metric.NoOptimum
		b.Metric = b.expression(metric.Value)
		if b.Metric != nil && metric.Maximize {
			b.Metric = &Expression{kind: ast.Difference, parts: []*Expression{number(fixed.Rational{}), b.Metric}}
		}
	case b.TimeWeight.Sign() < 0:
		b.Unbounded = "a longer plan is better by it"
	case b.mayGain():
		b.Unbounded = "a step may improve it"
	}
}

func (b *builder) firstNamed(preference int) int32 {
	all := b.Lifted.Preferences
	return int32(slices.IndexFunc(all, func(other ast.Preference) bool { return other.Name == all[preference].Name }))
}

// EachEvent visits all starts, ends and timed events.
func (m *Model) EachEvent(visit func(*Event)) {
	for i := range m.Actions {
		visit(&m.Actions[i].Start)
		visit(&m.Actions[i].End)
	}
	for i := range m.Timed {
		visit(&m.Timed[i].Event)
	}
}

// mayGain reports that some cost cannot be shown never to be negative.
func (b *builder) mayGain() (mayGain bool) {
	mayBeNegative := make([]bool, len(b.FluentPlaces))
	for fluent, value := range b.Init.Numbers {
		mayBeNegative[fluent] = value.Sign() < 0
	}
	for hasGrown := true; hasGrown; {
		hasGrown = false
		b.EachEvent(func(event *Event) {
			event.EachEffects(func(effects *Effects) {
				for _, update := range effects.Updates {
					if !mayBeNegative[update.Fluent] && (update.Operation == ast.Decrease || update.Amount.mayBeNegative(mayBeNegative)) {
						mayBeNegative[update.Fluent], hasGrown = true, true
					}
				}
			})
		})
	}
	b.EachEvent(func(event *Event) {
		mayGain = mayGain || slices.ContainsFunc(event.Costs, func(cost Cost) bool { return cost.Amount.mayBeNegative(mayBeNegative) })
	})
	return mayGain
}

func (e *Expression) mayBeNegative(fluents []bool) bool {
	switch {
	case e == nil:
		return false
	case e.kind == ast.Number:
		return e.value.Sign() < 0
	case e.kind == ast.Call:
		return fluents[e.index]
	}
	return e.kind == ast.Difference || slices.ContainsFunc(e.parts, func(part *Expression) bool { return part.mayBeNegative(fluents) })
}

// SureCost is the part of an action's cost that is due in every state, and for any duration.
func (a *Action) SureCost() (sum fixed.Rational) {
	for _, costs := range [...][]Cost{a.Start.Costs, a.End.Costs} {
		for _, cost := range costs {
			sum = sum.Add(cost.sure)
		}
	}
	return sum
}

// LeastPenalty is what the preferences cost at best, which is below 0 if some are rewards.
func (m *Model) LeastPenalty() (sum fixed.Rational) {
	for _, preference := range m.Preferences {
		if preference.Weight.Sign() < 0 {
			sum = sum.Add(preference.Weight)
		}
	}
	return sum
}

// EachValued visits the places that preferences, costs and the conditions of cases read.
func (m *Model) EachValued(visit func(place int32)) {
	for _, preference := range m.Preferences {
		m.eachPlace(preference.Condition, visit)
	}
	m.eachFluentPlace(m.Metric, visit)
	m.EachEvent(func(event *Event) { m.eachValuedBy(event, visit) })
	for _, r := range m.rules {
		m.eachPlace(r.body, visit)
	}
}

func (m *Model) eachValuedBy(event *Event, visit func(place int32)) {
	for _, cost := range event.Costs {
		m.eachPlace(cost.When, visit)
		m.eachFluentPlace(cost.Amount, visit)
	}
	for _, c := range event.Cases {
		m.eachPlace(c.When, visit)
	}
	for _, limit := range event.Limits {
		m.eachFluentPlace(limit.Value, visit)
	}
	event.EachEffects(func(effects *Effects) {
		for _, update := range effects.Updates {
			m.eachFluentPlace(update.Amount, visit)
			if !update.IsAdditive() {
				visit(m.FluentPlaces[update.Fluent]) // it may get its first value here
			}
		}
	})
}
