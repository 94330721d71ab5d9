package model

import (
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/pddl/ast"
)

func (b *builder) addAction(instance Instance) {
	schema := &b.Lifted.Actions[instance.Schema]
	copy(b.binding, instance.Args)
	b.Actions = append(b.Actions, Action{Instance: instance, IsInstant: schema.Durative == nil})
	b.action = &b.Actions[len(b.Actions)-1]
	if !b.fillAction(schema) {
		b.Actions = b.Actions[:len(b.Actions)-1]
	}
}

// fillAction reports that the action in hand may be of use.
func (b *builder) fillAction(schema *ast.Action) bool {
	a, durative := b.action, schema.Durative
	if durative != nil && !b.addConstraints(durative.Constraints) {
		return false
	}
	if !b.require(&a.Start.Needs, schema.Precondition, AtStart) || !b.fillEvent(&a.Start, schema) {
		return false
	}
	if durative == nil {
		return true
	}
	return b.require(&a.Invariant, durative.Invariant, OverAll) &&
		b.require(&a.End.Needs, durative.End.Precondition, AtEnd) && b.fillEvent(&a.End, &durative.End)
}

func (b *builder) addConstraints(constraints []ast.DurationConstraint) bool {
	a := b.action
	a.Duration.Most = Never
	var bounds []Limit
	for _, constraint := range constraints {
		event := &a.Start
		if constraint.AtEnd {
			event = &a.End
		}
		switch value := b.expression(constraint.Value); {
		case value == nil:
			return false
		case value.kind != ast.Number:
			event.Limits = append(event.Limits, Limit{constraint.Relation, value})
			event.Reads = b.appendCalls(event.Reads, constraint.Value)
		default:
			bounds = append(bounds, Limit{constraint.Relation, value})
			if !b.restrict(&a.Duration, constraint.Relation, value.value) {
				b.durationless = append(b.durationless, durationless{a.Instance, bounds})
				return false
			}
		}
	}
	return true
}

// require sets a condition of the action in hand, and reports that it can hold.
func (b *builder) require(condition *Condition, source *ast.Condition, moment Moment) bool {
	f := b.formula(source, false)
	if f == never {
		return false
	}
	*condition = b.conditionOf(f)
	isPossible := true
	condition.Literals = slices.DeleteFunc(condition.Literals, func(literal Literal) bool {
		if predicate := b.Predicates[literal.Place()]; predicate == NoPredicate || !b.isWindowed[predicate] {
			return false
		}
		open := b.windowsOf(literal, moment == OverAll)
		isPossible = isPossible && len(open) > 0
		if !slices.Equal(open, []Window{{0, Never}}) {
			b.action.Windows = append(b.action.Windows, Windows{moment, open})
		}
		return true
	})
	return isPossible
}

// fillEvent adds all but the Needs, and reports that the event can happen.
func (b *builder) fillEvent(event *Event, snap *ast.Action) bool {
	event.Reads = b.appendReads(event.Reads, snap.Precondition)
	for i := range snap.Effects {
		effect := &snap.Effects[i]
		b.eachFiring(event, effect.ForAll, effect.When, func(effects *Effects) {
			for k := range effect.Add {
				b.addSet(effects, &effect.Add[k], false)
			}
			for k := range effect.Drop {
				b.addSet(effects, &effect.Drop[k], true)
			}
		})
	}
	for _, update := range slices.Concat(snap.Updates, snap.Tallies) {
		b.eachFiring(event, update.ForAll, update.When, func(effects *Effects) { b.addUpdate(effects, &update) })
	}
	for _, cost := range snap.Costs {
		b.each(cost.ForAll, func() bool {
			if when := b.formula(cost.When, false); when != never {
				event.Costs = append(event.Costs, b.costOf(when, cost.Amount))
			}
			return true
		})
	}
	event.Reads, event.Sets = distinct(event.Reads), distinct(event.Sets)
	return !slices.ContainsFunc(event.Updates, func(update Update) bool { return update.Amount == nil })
}

