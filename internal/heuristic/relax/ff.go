package relax

import (
	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/heuristic"
)

// FF estimates by the cost of a relaxed plan, as Hoffmann and Nebel do, with
// achievers chosen by the additive heuristic. It is not admissible, but it
// returns heuristic.DeadEnd only where there is no plan.
type FF struct {
	explorer
	// achiever is the best rule for each reached fact, or noRule in the state.
	achiever []int32

	// The last relaxed plan, as sets and as the lists that clear them.
	wanted, chosen []bool
	subgoals       []int32
	actions        []int32
}

// FF returns a new evaluator for use by one goroutine.
func (r *Relaxation) FF() *FF {
	return &FF{
		explorer: r.newExplorer(),
		achiever: make([]int32, r.facts),
		wanted:   make([]bool, r.facts),
		chosen:   make([]bool, r.actionCount),
	}
}

// Estimate returns the cost of a relaxed plan from the state.
func (f *FF) Estimate(state []int32) int32 {
	for _, fact := range f.subgoals {
		f.wanted[fact] = false
	}
	for _, action := range f.actions {
		f.chosen[action] = false
	}
	f.subgoals, f.actions = f.subgoals[:0], f.actions[:0]

	f.begin(state)
	f.achiever[alwaysFact] = noRule
	for v, offset := range f.offsets {
		f.achiever[offset+state[v]] = noRule
	}
	if !f.addUp() {
		return heuristic.DeadEnd
	}
	return f.extractPlan()
}

// Steps is the number of actions in the last estimate's relaxed plan.
func (f *FF) Steps() int32 { return int32(len(f.actions)) }

// Actions lists those of the last estimate's relaxed plan.
func (f *FF) Actions() []int32 { return f.actions }

// Step is an action of a relaxed plan, with a fact that it is there for.
type Step struct {
	Action  int32
	Purpose fdr.Fact
	// Distance is that of the purpose, by the additive heuristic.
	Distance int32
	Repeats  int32
}

// NoPurpose is the Purpose of a step that is there for no one fact.
var NoPurpose = fdr.Fact{Var: -1}

// AppendPlan appends the last estimate's relaxed plan, in no order. An action
// comes once for each purpose.
func (f *FF) AppendPlan(plan []Step) []Step {
	for _, fact := range f.subgoals {
		if action, v := f.origins[f.achiever[fact]].action, f.variableOf(fact); action != noAction && v >= 0 {
			plan = append(plan, Step{action, fdr.Fact{Var: v, Value: fact - f.offsets[v]}, f.values[fact], 1})
		}
	}
	f.work += heuristic.Work(40 * len(f.subgoals))
	return plan
}

// addUp computes the additive heuristic and reports whether it reached the goal.
func (f *FF) addUp() bool {
	values, costs, rules, mentions := f.values, f.costs, f.rules, f.mentions
	for !f.agenda.empty() {
		value, fact := f.agenda.pop()
		if value > values[fact] {
			continue
		}
		if fact == goalFact {
			return true
		}
		ready := f.release(fact)
		for _, id := range ready {
			rule, sum := rules[id], int64(costs[id])
			for i := rule.pre; i < rule.effects; i++ {
				sum += int64(values[mentions[i]])
			}
			through := int32(min(sum, int64(heuristic.MaxValue)))
			for i := rule.effects; i < rule.end; i++ {
				if effect := mentions[i]; through < values[effect] {
					values[effect], f.achiever[effect] = through, id
					f.agenda.push(through, effect)
				}
			}
		}
		f.charge(0, len(ready)/2)
	}
	return false
}

func (f *FF) extractPlan() (cost int32) {
	f.subgoals = append(f.subgoals, goalFact)
	for i := 0; i < len(f.subgoals); i++ {
		id := f.achiever[f.subgoals[i]]
		if action := f.origins[id].action; action != noAction && !f.chosen[action] {
			f.chosen[action], f.actions = true, append(f.actions, action)
			cost = min(cost+f.costs[id], heuristic.MaxValue)
		}
		for _, fact := range f.preconditions(id) {
			if !f.wanted[fact] && f.achiever[fact] != noRule {
				f.wanted[fact], f.subgoals = true, append(f.subgoals, fact)
			}
		}
	}
	f.work += heuristic.Work(workPerFact * len(f.subgoals))
	return cost
}
