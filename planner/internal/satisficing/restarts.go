package satisficing

import (
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/beam"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/bestfirst"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/shorten"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/width"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/worker"
)

// polish submits a plan that was found from scratch. Even one that is more expensive
// than the best may be cheaper without its needless steps.
func polish(w *worker.Worker, steps []int32) {
	if w.Spend(1000); steps != nil {
		if plan := w.Submit(steps); plan.Exists() {
			shorten.Eliminate(w, plan)
		}
	}
}

// startAfresh finds other first plans and improves each for a while, since the
// best plan may be of a kind that no local change makes good.
func startAfresh(w *worker.Worker) {
	const workPerNeighbour = 400
	for patience := 5 * minPatience; ; {
		start, batched := w.Work(), w.Random.IntN(3) > 0
		steps := bestfirst.Search(w, bestfirst.Config{
			Priced: w.Random.IntN(2) == 0, Toll: meanStep(w), Batched: batched, Lookahead: !batched && w.Random.IntN(2) == 0,
			Explores: w.Random.IntN(2) == 0, Unbounded: true, Patience: patience, MaxBytes: w.MaxBytes,
		})
		if w.Spend(1000); steps == nil {
			patience = longer(patience)
			continue
		}
		size := min(firstNeighbourhood+int((w.Work()-start)/workPerNeighbour), shorten.MaxNeighbours(w))
		for plan, cost := w.Submit(steps), fixed.Infinite; plan.Cost < cost; {
			if plan = shorten.Eliminate(w, plan); plan.Cost > 2*w.Best.Plan().Cost {
				break
			}
			cost, plan = plan.Cost, w.Submit(shorten.SearchNear(w, plan.Steps, size))
		}
	}
}

// meanStep is the mean cost of a step of the best plan, in sixteenths.
func meanStep(w *worker.Worker) fixed.Cost {
	plan := w.Best.Plan()
	return max(1, 16*plan.Cost/fixed.Cost(max(len(plan.Steps), 1)))
}

// randomRanking draws how greedy a beam is, and how far it heeds steps beside costs.
func randomRanking(w *worker.Worker) beam.Config {
	weight := [...]fixed.Cost{10, 10, 15, 20, 30, 60}[w.Random.IntN(6)]
	toll := max(1, meanStep(w)>>[...]int{0, 2, 5}[w.Random.IntN(3)])
	config := beam.Config{CostWeight: 160, EstimateWeight: 16 * weight, StepWeight: toll * weight}
	if w.Random.IntN(2) == 0 {
		config.GoalWeight = weight * min(meanGoal(w), 4*meanStep(w))
	}
	return config
}

// meanGoal is the best plan's cost for each goal, in sixteenths.
func meanGoal(w *worker.Worker) fixed.Cost {
	return max(1, 16*w.Best.Plan().Cost/fixed.Cost(max(len(w.Task.Goal), 1)))
}

// rankingByGoals estimates by unmet goals alone, which allows far wider beams.
func rankingByGoals(w *worker.Worker) beam.Config {
	return beam.Config{CostWeight: 160, GoalWeight: meanGoal(w) * (8 + w.Random.Int64N(25)), Order: w.Random.Int32N(3) - 1}
}

// boundWidth searches by width again and again, for plans not much more expensive than the best.
func boundWidth(w *worker.Worker) {
	for patience := 10 * minPatience; ; {
		best, start := w.Best.Plan(), w.Work()
		polish(w, width.Search(w, width.Config{
			GoalWeight: meanGoal(w) << w.Random.IntN(7), CostWeight: 16, StepWeight: meanStep(w) >> (3 * w.Random.IntN(2)),
			ProgressWeight: meanStep(w) * w.Random.Int64N(3), Bound: best.Cost + best.Cost/10, Patience: patience,
		}))
		if w.Work()-start >= patience {
			patience = longer(patience)
		}
	}
}

// widenBeams searches from scratch with ever wider beams. A ranking is kept for
// as long as it finds better plans.
func widenBeams(ranking func(*worker.Worker) beam.Config, helpfulOnly bool) func(*worker.Worker) {
	return func(w *worker.Worker) {
		config := ranking(w)
		for size := 2; ; size += size / 2 {
			best, gain := w.Best.Plan(), w.Gain
			size = min(size, beam.MaxWidth(w, len(best.Steps)))
			config.Width, config.HelpfulOnly, config.MaxStall = size, helpfulOnly, 20+len(best.Steps)/3
			config.From, config.Goal, config.Bound = w.Start, w.Task.Goal, best.Cost+best.Cost/5
			if polish(w, beam.New(w, w.PricedGraph).Search(config)); w.Gain == gain {
				config = ranking(w)
			}
		}
	}
}

// restartWeighted is Richter, Thayer and Ruml's restarting weighted A*. A plan
// lowers the weight; a failure draws another, and adds patience.
func restartWeighted(batched bool) func(*worker.Worker) {
	weights := [...]fixed.Cost{0, 50, 30, 20, 15, 10}
	return func(w *worker.Worker) {
		for patience, turn := 3*minPatience, 0; ; {
			steps := bestfirst.Search(w, bestfirst.Config{
				Weight: weights[turn], Priced: true, Toll: max(1, meanStep(w)>>(3*w.Random.IntN(2))), Batched: batched,
				Explores: w.Random.IntN(3) == 0, Patience: patience, MaxBytes: w.MaxBytes,
			})
			if polish(w, steps); steps != nil {
				turn = min(turn+1, len(weights)-1)
			} else {
				patience, turn = longer(patience), w.Random.IntN(len(weights))
			}
		}
	}
}
