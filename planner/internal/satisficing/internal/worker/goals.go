package worker

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
)

// GoalCounter counts the facts of a goal that do not hold.
type GoalCounter struct {
	worker *Worker
	goal   []fdr.Fact
	// values is by variable, and -1 where there is no goal.
	values    []int32
	isDerived bool
}

// NewGoalCounter returns a GoalCounter for use by this worker.
func (w *Worker) NewGoalCounter(goal []fdr.Fact) *GoalCounter {
	g := &GoalCounter{worker: w, goal: goal, values: slices.Repeat([]int32{-1}, len(w.Task.Variables))}
	for _, fact := range goal {
		g.values[fact.Var], g.isDerived = fact.Value, g.isDerived || int(fact.Var) >= w.Layout.Basic
	}
	return g
}

// Count counts them in a state.
func (g *GoalCounter) Count(vertex []uint64) (unmet int32) {
	for _, fact := range g.goal {
		if g.worker.Value(vertex, fact.Var) != fact.Value {
			unmet++
		}
	}
	g.worker.Charge(3 * len(g.goal))
	return unmet
}

// After counts them after a move, given their number before it and its Changes.
func (g *GoalCounter) After(unmet int32, before, after []uint64, changes []fdr.Fact) int32 {
	if g.isDerived {
		return g.Count(after)
	}
	for _, change := range changes {
		if wanted := g.values[change.Var]; wanted == change.Value {
			unmet--
		} else if wanted >= 0 && wanted == g.worker.Value(before, change.Var) {
			unmet++
		}
	}
	g.worker.Charge(3 * len(changes))
	return unmet
}
