package relax

import "github.com/plandem-go/plandem/internal/heuristic"

// HMax returns a new evaluator of the cost of the costliest goal, where a rule's
// effects cost as much as the rule and its costliest precondition. It is
// admissible.
func (r *Relaxation) HMax() heuristic.Evaluator { return &hmax{r.newExplorer()} }

type hmax struct{ explorer }

func (h *hmax) Estimate(state []int32) int32 {
	h.begin(state)
	h.maximize(goalFact)
	return h.values[goalFact]
}

// maximize computes hmax until the fact last is settled. It leaves the status
// of each rule that was reached at its supporter: a costliest precondition.
func (e *explorer) maximize(last int32) {
	values, status, costs, rules, mentions := e.values, e.status, e.costs, e.rules, e.mentions
	for !e.agenda.empty() {
		value, fact := e.agenda.pop()
		if value > values[fact] {
			continue
		}
		if fact == last {
			return
		}
		for _, id := range e.release(fact) {
			status[id] = fact
			through, rule := min(value+costs[id], heuristic.MaxValue), rules[id]
			for i := rule.effects; i < rule.end; i++ {
				if effect := mentions[i]; through < values[effect] {
					values[effect] = through
					e.agenda.push(through, effect)
				}
			}
		}
	}
}
