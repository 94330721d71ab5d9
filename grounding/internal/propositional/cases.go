package propositional

import (
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/grounding/internal/interrupt"
)

const (
	// maxCases bounds the actions that replace one: four independent conditions.
	maxCases = 16
	// Splitting may leave so many times the operators, plus spareOperators.
	maxCaseGrowth, spareOperators = 4, 4000
)

// costCase is a condition under which an action has one cost.
type costCase struct {
	when []Literal
	cost *big.Rat
}

// SplitCosts replaces each action that has surcharges by disjoint cases of fixed
// cost, which most techniques need. So it splits all such actions or none, and
// reports whether it did. No surcharge may be negative.
func (t *Task) SplitCosts(poll *interrupt.Poll) bool {
	cases := t.listCases(poll)
	if len(cases) == 0 {
		return false
	}
	old := *t
	t.Actions, t.Operators, t.Updates = nil, nil, nil
	for operators := range old.OperatorsByAction() {
		index := operators[0].Action
		action := old.Actions[index]
		if cases[index] == nil {
			t.addCase(action, operators, old.UpdatesOf(index), nil)
		}
		for _, c := range cases[index] {
			poll.Step(len(operators))
			cost := t.AddAmount(Amount{Value: c.cost, Pos: t.Amounts[action.Surcharges[0].Amount].Pos})
			t.addCase(Action{Schema: action.Schema, Args: action.Args, Cost: cost}, operators, old.UpdatesOf(index), c.when)
		}
	}
	t.obstacles = nil
	return true
}

// listCases returns the cases by action, or nil if they are too many or a cost reads a number.
func (t *Task) listCases(poll *interrupt.Poll) map[int32][]costCase {
	cases := map[int32][]costCase{}
	k := NewKnowledge(t)
	room := maxCaseGrowth*len(t.Operators) + spareOperators
	for operators := range t.OperatorsByAction() {
		action := &t.Actions[operators[0].Action]
		poll.Step(1 + maxCases*len(action.Surcharges))
		if len(action.Surcharges) == 0 {
			continue
		}
		if slices.ContainsFunc(action.Surcharges, func(s Surcharge) bool { return s.Extra != nil }) {
			return nil
		}
		if len(operators) == 1 {
			k.Assume(operators[0].Pre)
		}
		own := t.appendCases(nil, k, action.Surcharges, costCase{cost: t.Amounts[action.Cost].Value})
		k.Forget(0)
		room -= len(own) * len(operators)
		if len(own) > maxCases || room < 0 {
			return nil
		}
		cases[operators[0].Action] = own
	}
	return cases
}

// appendCases splits a case, which k assumes, until it decides all the surcharges.
func (t *Task) appendCases(cases []costCase, k *Knowledge, surcharges []Surcharge, c costCase) []costCase {
	for i, surcharge := range surcharges {
		if slices.ContainsFunc(surcharge.When, func(l Literal) bool { return k.Implies(l.Not()) }) {
			continue
		}
		open := slices.IndexFunc(surcharge.When, func(l Literal) bool { return !k.Implies(l) })
		if open < 0 {
			c.cost = new(big.Rat).Add(c.cost, t.Amounts[surcharge.Amount].Value)
			continue
		}
		for _, l := range []Literal{surcharge.When[open].Not(), surcharge.When[open]} {
			depth := k.Depth()
			if len(cases) <= maxCases && k.Assume([]Literal{l}) {
				cases = t.appendCases(cases, k, surcharges[i:], costCase{append(slices.Clip(c.when), l), c.cost})
			}
			k.Forget(depth)
		}
		return cases
	}
	return append(cases, c)
}

func (t *Task) addCase(action Action, operators []Operator, updates []Update, when []Literal) {
	for _, op := range operators {
		t.Operators = append(t.Operators, Operator{int32(len(t.Actions)), slices.Concat(op.Pre, when), cloneEffects(op.Effects)})
	}
	t.Actions = append(t.Actions, action)
	if len(t.Fluents) > 0 {
		updates = slices.Clone(updates)
		for i := range updates {
			updates[i].When = slices.Clone(updates[i].When)
		}
		t.Updates = append(t.Updates, updates)
	}
}
