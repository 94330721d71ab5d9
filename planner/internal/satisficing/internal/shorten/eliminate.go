// Package shorten improves a plan by searching near it.
package shorten

import (
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/job"
)

// Eliminate drops each step in turn, with the later ones that then no longer
// apply, wherever a plan that is no dearer is left. This is Nakhost and
// Müller's action elimination. It submits what it finds.
func Eliminate(j *job.Job, plan job.Plan) job.Plan {
	words, vertex := len(j.Start), slices.Clone(j.Start)
	states := j.Trajectory(plan.Steps)
	var rest []int32
	for i := 0; i < len(plan.Steps); j.Spend(20) {
		copy(vertex, states[i*words:])
		rest = rest[:0]
		rejoined := false
		for k := i + 1; k < len(plan.Steps) && !rejoined; k++ {
			if j.Step(vertex, plan.Steps[k]) < fixed.Infinite {
				rest = append(rest, plan.Steps[k])
			}
			if rejoined = slices.Equal(vertex, states[(k+1)*words:][:words]); rejoined {
				rest = append(rest, plan.Steps[k+1:]...)
			}
		}
		if rejoined || j.IsGoal(vertex) {
			if shorter := j.Submit(slices.Concat(plan.Steps[:i], rest)); shorter.Exists() && shorter.Cost <= plan.Cost {
				plan, states = shorter, j.Trajectory(shorter.Steps)
				continue
			}
		}
		i++
	}
	return plan
}
