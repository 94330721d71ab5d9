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
	values []int32
	// derived is the part of the goal that Changes does not show.
	derived []fdr.Fact
}

// NewGoalCounter returns a GoalCounter for use by this worker.
func (w *Worker) NewGoalCounter(goal []fdr.Fact) *GoalCounter {
	g := &GoalCounter{worker: w, goal: goal, values: slices.Repeat([]int32{-1}, len(w.Task.Variables))}
	for _, fact := range goal {
		g.values[fact.Var] = fact.Value
		if int(fact.Var) >= w.Layout.Basic {
			g.derived = append(g.derived, fact)
		}
	}
	return g
}

// Count counts them in a state.
func (g *GoalCounter) Count(vertex []uint64) int32 { return g.count(vertex, g.goal) }

func (g *GoalCounter) count(vertex []uint64, facts []fdr.Fact) (unmet int32) {
	for _, fact := range facts {
		if g.worker.Value(vertex, fact.Var) != fact.Value {
			unmet++
		}
	}
	g.worker.Charge(3 * len(facts))
	return unmet
}

// After counts them after a move, given their number before it and its Changes.
func (g *GoalCounter) After(unmet int32, before, after []uint64, changes []fdr.Fact) int32 {
	if len(g.derived) > 0 && len(g.worker.Task.Axioms) > 0 {
		return g.Count(after)
	}
	unmet += g.count(after, g.derived) - g.count(before, g.derived)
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
