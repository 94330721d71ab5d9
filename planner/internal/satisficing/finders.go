package satisficing

import (
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/beam"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/bestfirst"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/width"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/worker"
)

func longer(patience heuristic.Work) heuristic.Work { return min(patience+patience/2, endless) }

// restarting is for searches that are quick or go astray by luck.
func restarting(guide guide, config bestfirst.Config) func(*worker.Worker) {
	return func(w *worker.Worker) {
		config := config
		config.Evaluator = guide(w, 0)
		for config.Patience = minPatience; ; config.Patience = longer(config.Patience) {
			submitIfFound(w, bestfirst.Search(w, config))
		}
	}
}

// persistent starts afresh only when memory is full, and then takes more, so it
// ends on every task that the memory limit allows.
func persistent(guide guide, config bestfirst.Config) func(*worker.Worker) {
	return func(w *worker.Worker) {
		config := config
		config.Evaluator, config.Patience = guide(w, 0), endless
		for {
			revision := w.Revision
			submitIfFound(w, bestfirst.Search(w, config))
			if revision == w.Revision {
				w.MaxBytes = max(w.MaxBytes, min(2*w.MaxBytes, w.Ceiling))
			}
		}
	}
}

func submitIfFound(w *worker.Worker, steps []int32) {
	if steps != nil {
		w.Submit(steps)
	}
	w.Spend(workPerAttempt)
}

// searchByWidth is more patient after each search that ran out of patience.
func searchByWidth(w *worker.Worker) {
	config := width.Config{GoalWeight: 1 << 40, StepWeight: 1, Bound: fixed.Infinite, Patience: 20 * minPatience}
	for {
		start := w.Work()
		submitIfFound(w, width.Search(w, config))
		if w.Work()-start >= config.Patience {
			config.Patience = longer(config.Patience)
		}
	}
}

// greedyBeams grow ever wider. They count the steps of relaxed plans, or else
// unmet goals and then costs.
func greedyBeams(guide guide) func(*worker.Worker) {
	return func(w *worker.Worker) {
		searcher := beam.New(w)
		config := beam.Config{Evaluator: guide(w, 0), Width: 8, From: w.Start, Goal: w.Task.Goal, Bound: fixed.Infinite, MaxStall: greedyStall}
		for even := true; ; even = !even {
			if config.Evaluator != nil {
				config.StepWeight, config.HelpfulOnly = 1, even
			} else {
				config.GoalWeight, config.CostWeight = 1<<36, 1
				config.Order = w.Random.Int32N(3) - 1
			}
			submitIfFound(w, searcher.Search(config))
			config.Width = min(config.Width+config.Width/2, beam.MaxWidth(w, expectedLength))
		}
	}
}
