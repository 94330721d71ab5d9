package satisficing

import (
	"cmp"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/bestfirst"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/worker"
)

// promote moves a goal that did not fit up the agenda, as squeaky wheel
// optimisation does, or to the end if it was first.
func promote[T any](w *worker.Worker, agenda []T, misfit int) {
	goal, place := agenda[misfit], len(agenda)-1
	if misfit > 0 {
		place = w.Random.IntN(misfit) / 2
	}
	_ = slices.Insert(slices.Delete(agenda, misfit, misfit+1), place, goal) // in place
}

// followAgendas searches for ever more of the goals, each time from where the
// last search ended. Goals that hold at the start come last and together, so
// that undoing them for a while does not look like a setback.
func followAgendas(w *worker.Worker) {
	agenda := slices.DeleteFunc(slices.Clone(w.Task.Goal), func(goal fdr.Fact) bool { return w.Value(w.Start, goal.Var) == goal.Value })
	worker.Shuffle(w, agenda)
	stride := len(agenda)/maxStages + 1
	config := bestfirst.Config{Evaluator: guideFor(w)(w, 0), Landmarks: true, Lookahead: true, Explores: true, Patience: minPatience}
	for ; ; config.Patience = longer(config.Patience) {
		config.Prefix = []int32{}
		for done := 0; done < len(agenda) && config.Prefix != nil; done += stride {
			config.Subgoal = slices.Clone(agenda[:min(done+stride, len(agenda))])
			slices.SortFunc(config.Subgoal, func(a, b fdr.Fact) int { return cmp.Compare(a.Var, b.Var) })
			config.Prefix = bestfirst.Search(w, config)
			if config.Prefix == nil {
				promote(w, agenda, done+w.Random.IntN(len(config.Subgoal)-done))
			}
		}
		w.Spend(workPerAttempt)
		if config.Prefix != nil {
			config.Subgoal = nil
			submitIfFound(w, bestfirst.Search(w, config))
			worker.Shuffle(w, agenda)
		}
	}
}
