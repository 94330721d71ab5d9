// Package shorten improves a plan by searching near it.
package shorten

import (
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/worker"
)

// Eliminate drops each step in turn, with the later ones that then no longer
// apply or that only undo it, wherever a plan that costs no more is left. This
// is Nakhost and Müller's action elimination. It submits what it finds.
func Eliminate(w *worker.Worker, plan worker.Plan) worker.Plan {
	words, vertex := len(w.Start), slices.Clone(w.Start)
	states, keys := trajectory(w, plan.Steps)
	var rest []int32
	for i := 0; i < len(plan.Steps); w.Spend(20) {
		copy(vertex, states[i*words:])
		rest = rest[:0]
		rejoined := false
		for k := i + 1; k < len(plan.Steps) && !rejoined; k++ {
			after := keys[(k+1)*words:][:words]
			rejoined = slices.Equal(w.Key(vertex), after)
			if !rejoined && w.Step(vertex, plan.Steps[k]) < fixed.Infinite {
				rest = append(rest, plan.Steps[k])
				rejoined = slices.Equal(w.Key(vertex), after)
			}
			if rejoined {
				rest = append(rest, plan.Steps[k+1:]...)
			}
		}
		if rejoined || w.IsGoal(vertex) {
			if shorter := w.Submit(slices.Concat(plan.Steps[:i], rest)); shorter.Exists() && w.Judge(shorter) <= w.Judge(plan) {
				plan = shorter
				states, keys = trajectory(w, plan.Steps)
				continue
			}
		}
		// Dropping any other step of a run of one action comes to the same.
		for action := plan.Steps[i]; i < len(plan.Steps) && plan.Steps[i] == action; {
			i++
		}
	}
	return plan
}

func trajectory(w *worker.Worker, steps []int32) (states, keys []uint64) {
	states = w.Trajectory(steps)
	return states, appendKeys(w, nil, states)
}

// appendKeys appends the key of each of some vertices.
func appendKeys(w *worker.Worker, keys, vertices []uint64) []uint64 {
	for vertex := range slices.Chunk(vertices, len(w.Start)) {
		keys = append(keys, w.Key(vertex)...)
	}
	return keys
}
