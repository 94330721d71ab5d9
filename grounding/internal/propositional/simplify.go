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
	for i := range t.Actions {
		t.Actions[i].Surcharges = keep(t.Actions[i].Surcharges, func(surcharge *Surcharge) bool {
			poll.Step(len(surcharge.When))
			defer k.Forget(0)
			return k.Reduce(&surcharge.When)
		})
	}
	for i := range t.Updates {
		t.Updates[i] = keep(t.Updates[i], func(update *Update) bool {
			poll.Step(len(update.When))
			defer k.Forget(0)
			return k.Reduce(&update.When)
		})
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
