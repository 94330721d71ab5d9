package satisficing

import (
	"cmp"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/bestfirst"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/job"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/milestone"
)

// maxStages bounds the searches that one pass through an agenda takes.
const maxStages = 32

func shuffle[T any](j *job.Job, list []T) {
	j.Random.Shuffle(len(list), func(a, b int) { list[a], list[b] = list[b], list[a] })
}

// promote moves a goal that did not fit up the agenda, as squeaky wheel
// optimisation does, or to the end if it was first.
func promote[T any](j *job.Job, agenda []T, misfit int) {
	goal, place := agenda[misfit], len(agenda)-1
	if misfit > 0 {
		place = j.Random.IntN(misfit) / 2
	}
	_ = slices.Insert(slices.Delete(agenda, misfit, misfit+1), place, goal) // in place
}

// insertGoals builds a plan without search, goal by goal.
func (p *portfolio) insertGoals(j *job.Job) {
	planner := milestone.New(j, &p.index, false)
	agenda := planner.Goals()
	shuffle(j, agenda)
	for noisy := false; ; noisy = !noisy {
		submitIfFound(j, planner.Chain(agenda, noisy))
		steps, inserted := planner.Build(agenda, noisy)
		if submitIfFound(j, steps); inserted < len(agenda) {
			promote(j, agenda, inserted)
		}
	}
}

// followAgendas searches for ever more of the goals, each time from where the
// last search ended. Goals that hold at the start come last and together, so
// that undoing them for a while does not look like a setback.
func followAgendas(j *job.Job) {
	agenda := slices.DeleteFunc(slices.Clone(j.Task.Goal), func(goal fdr.Fact) bool { return j.Value(j.Start, goal.Var) == goal.Value })
	if len(agenda) == 1 && len(j.Task.Goal) == 1 {
		return
	}
	shuffle(j, agenda)
	stride := len(agenda)/maxStages + 1
	config := bestfirst.Config{Batched: true, Explores: true, Patience: minPatience, MaxBytes: j.MaxBytes}
	for ; ; config.Patience = longer(config.Patience) {
		config.Prefix = []int32{}
		for done := 0; done < len(agenda) && config.Prefix != nil; done += stride {
			config.Subgoal = slices.Clone(agenda[:min(done+stride, len(agenda))])
			slices.SortFunc(config.Subgoal, func(a, b fdr.Fact) int { return cmp.Compare(a.Var, b.Var) })
			if config.Prefix = bestfirst.Search(j, config); config.Prefix == nil {
				promote(j, agenda, done+j.Random.IntN(len(config.Subgoal)-done))
			}
		}
		if j.Spend(1000); config.Prefix != nil {
			config.Subgoal = nil
			submitIfFound(j, bestfirst.Search(j, config))
			shuffle(j, agenda)
		}
	}
}
