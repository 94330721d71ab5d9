package satisficing

import (
	"math"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/beam"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/bestfirst"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/job"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/milestone"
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
	return []*tactic{
		{name: "lookahead", share: 2, parallel: true, run: restarting(bestfirst.Config{Lookahead: true})},
		{name: "greedy", share: 2, run: persistent(bestfirst.Config{Explores: true})},
		{name: "batched greedy", share: 2, run: persistent(bestfirst.Config{Batched: true, Explores: true})},
		{name: "batched restarts", share: 1, parallel: true, run: restarting(bestfirst.Config{Batched: true})},
		{name: "width", share: 2, parallel: true, run: searchByWidth},
		{name: "greedy beam", share: 1, parallel: true, run: greedyBeam},
		{name: "goal agenda", share: 1, parallel: true, fades: true, run: p.followAgendas},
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
		for config.Patience, config.MaxBytes = endless, 2*j.MaxBytes; ; {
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

func searchByWidth(j *job.Job) {
	for patience := 10 * minPatience; ; patience = longer(patience) {
		submitIfFound(j, width.Search(j, patience))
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

// followAgendas inserts one goal after another. A goal that does not fit moves
// up the agenda, as in squeaky wheel optimisation.
func (p *portfolio) followAgendas(j *job.Job) {
	planner := milestone.New(j, &p.index, false)
	agenda := planner.Goals()
	j.Random.Shuffle(len(agenda), func(a, b int) { agenda[a], agenda[b] = agenda[b], agenda[a] })
	for round := 0; ; round++ {
		steps, inserted := planner.Build(agenda, round%2 == 1)
		if submitIfFound(j, steps); inserted < len(agenda) {
			misfit := agenda[inserted]
			agenda = slices.Delete(agenda, inserted, inserted+1)
			if inserted == 0 {
				agenda = append(agenda, misfit)
			} else {
				agenda = slices.Insert(agenda, j.Random.IntN(inserted)/2, misfit)
			}
		}
	}
}

// repair makes a plan of steps that are none. It tries to pass their milestones,
// and then to search on from ever fewer of the steps that apply.
func (p *portfolio) repair(j *job.Job, steps []int32) job.Plan {
	const attempts = 4
	for attempt := range attempts {
		if plan := j.Submit(milestone.New(j, &p.index, attempt%2 == 0).Repair(steps, attempt >= 2)); plan.Exists() {
			return plan
		}
	}
	vertex := slices.Clone(j.Start)
	prefix := slices.DeleteFunc(slices.Clone(steps), func(action int32) bool { return j.Step(vertex, action) == fixed.Infinite })
	for dropped := 1; len(prefix) > 0; dropped *= 4 {
		config := bestfirst.Config{Lookahead: true, Explores: true, Prefix: prefix, Patience: 3 * minPatience, MaxBytes: j.MaxBytes}
		if found := bestfirst.Search(j, config); found != nil {
			return j.Submit(found)
		}
		prefix = prefix[:max(0, len(prefix)-dropped)]
	}
	return job.Plan{Cost: fixed.Infinite}
}
