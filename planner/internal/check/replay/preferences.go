package replay

import (
	"context"
	"math/big"
)

// Violations counts, by the name of a preference, the instances that are false
// in a state. Names with none are left out.
func (m *Machine) Violations(ctx context.Context, state State) map[string]int64 {
	if m.counterexamples == nil {
		for _, preference := range m.task.Preferences {
			unmet := compile(preference.Condition, false)
			unmet.complement()
			m.counterexamples = append(m.counterexamples, newQuery(preference.ForAll, unmet))
		}
	}
	counts := map[string]int64{}
	for i, preference := range m.task.Preferences {
		e := m.evaluator(ctx, state, m.task.GoalSlots)
		e.forEachOnce(preference.ForAll, m.counterexamples[i], func() { counts[preference.Name]++ })
	}
	return counts
}

// forgo notes the preferences that a plan's last state does not meet, and adds their weights.
func (t *Trace) forgo(ctx context.Context, last State) {
	task, counts := t.Machine.task, t.Machine.Violations(ctx, last)
	isWeighed := task.Metric != nil && task.Metric.NoOptimum == ""
	for _, preference := range task.Preferences {
		count, isViolated := counts[preference.Name]
		if !isViolated {
			continue
		}
		delete(counts, preference.Name)
		t.Forgone = append(t.Forgone, preference.Name)
		if isWeighed {
			t.Cost.Add(t.Cost, new(big.Rat).Mul(preference.Weight, big.NewRat(count, 1)))
		}
	}
}
