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
	w.Spend(workPerAttempt)
	if steps != nil {
		if plan := w.Submit(steps); plan.Exists() {
			shorten.Eliminate(w, plan)
		}
	}
}

// startAfresh finds other first plans and improves each for a while, since the
// best plan may be of a kind that no local change makes good.
func startAfresh(w *worker.Worker) {
	for patience := 5 * minPatience; ; {
		start, guides := w.Work(), []guide{batched, batched, ff}
		if w.NumbersBind() {
			guides = []guide{batched, repeating, counting}
		}
		toll := meanStep(w) * w.Random.Int64N(2)
		steps := bestfirst.Search(w, bestfirst.Config{
			Evaluator: guides[w.Random.IntN(len(guides))](w, toll), Toll: toll, Landmarks: true,
			Lookahead: w.Random.IntN(2) == 0, Explores: w.Random.IntN(2) == 0, Unbounded: true, Patience: patience,
		})
		w.Spend(workPerAttempt)
		if steps == nil {
			patience = longer(patience)
			continue
		}
		size := min(firstNeighbourhood+int((w.Work()-start)/workPerNeighbour), shorten.MaxNeighbours(w))
		for plan, cost := w.Submit(steps), fixed.Infinite; plan.Cost < cost; {
			plan = shorten.Eliminate(w, plan)
			if plan.Cost > 2*w.Best.Plan().Cost {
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

// randomRanking draws how greedy a beam is, how far it heeds steps beside costs, and which actions it tries.
func randomRanking(w *worker.Worker) beam.Config {
	weight := [...]fixed.Cost{10, 10, 15, 20, 30, 60}[w.Random.IntN(6)]
	toll := max(1, meanStep(w)>>[...]int{0, 2, 5}[w.Random.IntN(3)])
	config := beam.Config{CostWeight: 160, EstimateWeight: 16 * weight, StepWeight: toll * weight, HelpfulOnly: w.Random.IntN(2) == 0}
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
func widenBeams(guide guide) func(*worker.Worker) {
	return func(w *worker.Worker) {
		var config beam.Config
		for size, gain := 2, w.Gain; ; size += size / 2 {
			w.Rebalance()
			best, guiding := w.Best.Plan(), guide(w, meanStep(w))
			if w.Gain == gain && guiding == nil {
				config = rankingByGoals(w)
			} else if w.Gain == gain {
				config = randomRanking(w)
			}
			gain = w.Gain
			size = min(size, beam.MaxWidth(w, len(best.Steps)))
			config.Evaluator = guiding
			config.Width, config.MaxStall = size, 20+len(best.Steps)/3
			config.From, config.Goal = w.Start, w.Task.Goal
			config.Bound = best.Cost + best.Cost/5
			polish(w, beam.New(w).Search(config))
		}
	}
}

// restartWeighted is Richter, Thayer and Ruml's restarting weighted A*. A plan
// lowers the weight; a failure draws another, and adds patience.
func restartWeighted(guide guide, config bestfirst.Config) func(*worker.Worker) {
	weights := [...]fixed.Cost{0, 50, 30, 20, 15, 10}
	return func(w *worker.Worker) {
		config := config
		for patience, turn := 3*minPatience, 0; ; {
			w.Rebalance()
			config.Weight, config.Patience = weights[turn], patience
			config.Toll = max(1, meanStep(w)>>(3*w.Random.IntN(2)))
			config.Explores = w.Random.IntN(3) == 0
			config.Evaluator = guide(w, config.Toll)
			steps := bestfirst.Search(w, config)
			polish(w, steps)
			if steps != nil {
				turn = min(turn+1, len(weights)-1)
			} else {
				patience, turn = longer(patience), w.Random.IntN(len(weights))
			}
		}
	}
}
