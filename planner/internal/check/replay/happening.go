package replay

import (
	"fmt"
	"maps"
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/pddl/ast"
)

// happen returns the state after the events of one time, which all read the state before it.
func (t *timeline) happen(happening []event) (State, error) {
	before := t.state()
	touched := make([][]access, len(happening))
	for i, ev := range happening {
		touched[i] = t.accesses(ev)
		if err := t.checkInterference(ev, touched[i]); err != nil {
			return State{}, err
		}
	}
	merged := State{bits: slices.Clone(before.bits), numbers: map[int]*big.Rat{}, tallies: map[int]*big.Rat{}}
	maps.Copy(merged.numbers, before.numbers)
	maps.Copy(merged.tallies, before.tallies)
	for i, ev := range happening {
		alone, err := t.applyAlone(ev)
		if err != nil {
			return State{}, t.refuse(ev, err)
		}
		if err := t.checkInterference(ev, t.derivedChanges(before, alone)); err != nil {
			return State{}, err
		}
		if len(happening) == 1 {
			return alone, nil
		}
		t.merge(&merged, alone, touched[i])
	}
	return t.m.derive(t.ctx, merged)
}

// applyAlone returns the state that an event would lead to with no other at its time.
func (t *timeline) applyAlone(ev event) (State, error) {
	e := t.evaluator(ev, t.state())
	next, cost, err := e.apply(ev.snap)
	if err != nil {
		return State{}, err
	}
	for _, constraint := range t.constraintsAt(ev) {
		if err := e.checkDuration(constraint, t.Tolerance); err != nil {
			return State{}, err
		}
	}
	if t.m.task.Metric != nil {
		t.Cost.Add(t.Cost, cost)
		if ev.step >= 0 {
			t.Steps[ev.step].Cost.Add(t.Steps[ev.step].Cost, cost)
		}
	}
	return next, nil
}

// constraintsAt lists the constraints on a step's duration that one of its events reads.
func (t *timeline) constraintsAt(ev event) (constraints []ast.DurationConstraint) {
	if ev.step < 0 {
		return nil
	}
	if durative := t.m.task.Actions[t.Times[ev.step].Action].Durative; durative != nil {
		for _, constraint := range durative.Constraints {
			if constraint.AtEnd == ev.isEnd {
				constraints = append(constraints, constraint)
			}
		}
	}
	return constraints
}

func (e *evaluator) checkDuration(constraint ast.DurationConstraint, tolerance *big.Rat) error {
	bound := constraint.Value.Evaluate(e.value)
	if bound == nil {
		return e.fail("it has no duration: " + e.whyUndefined(constraint.Value))
	}
	relation, excess := constraint.Relation, new(big.Rat).Sub(e.duration, bound)
	if relation.Holds(excess.Sign()) || relation.Holds(0) && excess.Abs(excess).Cmp(tolerance) <= 0 {
		return nil
	}
	needed := [...]string{"less than ", "at most ", "", "at least ", "more than "}[relation] + ast.FormatNumber(bound)
	if constraint.Value.Kind != ast.Number {
		needed += ", which is " + shorten(e.printer().Expression(constraint.Value))
	}
	return e.fail(fmt.Sprintf("it lasts %s, but must last %s", ast.FormatNumber(e.duration), needed))
}

// merge adds what one event does alone to what the others of its time have done.
func (t *timeline) merge(merged *State, alone State, touched []access) {
	for _, a := range touched {
		switch {
		case a.kind == reads:
		case a.isValue:
			value := t.m.valueAt(alone, a.index)
			if a.kind == shifts {
				value = new(big.Rat).Sub(value, t.m.valueAt(t.state(), a.index))
				value.Add(value, t.m.valueAt(*merged, a.index))
			}
			if t.m.task.Functions[t.m.valueKeys.Atoms[a.index].Predicate].Changes {
				merged.numbers[a.index] = value
			} else {
				merged.tallies[a.index] = value
			}
		case alone.has(a.index):
			merged.add(a.index)
		default:
			merged.remove(a.index)
		}
	}
}

// heldEarlier judges an AtStart or an OverAll at the end of a step.
func (e *evaluator) heldEarlier(f *formula) bool {
	states := e.past[1:]
	if f.kind == ast.AtStart {
		states = e.past[:1]
	}
	defer func(now State) { e.state = now }(e.state)
	for _, e.state = range states {
		if !e.holds(f.parts[0]) {
			return false
		}
	}
	return true
}
