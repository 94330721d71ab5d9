package satisficing

import (
	"math"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/beam"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/bestfirst"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/job"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/milestone"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/shorten"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/width"
)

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
		{name: "weighted", share: 1, run: restartWeighted(false)},
		{name: "batched weighted", share: 1, parallel: true, run: restartWeighted(true)},
	}
}

func eliminate(j *job.Job) {
	for {
		plan := j.Best.Plan()
		shorten.Eliminate(j, plan)
		j.AwaitPlanAfter(plan.Version)
	}
}

// polish submits a plan that was found from scratch. Even one that is dearer
// than the best may be cheaper without its needless steps.
func polish(j *job.Job, steps []int32) {
	if j.Spend(1000); steps != nil {
		if plan := j.Submit(steps); plan.Exists() {
			shorten.Eliminate(j, plan)
		}
	}
}

// searchNeighbourhoods looks ever further around a plan that stays the best.
func searchNeighbourhoods(j *job.Job) {
	const firstSize = 1 << 12
	for size := firstSize; ; {
		plan := j.Best.Plan()
		j.Submit(shorten.SearchNear(j, plan.Steps, size))
		if size >= shorten.MaxNeighbours(j) {
			j.AwaitPlanAfter(plan.Version)
		}
		if size = min(4*size, shorten.MaxNeighbours(j)); j.Best.Plan().Version != plan.Version {
			size = max(firstSize, size/8)
		}
	}
}

// reinsertGoals is simulated annealing, in cycles that start from the best plan
// and grow longer.
func (p *portfolio) reinsertGoals(detailed bool) func(*job.Job) {
	// The first temperature of a cycle is at most this part of a goal's mean cost.
	const hottest = 0.4
	return func(j *job.Job) {
		planner, dependencies := milestone.New(j, &p.index, detailed), shorten.NewDependencies(j)
		goals := planner.Goals()
		if !detailed {
			steps, _ := planner.Build(goals, false)
			polish(j, steps)
		}
		for rounds := 100; ; rounds += rounds / 4 {
			var draft job.Draft
			heat := hottest * j.Random.Float64() / float64(len(goals)+1)
			for left := rounds; left > 0; left-- {
				if draft.Refresh(j); j.Random.IntN(8) == 0 {
					draft.Try(j, dependencies.Reorder(draft.Steps), 0)
				}
				slack := fixed.Cost(heat * float64(j.Best.Plan().Cost) * float64(left) / float64(rounds) * j.Random.ExpFloat64())
				if steps := planner.Reinsert(draft.Steps, draft.Cost+slack); steps != nil {
					draft.Try(j, steps, slack)
				}
				j.Spend(500)
			}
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
			if polish(j, beam.New(j, j.PricedGraph()).Search(config)); j.Gain == gain {
				config = ranking(j)
			}
		}
	}
}

// replanWindows searches for cheaper ways through stretches of the plan. Beams
// widen for as long as that fails.
func replanWindows(j *job.Job) {
	var draft job.Draft
	var searcher *beam.Searcher
	dependencies, words := shorten.NewDependencies(j), len(j.Start)
	for failures, revision := 0, 0; ; failures++ {
		if draft.Refresh(j); j.Random.IntN(2) == 0 {
			draft.Try(j, dependencies.Reorder(draft.Steps), 0)
		}
		if revision != j.Revision {
			searcher, revision = beam.New(j, j.PricedGraph()), j.Revision
		}
		steps, cost, states := draft.Steps, draft.Cost, j.Trajectory(draft.Steps)
		length := min(len(steps), int(4*math.Pow(float64(min(len(steps), 40+failures))/4, j.Random.Float64())))
		first := min(max(0, j.Random.IntN(len(steps)+1)-length/2), len(steps)-length)
		end := first + length

		config := randomRanking(j)
		config.From, config.Goal = states[first*words:][:words], dependencies.Regress(steps[end:], states[end*words:])
		config.Width = min(2+j.Random.IntN(8+failures/2), beam.MaxWidth(j, length))
		config.HelpfulOnly, config.MaxStall, config.Bound = j.Random.IntN(2) == 0, 4+length/2, 1
		for i := first; i < end; i++ {
			config.Bound = fixed.Add(config.Bound, j.Cost(states[i*words:][:words], steps[i]))
		}
		if found := searcher.Search(config); found != nil {
			if draft.Try(j, slices.Concat(steps[:first], found, steps[end:]), 0); draft.Cost < cost {
				failures /= 2
			}
		}
		j.Spend(1000)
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
