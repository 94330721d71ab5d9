package satisficing

import (
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/bestfirst"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/evaluator"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/shorten"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/worker"
)

// applicablePart returns those of the steps that apply, if the others are skipped.
func applicablePart(w *worker.Worker, steps []int32) []int32 {
	vertex := slices.Clone(w.Start)
	return slices.DeleteFunc(slices.Clone(steps), func(action int32) bool { return w.Step(vertex, action) == fixed.Infinite })
}

// ruinAndRecreate takes steps out of the plan, and searches on from those that still apply.
func ruinAndRecreate(w *worker.Worker) {
	var draft worker.Draft
	var guides []evaluator.Evaluator
	dependencies := shorten.NewDependencies(w)
	for failures, revision := 0, 0; ; failures++ {
		draft.Refresh(w)
		if revision != w.Revision {
			guides, revision = []evaluator.Evaluator{repeating(w, 1), counting(w, 1)}, w.Revision
		}
		draft.Try(w, dependencies.Reorder(draft.Steps), 0)
		steps, cost := slices.Clone(draft.Steps), draft.Cost
		first := w.Random.IntN(len(steps))
		switch w.Random.IntN(3) {
		case 0:
			steps = steps[:first]
		case 1:
			steps = slices.Delete(steps, first, min(len(steps), first+1+w.Random.IntN(1<<w.Random.IntN(6))))
		default:
			actions := []int32{steps[first], steps[w.Random.IntN(len(steps))]}
			steps = slices.DeleteFunc(steps, func(action int32) bool { return slices.Contains(actions, action) })
		}
		found := bestfirst.Search(w, bestfirst.Config{
			Evaluator: guides[w.Random.IntN(2)], Toll: meanStep(w), Lookahead: true, Explores: w.Random.IntN(2) == 0, Unbounded: true,
			Prefix: applicablePart(w, steps), Patience: minPatience / 30 * int64(1+failures/30),
		})
		if found != nil {
			if plan := w.Submit(found); plan.Exists() {
				draft.Try(w, shorten.Eliminate(w, plan).Steps, 0)
			}
		}
		if draft.Cost < cost {
			failures /= 2
		}
		w.Spend(workPerAttempt)
	}
}
