package satisficing

import (
	"math"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/beam"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/milestone"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/shorten"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/worker"
)

// firstNeighbourhood is how many edges the least search near a plan visits.
const firstNeighbourhood = 1 << 12

// improvers look for a cheaper plan than the best one.
func (p *portfolio) improvers() []*tactic {
	return []*tactic{
		{name: "elimination", share: 2, run: eliminate},
		{name: "neighbourhood", share: 1, run: searchNeighbourhoods},
		{name: "reinsertion", share: 1, parallel: true, run: p.reinsertGoals(false)},
		{name: "detailed reinsertion", share: 0.5, parallel: true, run: p.reinsertGoals(true)},
		{name: "windows", share: 1.5, parallel: true, run: replanWindows},
		{name: "beam", share: 1.5, parallel: true, run: widenBeams(randomRanking, false)},
		{name: "helpful beam", share: 1.5, parallel: true, run: widenBeams(randomRanking, true)},
		{name: "counting beam", share: 1, parallel: true, run: widenBeams(rankingByGoals, false)},
		{name: "bounded width", share: 1, parallel: true, run: boundWidth},
		{name: "fresh starts", share: 1, parallel: true, run: startAfresh},
		{name: "weighted", share: 1, run: restartWeighted(false)},
		{name: "batched weighted", share: 1, parallel: true, run: restartWeighted(true)},
	}
}

func eliminate(w *worker.Worker) {
	for {
		plan := w.Best.Plan()
		shorten.Eliminate(w, plan)
		w.AwaitPlanAfter(plan.Version)
	}
}

// searchNeighbourhoods looks ever further around a plan that stays the best.
func searchNeighbourhoods(w *worker.Worker) {
	// It runs on one thread only, and gains by size alone.
	w.MaxBytes *= 2
	for size := firstNeighbourhood; ; {
		plan := w.Best.Plan()
		w.Submit(shorten.SearchNear(w, plan.Steps, size))
		if size >= shorten.MaxNeighbours(w) {
			w.AwaitPlanAfter(plan.Version)
		}
		if size = min(4*size, shorten.MaxNeighbours(w)); w.Best.Plan().Version != plan.Version {
			size = max(firstNeighbourhood, size/8)
		}
	}
}

// reinsertGoals is simulated annealing, in cycles that start from the best plan
// and grow longer.
func (p *portfolio) reinsertGoals(detailed bool) func(*worker.Worker) {
	// The first temperature of a cycle is at most this part of a goal's mean cost.
	const hottest = 0.4
	return func(w *worker.Worker) {
		planner, dependencies := milestone.New(w, &p.index, detailed), shorten.NewDependencies(w)
		goals := planner.Goals()
		if !detailed {
			steps, _ := planner.Build(goals, false)
			polish(w, steps)
		}
		for rounds := 100; ; rounds += rounds / 4 {
			var draft worker.Draft
			heat := hottest * w.Random.Float64() / float64(len(goals)+1)
			for left := rounds; left > 0; left-- {
				if draft.Refresh(w); w.Random.IntN(8) == 0 {
					draft.Try(w, dependencies.Reorder(draft.Steps), 0)
				}
				slack := fixed.Cost(heat * float64(w.Best.Plan().Cost) * float64(left) / float64(rounds) * w.Random.ExpFloat64())
				if steps := planner.Reinsert(draft.Steps, draft.Cost+slack); steps != nil {
					draft.Try(w, steps, slack)
				}
				w.Spend(500)
			}
		}
	}
}

// replanWindows searches for cheaper ways through stretches of the plan. Beams
// widen for as long as that fails.
func replanWindows(w *worker.Worker) {
	var draft worker.Draft
	var searcher *beam.Searcher
	dependencies, words := shorten.NewDependencies(w), len(w.Start)
	for failures, revision := 0, 0; ; failures++ {
		if draft.Refresh(w); draft.Cost > w.Best.Plan().Cost {
			draft.Plan = w.Best.Plan()
		}
		if w.Random.IntN(2) == 0 {
			draft.Try(w, dependencies.Reorder(draft.Steps), 0)
		}
		if revision != w.Revision {
			searcher, revision = beam.New(w, w.PricedGraph), w.Revision
		}
		steps, cost, states := draft.Steps, draft.Cost, w.Trajectory(draft.Steps)
		length := min(len(steps), int(4*math.Pow(float64(min(len(steps), 40+failures))/4, w.Random.Float64())))
		first := min(max(0, w.Random.IntN(len(steps)+1)-length/2), len(steps)-length)
		end := first + length

		config := randomRanking(w)
		config.From, config.Goal = states[first*words:][:words], dependencies.Regress(steps[end:], states[end*words:])
		config.Width = min(2+w.Random.IntN(8+failures/2), beam.MaxWidth(w, length))
		config.HelpfulOnly, config.MaxStall, config.Bound = w.Random.IntN(2) == 0, 4+length/2, 1
		for i := first; i < end; i++ {
			config.Bound = fixed.Add(config.Bound, w.Cost(states[i*words:][:words], steps[i]))
		}
		if found := searcher.Search(config); found != nil {
			if draft.Try(w, slices.Concat(steps[:first], found, steps[end:]), 0); draft.Cost < cost {
				failures /= 2
			}
		}
		w.Spend(1000)
	}
}
