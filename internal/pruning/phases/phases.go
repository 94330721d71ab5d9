// Package phases lets the parts of a task that never wait for each other act one
// after another, such as robots that share only their goals.
//
// One action may have to precede another if it can enable it, be disabled by it,
// or end differently when the two are swapped. The strongly connected components
// of that relation, in topological order, are the phases. Two neighbouring steps
// whose phases are out of order can be swapped, so every plan can be sorted by
// phase (Chen, Xu and Yao, IJCAI 2009). A search of sorted plans forgets what
// finished phases leave behind, and so visits the sum of their states rather
// than the product. Costs must not depend on the state.
package phases

import (
	"context"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/digraph"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/heuristic/numeric/linear"
	"github.com/plandem-go/plandem/internal/pruning/parts"
)

const (
	// leastStates is how many states a component must have to itself to be worth a phase.
	leastStates = 16
	// mostPhases is reached where parts are many and small, which suits stubborn sets better.
	mostPhases = 16
	// mostGrowth bounds how many times more operators the sorted task has.
	mostGrowth = 4
	// workPerOperator is about what Sort takes.
	workPerOperator = 2000
)

// Work is about what Sort spends on a task.
func Work(task *fdr.Task) heuristic.Work {
	return workPerOperator * heuristic.Work(len(task.Operators)+len(task.Axioms))
}

// Sort returns a task with the same actions, whose plans are those of the given
// one that are sorted by phase. It has one more variable. It is nil if there are
// no phases worth having. The error is that of the context.
func Sort(ctx context.Context, task *fdr.Task) (*fdr.Task, error) {
	return sortBy(ctx, task, leastStates)
}

func sortBy(ctx context.Context, source *fdr.Task, leastStates float64) (*fdr.Task, error) {
	if slices.ContainsFunc(source.Actions, func(a fdr.Action) bool { return len(a.Surcharges) > 0 }) {
		return nil, nil
	}
	task, err := linear.New(ctx, source)
	if err != nil {
		return nil, err
	}
	phaseOf, count := assign(task, precedence(task), leastStates)
	if count < 2 || count > mostPhases {
		return nil, nil
	}
	return newRewriter(task, phaseOf, count).rewrite(), ctx.Err()
}

// assign gives each action its phase. A component that is too small for one of
// its own joins the latest that it may have to follow.
func assign(task *linear.Task, successors [][]int, leastStates float64) (phaseOf []int32, count int32) {
	component := digraph.Components(successors)
	members := make([][]int, slices.Max(append(component, 0))+1)
	for node, c := range component {
		members[c] = append(members[c], node)
	}
	states := ownStates(task, component, len(members))
	phases := make([]int32, len(members))
	for c := len(members) - 1; c >= 0; c-- {
		if states[c] >= leastStates {
			phases[c] = count
			count++
		}
		for _, node := range members[c] {
			for _, next := range successors[node] {
				phases[component[next]] = max(phases[component[next]], phases[c])
			}
		}
	}
	for action := range task.Actions {
		phaseOf = append(phaseOf, phases[component[action]])
	}
	return phaseOf, count
}

// ownStates multiplies, by component, the sizes of the variables and finite fluents
// that it alone changes, by more than one action.
func ownStates(task *linear.Task, component []int, components int) []float64 {
	const nobody, several = -1, -2
	owners := slices.Repeat([]int{nobody}, parts.Count(task.Task))
	actions := make([]int, components)
	for action := range task.Actions {
		actions[component[action]]++
	}
	for i := range task.Operators {
		c := component[task.Operators[i].Action]
		parts.Written(task.Task, &task.Operators[i], func(part int) {
			if owners[part] == nobody {
				owners[part] = c
			} else if owners[part] != c {
				owners[part] = several
			}
		})
	}
	states := slices.Repeat([]float64{1}, components)
	for part, c := range owners {
		switch fluent := part - len(task.Variables); {
		case c < 0 || actions[c] < 2:
		case fluent < 0:
			states[c] *= float64(len(task.Variables[part].Atoms))
		case isFinite(task, fluent):
			states[c] *= float64(task.Box[fluent].Most - task.Box[fluent].Least + 1)
		}
	}
	return states
}

// isFinite reports whether a fluent is worth forgetting. To the heuristics, resetting
// one with no bounds is a step that takes it any distance.
func isFinite(task *linear.Task, fluent int) bool {
	return task.Fluents[fluent].Unit != nil && task.Box[fluent].IsFinite()
}

// valueIn returns the value that facts give a variable, or -1.
func valueIn(facts []fdr.Fact, variable int32) int32 {
	if at := slices.IndexFunc(facts, func(fact fdr.Fact) bool { return fact.Var == variable }); at >= 0 {
		return facts[at].Value
	}
	return -1
}
