package worker

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
)

// partsOfAGoal is how finely progress towards a number is measured.
const partsOfAGoal = 16

// GoalCounter measures how much of a goal is unmet.
type GoalCounter struct {
	worker *Worker
	// Unit is what a fact counts. A comparison counts less as the state nears it.
	Unit int32
	// values is by variable, and -1 where there is no goal.
	values []int32
	basic  []fdr.Fact
	// derived is the part of the goal that Changes does not show, with what each lacks in the first state.
	derived  []fdr.Fact
	deficits []int64
}

// NewGoalCounter returns a GoalCounter for use by this worker, on paths from a state.
func (w *Worker) NewGoalCounter(goal []fdr.Fact, from []uint64) *GoalCounter {
	g := &GoalCounter{worker: w, Unit: 1, values: slices.Repeat([]int32{-1}, w.Layout.Basic)}
	for _, fact := range goal {
		if int(fact.Var) < w.Layout.Basic {
			g.values[fact.Var] = fact.Value
			g.basic = append(g.basic, fact)
			continue
		}
		surplus, _ := w.Surplus(from, fact)
		g.derived, g.deficits = append(g.derived, fact), append(g.deficits, -surplus)
		if surplus < 0 {
			g.Unit = partsOfAGoal
		}
	}
	return g
}

// Count measures a state.
func (g *GoalCounter) Count(vertex []uint64) int32 {
	unmet := g.CountDerived(vertex)
	for _, fact := range g.basic {
		if g.worker.Value(vertex, fact.Var) != fact.Value {
			unmet += g.Unit
		}
	}
	g.worker.Charge(3 * len(g.basic))
	return unmet
}

// CountDerived is the part of Count that After does not follow.
func (g *GoalCounter) CountDerived(vertex []uint64) (unmet int32) {
	for i, fact := range g.derived {
		surplus, isKnown := g.worker.Surplus(vertex, fact)
		switch {
		case surplus < 0 && g.deficits[i] > 0:
			unmet += 1 + int32(min(float64(-surplus)/float64(g.deficits[i]), 2)*(partsOfAGoal-1))
		case surplus < 0 || !isKnown && g.worker.Value(vertex, fact.Var) != fact.Value:
			unmet += g.Unit
		}
	}
	g.worker.Charge(3 * len(g.derived))
	return unmet
}

// After measures a state after a move, given the move's Changes and what the
// basic facts counted before it.
func (g *GoalCounter) After(unmet int32, before, after []uint64, changes []fdr.Fact) int32 {
	for _, change := range changes {
		if wanted := g.values[change.Var]; wanted == change.Value {
			unmet -= g.Unit
		} else if wanted >= 0 && wanted == g.worker.Value(before, change.Var) {
			unmet += g.Unit
		}
	}
	g.worker.Charge(3 * len(changes))
	return unmet + g.CountDerived(after)
}
