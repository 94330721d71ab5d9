package satisficing

import (
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/beam"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/bestfirst"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/job"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/shorten"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/width"
)

// polish submits a plan that was found from scratch. Even one that is dearer
// than the best may be cheaper without its needless steps.
func polish(j *job.Job, steps []int32) {
	if j.Spend(1000); steps != nil {
		if plan := j.Submit(steps); plan.Exists() {
			shorten.Eliminate(j, plan)
		}
	}
}

// startAfresh finds other first plans and improves each for a while, since the
// best plan may be of a kind that no local change makes good.
func startAfresh(j *job.Job) {
	const workPerNeighbour = 400
	for patience := 5 * minPatience; ; {
		start, batched := j.Work(), j.Random.IntN(3) > 0
		steps := bestfirst.Search(j, bestfirst.Config{
			Priced: j.Random.IntN(2) == 0, Toll: meanStep(j), Batched: batched, Lookahead: !batched && j.Random.IntN(2) == 0,
			Explores: j.Random.IntN(2) == 0, Unbounded: true, Patience: patience, MaxBytes: j.MaxBytes,
		})
		if j.Spend(1000); steps == nil {
			patience = longer(patience)
			continue
		}
		size := min(firstNeighbourhood+int((j.Work()-start)/workPerNeighbour), shorten.MaxNeighbours(j))
		for plan, cost := j.Submit(steps), fixed.Infinite; plan.Cost < cost; {
			if plan = shorten.Eliminate(j, plan); plan.Cost > 2*j.Best.Plan().Cost {
				break
			}
			cost, plan = plan.Cost, j.Submit(shorten.SearchNear(j, plan.Steps, size))
		}
	}
}

// meanStep is the mean cost of a step of the best plan, in sixteenths.
func meanStep(j *job.Job) fixed.Cost {
	plan := j.Best.Plan()
	return max(1, 16*plan.Cost/fixed.Cost(max(len(plan.Steps), 1)))
}

// randomRanking draws how greedy a beam is, and how far it heeds steps beside costs.
func randomRanking(j *job.Job) beam.Config {
	weight := [...]fixed.Cost{10, 10, 15, 20, 30, 60}[j.Random.IntN(6)]
	toll := max(1, meanStep(j)>>[...]int{0, 2, 5}[j.Random.IntN(3)])
	config := beam.Config{CostWeight: 160, EstimateWeight: 16 * weight, StepWeight: toll * weight}
	if j.Random.IntN(2) == 0 {
		config.GoalWeight = weight * min(meanGoal(j), 4*meanStep(j))
	}
	return config
}

// meanGoal is the best plan's cost for each goal, in sixteenths.
func meanGoal(j *job.Job) fixed.Cost {
	return max(1, 16*j.Best.Plan().Cost/fixed.Cost(max(len(j.Task.Goal), 1)))
}

// rankingByGoals estimates by unmet goals alone, which allows far wider beams.
func rankingByGoals(j *job.Job) beam.Config {
	return beam.Config{CostWeight: 160, GoalWeight: meanGoal(j) * (8 + j.Random.Int64N(25)), Order: j.Random.Int32N(3) - 1}
}

// boundWidth searches by width again and again, for plans not much dearer than the best.
func boundWidth(j *job.Job) {
	for patience := 10 * minPatience; ; {
		best, start := j.Best.Plan(), j.Work()
		polish(j, width.Search(j, width.Config{
			GoalWeight: meanGoal(j) << j.Random.IntN(7), CostWeight: 16, StepWeight: meanStep(j) >> (3 * j.Random.IntN(2)),
			ProgressWeight: meanStep(j) * j.Random.Int64N(3), Bound: best.Cost + best.Cost/10, Patience: patience,
		}))
		if j.Work()-start >= patience {
			patience = longer(patience)
		}
	}
}

// widenBeams searches from scratch with ever wider beams. A ranking is kept for
// as long as it finds better plans.
func widenBeams(ranking func(*job.Job) beam.Config, helpfulOnly bool) func(*job.Job) {
	return func(j *job.Job) {
		config := ranking(j)
		for size := 2; ; size += size / 2 {
			best, gain := j.Best.Plan(), j.Gain
			size = min(size, beam.MaxWidth(j, len(best.Steps)))
			config.Width, config.HelpfulOnly, config.MaxStall = size, helpfulOnly, 20+len(best.Steps)/3
			config.From, config.Goal, config.Bound = j.Start, j.Task.Goal, best.Cost+best.Cost/5
			if polish(j, beam.New(j, j.PricedGraph).Search(config)); j.Gain == gain {
				config = ranking(j)
			}
		}
	}
}

// restartWeighted is Richter, Thayer and Ruml's restarting weighted A*. A plan
// lowers the weight; a failure draws another, and adds patience.
func restartWeighted(batched bool) func(*job.Job) {
	weights := [...]fixed.Cost{0, 50, 30, 20, 15, 10}
	return func(j *job.Job) {
		for patience, turn := 3*minPatience, 0; ; {
			steps := bestfirst.Search(j, bestfirst.Config{
				Weight: weights[turn], Priced: true, Toll: max(1, meanStep(j)>>(3*j.Random.IntN(2))), Batched: batched,
				Explores: j.Random.IntN(3) == 0, Patience: patience, MaxBytes: j.MaxBytes,
			})
			if polish(j, steps); steps != nil {
				turn = min(turn+1, len(weights)-1)
			} else {
				patience, turn = longer(patience), j.Random.IntN(len(weights))
			}
		}
	}
}
