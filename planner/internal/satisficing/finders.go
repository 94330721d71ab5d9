package satisficing

import (
	"math"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/beam"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/bestfirst"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/job"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/width"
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
		{name: "width", share: 1.5, parallel: true, run: searchByWidth(0)},
		{name: "eager width", share: 1, parallel: true, run: searchByWidth(1 << 20)},
		{name: "greedy beam", share: 1, parallel: true, run: greedyBeam},
		{name: "goal agenda", share: 1, parallel: true, run: followAgendas},
	}
}

// restarting is for searches that are quick or go astray by luck.
func restarting(config bestfirst.Config) func(*job.Job) {
	return func(j *job.Job) {
		config := config
		for config.Patience, config.MaxBytes = minPatience, j.MaxBytes; ; config.Patience = longer(config.Patience) {
			submitIfFound(j, bestfirst.Search(j, config))
		}
	}
}

// persistent starts afresh only when memory is full, and then takes more, so it
// ends on every task.
func persistent(config bestfirst.Config) func(*job.Job) {
	return func(j *job.Job) {
		config := config
		for config.Patience, config.MaxBytes = endless, 4*j.MaxBytes; ; {
			revision := j.Revision
			if submitIfFound(j, bestfirst.Search(j, config)); revision == j.Revision {
				config.MaxBytes = min(config.MaxBytes, math.MaxInt/4) * 2
			}
		}
	}
}

func submitIfFound(j *job.Job, steps []int32) {
	if steps != nil {
		j.Submit(steps)
	}
	j.Spend(1000)
}

func searchByWidth(progressWeight fixed.Cost) func(*job.Job) {
	return func(j *job.Job) {
		// Its tables fill within seconds, and a first plan is worth more memory than a better one.
		j.MaxBytes *= 6
		for patience := 10 * minPatience; ; patience = longer(longer(patience)) {
			submitIfFound(j, width.Search(j, width.Config{
				GoalWeight: 1 << 40, ProgressWeight: progressWeight, StepWeight: 1, Bound: fixed.Infinite, Patience: patience,
			}))
		}
	}
}

func greedyBeam(j *job.Job) {
	const maxStall, expectedLength = 60, 300
	searcher := beam.New(j, j.Graph())
	for size, round := 8, 0; ; round++ {
		submitIfFound(j, searcher.Search(beam.Config{
			Width: size, StepWeight: 1, HelpfulOnly: round%2 == 0, From: j.Start, Goal: j.Task.Goal, Bound: fixed.Infinite, MaxStall: maxStall,
		}))
		size = min(size+size/2, beam.MaxWidth(j, expectedLength))
	}
}
