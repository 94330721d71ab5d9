package model

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
)

// Apply returns the state after an operator, whether or not it is applicable.
func (t *Task) Apply(operator int32, state []int32, meter *Meter) []int32 {
	next, o := slices.Clone(state), &t.Operators[operator]
	for _, effect := range o.Effects {
		next[effect.Var] = effect.Value
	}
	for _, effect := range o.Conditional {
		if fdr.Holds(effect.When, state) {
			next[effect.Set.Var] = effect.Set.Value
		}
	}
	meter.Add(50 + len(state) + 4*len(o.Conditional) + 3*t.axiomSize*t.derive(next)/max(1, len(t.Layers)))
	return next
}

// Applicable returns the operators that apply in a state.
func (t *Task) Applicable(state []int32, meter *Meter) (operators []int32) {
	for v, first := range t.FirstFact {
		if v < len(t.Domain) {
			first += state[v]
		}
		for _, operator := range t.watchers[first] {
			if t.Operators[operator].Pre.Holds(state) {
				operators = append(operators, operator)
			}
		}
		meter.Add(4 + 8*len(t.watchers[first]))
	}
	return operators
}

// derive sets the derived variables and counts its passes over a layer.
func (t *Task) derive(state []int32) (passes int) {
	clear(state[len(t.Domain):])
	for _, layer := range t.Layers {
		for changed := true; changed; passes++ {
			changed = false
			for _, axiom := range layer {
				if state[axiom.Head] == 0 && fdr.Holds(axiom.Body, state) {
					state[axiom.Head], changed = 1, true
				}
			}
		}
	}
	return passes
}
