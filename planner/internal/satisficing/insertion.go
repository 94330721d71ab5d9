package satisficing

import (
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/milestone"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/shorten"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/worker"
)

// insertGoals builds a plan without search, goal by goal.
func (p *portfolio) insertGoals(w *worker.Worker) {
	planner := milestone.New(w, &p.index, false)
	agenda := planner.Agenda()
	worker.Shuffle(w, agenda)
	for noisy, patience := false, roomPatience; ; noisy = !noisy {
		steps, _ := planner.Chain(agenda, noisy, 1)
		submitIfFound(w, steps)
		steps, misfits := planner.Build(agenda, noisy)
		submitIfFound(w, steps)
		if at := slices.IndexFunc(agenda, func(goal int32) bool { return slices.Contains(misfits, goal) }); at >= 0 {
			promote(w, agenda, at)
		}
		// The last few goals may fit once the others are placed better.
		if len(misfits) > 0 && 2*len(misfits) <= len(agenda) {
			submitIfFound(w, makeRoom(w, planner, steps, len(misfits), patience))
			patience += patience / 4
		}
	}
}

// makeRoom reinserts the goals of a partial plan until it lacks none, or runs out of patience.
func makeRoom(w *worker.Worker, planner *milestone.Planner, steps []int32, lacking, patience int) []int32 {
	for left := patience; left > 0 && lacking > 0; left-- {
		if changed, misfits := planner.Reinsert(steps, fixed.Infinite); changed != nil {
			if len(misfits) < lacking {
				left = patience
			}
			steps, lacking = changed, len(misfits)
		}
		w.Spend(workPerAttempt)
	}
	return steps
}

// reinsertGoals is simulated annealing, in cycles that mostly start from the best plan
// and grow longer.
func (p *portfolio) reinsertGoals(detailed bool) func(*worker.Worker) {
	return func(w *worker.Worker) {
		planner, dependencies := milestone.New(w, &p.index, detailed), shorten.NewDependencies(w)
		agenda := planner.Agenda()
		if !detailed {
			steps, _ := planner.Build(agenda, false)
			polish(w, steps)
		}
		version := int64(-1)
		for rounds := firstCycle; ; rounds += rounds / 4 {
			var draft worker.Draft
			draft.Refresh(w)
			w.Rebalance()
			// A cycle that gained nothing suggests a plan that small changes do not get away from.
			if version == draft.Version && w.Random.IntN(freshChance) == 0 {
				worker.Shuffle(w, agenda)
				steps, _ := planner.Build(agenda, false)
				if fresh := w.Submit(steps); fresh.Exists() {
					draft.Plan = fresh
				}
			}
			version = w.Best.Plan().Version
			heat := hottest * w.Random.Float64() / float64(len(agenda)+1)
			for left := rounds; left > 0; left-- {
				draft.Refresh(w)
				if w.Random.IntN(reorderChance) == 0 && !planner.HasResources {
					draft.Try(w, dependencies.Reorder(draft.Steps), 0)
				}
				if w.HasTime() && w.Random.IntN(reorderChance) == 0 {
					draft.Try(w, w.InOrderOfTime(draft.Steps), 0)
				}
				slack := fixed.Cost(heat * float64(w.Best.Plan().Cost) * float64(left) / float64(rounds) * w.Random.ExpFloat64())
				limit := draft.Cost + slack
				if w.HasTime() {
					limit *= timedLimit
				}
				if steps, _ := planner.Reinsert(draft.Steps, limit); steps != nil {
					draft.Try(w, steps, slack)
				}
				w.Spend(workPerAttempt)
			}
		}
	}
}
