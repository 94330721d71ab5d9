package h2

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
)

// CompleteGoal returns a task whose goal also names each value that is the only
// one that the mutexes leave a variable there. It is the same goal in reachable
// states, but not in those that are merely symmetric to one.
func CompleteGoal(task *fdr.Task) *fdr.Task {
	wanted, excluded := map[int32]int32{}, map[fdr.Fact]bool{}
	for _, fact := range task.Goal {
		wanted[fact.Var] = fact.Value
	}
	isGoal := func(fact fdr.Fact) bool {
		value, named := wanted[fact.Var]
		return named && value == fact.Value
	}
	for _, mutex := range task.Mutexes {
		if slices.ContainsFunc(mutex, isGoal) {
			for _, fact := range mutex {
				excluded[fact] = true
			}
		}
	}
	completed := *task
	completed.Goal = nil
	for v, variable := range task.Variables {
		_, named := wanted[int32(v)]
		var left []fdr.Fact
		for value := range int32(len(variable.Atoms)) {
			if fact := (fdr.Fact{Var: int32(v), Value: value}); isGoal(fact) || !named && !excluded[fact] {
				left = append(left, fact)
			}
		}
		if len(left) == 1 {
			completed.Goal = append(completed.Goal, left[0])
		}
	}
	return &completed
}
