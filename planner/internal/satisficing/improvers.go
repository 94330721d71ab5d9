package satisficing

import (
	"math"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/beam"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/evaluator"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/shorten"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/worker"
)

func eliminate(w *worker.Worker) {
	for {
		plan := w.Best.Plan()
		shorten.Eliminate(w, plan)
		w.AwaitPlanAfter(plan.Version)
	}
}

// searchNeighbourhoods looks ever further around a plan that stays the best.
func searchNeighbourhoods(w *worker.Worker) {
	for size := firstNeighbourhood; ; {
		plan := w.Best.Plan()
		w.Submit(shorten.SearchNear(w, plan.Steps, size))
		if size >= shorten.MaxNeighbours(w) {
			w.AwaitPlanAfter(plan.Version)
		}
		size = min(4*size, shorten.MaxNeighbours(w))
		if w.Best.Plan().Version != plan.Version {
			size = max(firstNeighbourhood, size/8)
		}
	}
}

// replanWindows searches for cheaper ways through stretches of the plan. Beams
// widen for as long as that fails.
func replanWindows(guide guide) func(*worker.Worker) {
	return func(w *worker.Worker) {
		var draft worker.Draft
		var guiding evaluator.Evaluator
		searcher, dependencies := beam.New(w), shorten.NewDependencies(w)
		for failures, revision := 0, 0; ; failures++ {
			draft.Refresh(w)
			w.Rebalance()
			if w.Judge(draft.Plan) > w.Judge(w.Best.Plan()) {
				draft.Plan = w.Best.Plan()
			}
			if w.Random.IntN(2) == 0 {
				draft.Try(w, dependencies.Reorder(draft.Steps), 0)
			} else if w.HasTime() {
				draft.Try(w, w.InOrderOfTime(draft.Steps), 0)
			}
			if revision != w.Revision {
				guiding, revision = guide(w, meanStep(w)), w.Revision
			}
			steps, cost := draft.Steps, w.Judge(draft.Plan)
			length := min(len(steps), int(4*math.Pow(float64(min(len(steps), 40+failures))/4, w.Random.Float64())))
			first := min(max(0, w.Random.IntN(len(steps)+1)-length/2), len(steps)-length)
			config := window(w, dependencies, steps, first, first+length)
			config.Evaluator = guiding
			config.Width = min(2+w.Random.IntN(8+failures/2), beam.MaxWidth(w, length))
			if found := searcher.Search(config); found != nil {
				draft.Try(w, slices.Concat(steps[:first], found, steps[first+length:]), 0)
			}
			if w.Judge(draft.Plan) < cost {
				failures /= 2
			}
			w.Spend(workPerAttempt)
		}
	}
}

// window describes a search for steps that can take the place of steps[first:end], and cost no more.
func window(w *worker.Worker, dependencies *shorten.Dependencies, steps []int32, first, end int) beam.Config {
	states, words := w.Trajectory(steps), len(w.Start)
	config := randomRanking(w)
	config.Prefix = steps[:first]
	config.From = states[first*words:][:words]
	config.Goal = dependencies.Regress(steps[end:], states[end*words:])
	config.MaxStall = 4 + (end-first)/2
	config.Bound = 1
	for i := first; i < end; i++ {
		cost := w.Cost(states[i*words:][:words], steps[i])
		if w.HasTime() && w.Schedule(steps[:i]) != nil {
			cost = w.TimedCost(steps[i], cost)
		}
		config.Bound = fixed.Add(config.Bound, cost)
	}
	if w.NumbersBind() {
		config.Accepts = func(vertex []uint64) bool {
			vertex = slices.Clone(vertex)
			fails := func(action int32) bool { return w.Step(vertex, action) == fixed.Infinite }
			return !slices.ContainsFunc(steps[end:], fails) && w.IsGoal(vertex)
		}
	}
	return config
}