// eachFiring has the effects of each binding added, to the event's own or to a new case.
func (b *builder) eachFiring(event *Event, variables []ast.Variable, when *ast.Condition, add func(*Effects)) {
	b.each(variables, func() bool {
		condition, effects := b.formula(when, false), &event.Effects
		if condition == never {
			return true
		}
		if condition != always {
			event.Cases = append(event.Cases, Case{When: condition})
			effects = &event.Cases[len(event.Cases)-1].Effects
		}
		// Even where it does not fire, a change to its condition must stay on its side of the event.
		event.Reads = b.appendReads(event.Reads, when)
		add(effects)
		return true
	})
}

func (b *builder) addSet(effects *Effects, atom *ast.Atom, negated bool) {
	effects.Sets = append(effects.Sets, b.literalOf(atom, negated))
	if b.isInRules[len(b.Lifted.Functions)+atom.Predicate] {
		b.touchRules(effects)
	}
}

func (b *builder) touchRules(effects *Effects) {
	effects.Updates = append(effects.Updates, Update{b.rulesFluent, ast.Assign, number(fixed.Rational{})})
}

func (b *builder) addUpdate(effects *Effects, update *ast.Update) {
	effects.Reads = b.appendCalls(effects.Reads, update.Amount)
	instantiate := b.counted
	if b.isTested[update.Target.Function] {
		instantiate = b.expression
	}
	amount := instantiate(update.Amount)
	if function := update.Target.Function; b.isKept[function] {
		effects.Updates = append(effects.Updates, Update{b.fluentOf(update.Target), update.Operation, amount})
		if b.isInRules[function] {
			b.touchRules(effects)
		}
		return
	}
	// A tally that is not kept still rules a step out where it, or its amount, has no value.
	if b.expression(update.Target) == nil {
		amount = nil
	}
	if amount == nil || amount.kind != ast.Number {
		if amount != nil {
			amount = &Expression{kind: ast.Product, parts: []*Expression{number(fixed.Rational{}), amount}}
		}
		effects.Updates = append(effects.Updates, Update{b.sink(), ast.Increase, amount})
	}
}

var lasting = &Expression{kind: ast.Duration}

// counted instantiates an amount that no later step depends on.
func (b *builder) counted(source *ast.Expression) *Expression {
	if !hasDuration(source) {
		return b.expression(source)
	}
	a := b.action
	readsDuration := a.ReadsDuration
	amount := b.expression(source)
	_, isLine := amount.asLine(lasting)
	a.ReadsDuration, a.CountsDuration = readsDuration, true
	a.RateVaries = a.RateVaries || !isLine
	return amount
}

func (b *builder) costOf(when *Formula, source *ast.Expression) Cost {
	cost := Cost{When: when, Amount: b.counted(source)}
	l, isLine := cost.Amount.asLine(lasting)
	switch {
	case !isLine:
	case l.slope.Sign() == 0:
		if when == always {
			cost.sure = l.offset
		}
	case when != always || l.slope.Sign() < 0:
		b.action.RateVaries = true
	default:
		b.action.Rate = b.action.Rate.Add(l.slope)
		cost.sure = l.offset.Add(l.slope.Mul(b.Number(b.action.Duration.Least)))
	}
	return cost
}

// sink is a fluent that stays 0.
func (b *builder) sink() int32 {
	const key = "" // no call has it
	if _, exists := b.fluents[key]; !exists {
		b.fluents[key] = b.newFluent(fixed.Rational{}, true)
	}
	return b.fluents[key]
}

func (b *builder) addTimed(source int) {
	change := &b.Lifted.Timed[source]
	time := fixed.Exactly(change.Time)
	timed := TimedEvent{Early: min(b.floor(time), Horizon), Late: min(b.ceiling(time), Horizon), Source: source}
	b.fillEvent(&timed.Event, &change.Action)
	all := slices.Clone(timed.Sets)
	timed.Sets = slices.DeleteFunc(timed.Sets, func(literal Literal) bool {
		place := literal.Place()
		if !b.isWindowed[b.Predicates[place]] {
			return false
		}
		if !literal.Negated() || !slices.Contains(all, literal.Not()) {
			b.timedSets[place] = append(b.timedSets[place], timedSet{timed.Early, timed.Late, literal})
		}
		return true
	})
	if len(timed.Sets)+len(timed.Updates) == 0 {
		return
	}
	if last := len(b.Timed) - 1; last >= 0 && timed.Early < b.Timed[last].Late+b.Separation {
		b.Doubt = "two timed changes are less than the separation apart"
	}
	b.Timed = append(b.Timed, timed)
}
