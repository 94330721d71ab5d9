package propositional

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/internal/interrupt"
)

// Simplify finds the constant atoms, drops all that can never apply, and drops
// from each condition what is implied. The state space does not change.
func (t *Task) Simplify(poll *interrupt.Poll) {
	if t.Unsolvable == "" {
		t.reduce(poll)
	}
	for t.Unsolvable == "" && t.findConstants(poll) {
		t.reduce(poll)
	}
}

func (t *Task) reduce(poll *interrupt.Poll) {
	k := NewKnowledge(t)
	certain := make([]bool, 2*len(t.Atoms))
	t.Operators = keep(t.Operators, func(op *Operator) bool {
		poll.Step(len(op.Pre) + len(op.Effects))
		defer k.Forget(0)
		if !k.Reduce(&op.Pre) {
			t.noteObstacle(k, op.Action, op.Pre, op.Effects...)
			return false
		}
		t.reduceEffects(op, k, certain)
		return true
	})
	if !k.Reduce(&t.Goal) {
		t.Unsolvable = t.explainGoal(k)
		return
	}
	k.Forget(0)
	t.Rules = keep(t.Rules, func(rule *Rule) bool {
		poll.Step(len(rule.Body))
		defer k.Forget(0)
		return !t.Atoms[rule.Head].Constant && k.Reduce(&rule.Body) && !slices.Contains(rule.Body, Positive(rule.Head))
	})
	rest := t.Operators
	for action := range int32(len(t.Actions)) {
		count := 0
		for count < len(rest) && rest[count].Action == action {
			count++
		}
		t.reduceNumbers(action, rest[:count], k, poll)
		rest = rest[count:]
	}
}

// reduceNumbers shortens the conditions of an action's costs and updates.
func (t *Task) reduceNumbers(index int32, operators []Operator, k *Knowledge, poll *interrupt.Poll) {
	action := &t.Actions[index]
	if len(action.Surcharges)+len(t.UpdatesOf(index)) == 0 {
		return
	}
	defer k.Forget(0)
	if len(operators) == 1 {
		k.Assume(operators[0].Pre)
	}
	mayHold := func(when *[]Literal) bool {
		poll.Step(1 + len(*when))
		defer k.Forget(k.Depth())
		return len(operators) > 0 && k.Reduce(when)
	}
	action.Surcharges = keep(action.Surcharges, func(surcharge *Surcharge) bool { return mayHold(&surcharge.When) })
	if t.Updates != nil {
		t.Updates[index] = keep(t.Updates[index], func(update *Update) bool { return mayHold(&update.When) })
	}
}

// reduceEffects works under the assumed precondition. Certain is all false before and after.
func (t *Task) reduceEffects(op *Operator, k *Knowledge, certain []bool) {
	depth := k.Depth()
	op.Effects = keep(op.Effects, func(effect *Effect) bool {
		possible := len(effect.When) == 0 || k.Reduce(&effect.When)
		if !possible {
			t.noteObstacle(k, op.Action, effect.When, *effect)
		}
		idle := t.Atoms[effect.Set.Atom()].Constant || effect.Set.Negated() && k.Implies(effect.Set)
		k.Forget(depth)
		if !possible || idle || certain[effect.Set] {
			return false
		}
		certain[effect.Set] = len(effect.When) == 0
		return true
	})
	op.Effects = keep(op.Effects, func(effect *Effect) bool {
		if effect.Set.Negated() && certain[effect.Set.Not()] {
			certain[effect.Set] = false
			return false
		}
		return len(effect.When) == 0 || !certain[effect.Set]
	})
	for _, effect := range op.Effects {
		certain[effect.Set] = false
	}
}

// keep filters items in place, with a test that may edit them.
func keep[T any](items []T, test func(*T) bool) []T {
	kept := 0
	for i := range items {
		if test(&items[i]) {
			if kept != i {
				items[kept] = items[i]
			}
			kept++
		}
	}
	return items[:kept]
}
