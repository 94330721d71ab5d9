package restate

import (
	"slices"

	"github.com/plandem-go/plandem/pddl/ast"
)

// Shared is a function that no action changes, that an action's cost reads, and
// that a condition or an effect on the state also reads at some place.
type Shared struct {
	Action, Function string
	Pos              ast.Pos
}

// SharedWithCosts lists each pair of an action's name and a function once.
func SharedWithCosts(task *ast.Task) (all []Shared) {
	everyConstant := &Model{Task: task}
	for _, function := range task.Functions {
		everyConstant.IsEstimated = append(everyConstant.IsEstimated, !function.Changes)
	}
	state := reader{Model: everyConstant}
	for action := range task.Snaps() {
		changes := *action
		changes.Costs, changes.Tallies = nil, nil
		state.reads = append(state.reads, everyConstant.readsOf(&changes)...)
	}
	for _, axiom := range task.Axioms {
		state.condition(axiom.Body, nil, read{})
	}
	state.condition(task.Goal, nil, read{})
	for action := range task.Snaps() {
		costs := reader{Model: everyConstant}
		for _, cost := range action.Costs {
			if cost.Of != nil && !isReward(cost) {
				costs.expression(cost.Amount, nil, read{})
			}
		}
		for _, priced := range costs.reads {
			at := slices.IndexFunc(state.reads, func(r read) bool { return r.Function == priced.Function })
			if at < 0 {
				continue
			}
			if shared := (Shared{action.Name, task.Functions[priced.Function].Name, state.reads[at].Pos}); !slices.Contains(all, shared) {
				all = append(all, shared)
			}
		}
	}
	return all
}
