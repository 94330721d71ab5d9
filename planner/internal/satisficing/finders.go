package satisficing

import (
	"math"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/beam"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/bestfirst"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/width"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/worker"
)

const (
	// minPatience is the least work that a search gets before it is started afresh.
	minPatience heuristic.Work = 30_000_000
	endless     heuristic.Work = math.MaxInt64 / 4
)

func longer(patience heuristic.Work) heuristic.Work { return min(patience+patience/2, endless) }

// finders look for a first plan. Each is at its best on other tasks.
func (p *portfolio) finders() []*tactic {
	// Inserting goals needs the fewest tables, so on a large task it can be done before the others begin.
	headStart := 400 * float64(len(p.problem.Task.Operators))
	return []*tactic{
		{name: "goal insertion", share: 1, parallel: true, fades: true, pass: -headStart, run: p.insertGoals},
		{name: "lookahead", share: 2, parallel: true, run: restarting(bestfirst.Config{Lookahead: true})},
		{name: "greedy", share: 2, run: persistent(bestfirst.Config{Explores: true})},
		{name: "batched greedy", share: 2, run: persistent(bestfirst.Config{Batched: true, Explores: true})},
		{name: "batched restarts", share: 1, parallel: true, run: restarting(bestfirst.Config{Batched: true})},
		{name: "width", share: 1.5, parallel: true, run: searchByWidth(false)},
		{name: "eager width", share: 1.5, parallel: true, run: searchByWidth(true)},
		{name: "greedy beam", share: 1, parallel: true, run: greedyBeams(true)},
		{name: "counting beam", share: 1, parallel: true, fades: true, run: greedyBeams(false)},
		{name: "goal agenda", share: 1, parallel: true, run: followAgendas},
	}
}

// restarting is for searches that are quick or go astray by luck.
func restarting(config bestfirst.Config) func(*worker.Worker) {
	return func(w *worker.Worker) {
		config := config
		for config.Patience, config.MaxBytes = minPatience, w.MaxBytes; ; config.Patience = longer(config.Patience) {
			submitIfFound(w, bestfirst.Search(w, config))
		}
	}
}

// persistent starts afresh only when memory is full, and then takes more, so it
// ends on every task.
func persistent(config bestfirst.Config) func(*worker.Worker) {
	return func(w *worker.Worker) {
		config := config
		for config.Patience, config.MaxBytes = endless, 4*w.MaxBytes; ; {
			revision := w.Revision
			if submitIfFound(w, bestfirst.Search(w, config)); revision == w.Revision {
				config.MaxBytes = min(config.MaxBytes, math.MaxInt/4) * 2
			}
		}
	}
}

func submitIfFound(w *worker.Worker, steps []int32) {
	if steps != nil {
		w.Submit(steps)
	}
	w.Spend(1000)
}

// searchByWidth is more patient after each search that ran out of patience. An
// eager one follows relaxed plans, and is quick by luck or not at all.
func searchByWidth(eager bool) func(*worker.Worker) {
	return func(w *worker.Worker) {
		// Its tables fill within seconds, and a first plan is worth more memory than a better one.
		w.MaxBytes *= 6
		config := width.Config{GoalWeight: 1 << 40, StepWeight: 1, Bound: fixed.Infinite, Patience: 20 * minPatience}
		if eager {
			config.ProgressWeight, config.Patience = 1<<20, minPatience
		}
		for {
			start := w.Work()
			if submitIfFound(w, width.Search(w, config)); w.Work()-start >= config.Patience {
				config.Patience = longer(config.Patience)
			}
		}
	}
}

// greedyBeams grow ever wider. They count the steps of relaxed plans, or else
// unmet goals and then costs.
func greedyBeams(relaxed bool) func(*worker.Worker) {
	const maxStall, expectedLength = 100, 300
	return func(w *worker.Worker) {
		searcher := beam.New(w, w.Graph)
		config := beam.Config{Width: 8, From: w.Start, Goal: w.Task.Goal, Bound: fixed.Infinite, MaxStall: maxStall}
		for even := true; ; even = !even {
			if relaxed {
				config.StepWeight, config.HelpfulOnly = 1, even
			} else {
				config.GoalWeight, config.CostWeight, config.Order = 1<<36, 1, w.Random.Int32N(3)-1
			}
			submitIfFound(w, searcher.Search(config))
			config.Width = min(config.Width+config.Width/2, beam.MaxWidth(w, expectedLength))
		}
	}
}
