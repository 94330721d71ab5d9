package satisficing

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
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

// ruin takes out a plan's end, a stretch, every use of two actions, or every step that changes some number.
func ruin(w *worker.Worker, steps []int32) []int32 {
	steps = slices.Clone(steps)
	first := w.Random.IntN(len(steps))
	chosen, other := steps[first], steps[w.Random.IntN(len(steps))]
	switch kind, updates := w.Random.IntN(4), w.Operators(chosen)[0].Updates; {
	case kind == 0:
		return steps[:first]
	case kind == 1:
		return slices.Delete(steps, first, min(len(steps), first+1+w.Random.IntN(1<<w.Random.IntN(6))))
	case kind == 2 || len(updates) == 0:
		return slices.DeleteFunc(steps, func(action int32) bool { return action == chosen || action == other })
	default:
		fluent := updates[w.Random.IntN(len(updates))].Fluent
		return slices.DeleteFunc(steps, func(action int32) bool {
			return slices.ContainsFunc(w.Operators(action)[0].Updates, func(u fdr.Update) bool { return u.Fluent == fluent })
		})
	}
}

// ruinAndRecreate takes steps out of the plan, and searches on from those that still apply.
func ruinAndRecreate(w *worker.Worker) {
	var draft worker.Draft
	var guides []evaluator.Evaluator
	dependencies := shorten.NewDependencies(w)
	for failures, revision := 0, 0; ; failures++ {
		draft.Refresh(w)
		if revision != w.Revision || w.Random.IntN(ruinsPerGuide) == 0 {
			guides, revision = []evaluator.Evaluator{repeating(w, 1), counting(w, 1)}, w.Revision
		}
		draft.Try(w, dependencies.Reorder(draft.Steps), 0)
		cost := draft.Cost
		found := bestfirst.Search(w, bestfirst.Config{
			Evaluator: guides[w.Random.IntN(2)], Toll: meanStep(w), Lookahead: true, Explores: w.Random.IntN(2) == 0, Unbounded: true,
			Prefix: applicablePart(w, ruin(w, draft.Steps)), Patience: ruinPatience * int64(1+failures/failuresPerPatience),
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
