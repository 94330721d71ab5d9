// Package shorten improves a plan by searching near it.
package shorten

import (
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/worker"
)

// Eliminate drops each step in turn, with the later ones that then no longer
// apply, wherever a plan that is no more expensive is left. This is Nakhost and
// Müller's action elimination. It submits what it finds.
func Eliminate(w *worker.Worker, plan worker.Plan) worker.Plan {
	words, vertex := len(w.Start), slices.Clone(w.Start)
	states := w.Trajectory(plan.Steps)
	var rest []int32
	for i := 0; i < len(plan.Steps); w.Spend(20) {
		copy(vertex, states[i*words:])
		rest = rest[:0]
		rejoined := false
		for k := i + 1; k < len(plan.Steps) && !rejoined; k++ {
			if w.Step(vertex, plan.Steps[k]) < fixed.Infinite {
				rest = append(rest, plan.Steps[k])
			}
			if rejoined = slices.Equal(vertex, states[(k+1)*words:][:words]); rejoined {
				rest = append(rest, plan.Steps[k+1:]...)
			}
		}
		if rejoined || w.IsGoal(vertex) {
			if shorter := w.Submit(slices.Concat(plan.Steps[:i], rest)); shorter.Exists() && shorter.Cost <= plan.Cost {
				plan, states = shorter, w.Trajectory(shorter.Steps)
				continue
			}
		}
		i++
	}
	return plan
}
