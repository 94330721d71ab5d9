package milestone_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/grounding"
	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/testutil/oracle"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/milestone"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/structure"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/worker"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/workertest"
	"github.com/plandem-go/plandem/statespace"
)

func withPlanner(task *fdr.Task, seed uint64, detailed bool, run func(*milestone.Planner)) {
	workertest.Run(task, seed, func(w *worker.Worker) { run(milestone.New(w, &structure.Index{}, detailed)) })
}

// cheapest is Dijkstra's algorithm with buckets.
func cheapest(task *fdr.Task) fixed.Cost {
	space := statespace.New(task)
	walker, seen := space.NewTaskWalker(), map[[4]uint64]bool{}
	buckets := map[fixed.Cost][][]uint64{0: {space.Start()}}
	for cost := fixed.Cost(0); len(buckets) > 0; cost++ {
		for i := 0; i < len(buckets[cost]); i++ {
			vertex := buckets[cost][i]
			key := [4]uint64(append(slices.Clone(vertex), 0, 0, 0))
			if seen[key] {
				continue
			}
			if walker.IsGoal(vertex) {
				return cost
			}
			seen[key] = true
			var edges statespace.Edges
			walker.Successors(vertex, &edges)
			for k, action := range edges.Labels {
				next := cost + task.Actions[action].Cost
				buckets[next] = append(buckets[next], edges.Targets[k*len(vertex):][:len(vertex)])
			}
		}
		delete(buckets, cost)
	}
	return fixed.Infinite
}

// improve builds a plan and reinserts its goals, and accepts what costs up to a tenth more than the best.
func improve(t *testing.T, p *milestone.Planner, rounds int, enough fixed.Cost) worker.Plan {
	t.Helper()
	steps, _ := p.Build(p.Agenda(), false)
	best := p.Price(steps)
	for ; rounds > 0 && best.Cost > enough; rounds-- {
		limit := fixed.Add(best.Cost, best.Cost/10)
		changed, _ := p.Reinsert(steps, limit)
		if plan := p.Price(changed); changed != nil && plan.Cost <= limit {
			steps = changed
			if plan.Cost < best.Cost {
				best = plan
			}
		}
	}
	require.True(t, best.Exists())
	workertest.RequirePlan(t, p.Task, best.Steps)
	return best
}

func TestReinsertionFindsTheOptimumOfSmallJobs(t *testing.T) {
	jobs := map[string]func(seed uint64) workertest.Text{
		"shifts":   func(seed uint64) workertest.Text { return workertest.Shifts(6, seed) },
		"visits":   func(seed uint64) workertest.Text { return workertest.Visits(6, 2, seed) },
		"couriers": func(seed uint64) workertest.Text { return workertest.Couriers(2, seed) },
		"shelves":  func(seed uint64) workertest.Text { return workertest.Shelves(3, seed) },
		"orders":   func(seed uint64) workertest.Text { return workertest.Orders(3, seed) },
		"sights":   func(seed uint64) workertest.Text { return workertest.Sights(6, seed) },
	}
	for name, job := range jobs {
		t.Run(name, func(t *testing.T) {
			for seed := range uint64(3) {
				best := cheapest(job(seed).Ground(t))
				// Grounding may make variables of the numbers.
				for _, keepNumbers := range []bool{true, false} {
					withPlanner(job(seed).GroundWith(t, grounding.Options{KeepNumbers: keepNumbers}), seed, false, func(p *milestone.Planner) {
						require.Equal(t, best, improve(t, p, 500, best).Cost, "seed %d, numbers kept: %v", seed, keepNumbers)
					})
				}
			}
		})
	}
}

func TestStepsAlwaysApplyAndMisfitsAreTrue(t *testing.T) {
	for name, generate := range map[string]func(uint64) *fdr.Task{"facts": oracle.RandomTask, "numbers": oracle.RandomNumericTask} {
		plans := 0
		for seed := range uint64(60) {
			task := generate(seed)
			check := func(steps, misfits []int32) []int32 {
				states := workertest.RequireSteps(t, task, steps)
				require.Equal(t, len(misfits) == 0, fdr.Holds(task.Goal, states[len(steps)]), "%s, seed %d", name, seed)
				return steps
			}
			withPlanner(task, seed, seed%2 == 0, func(p *milestone.Planner) {
				check(p.Chain(p.Agenda(), seed%3 == 0, 2))
				junk := make([]int32, 6)
				for i := range junk {
					junk[i] = p.Random.Int32N(int32(len(task.Actions)))
				}
				check(p.Repair(junk, false))
				steps := check(p.Build(p.Agenda(), false))
				for range 5 {
					if changed, misfits := p.Reinsert(steps, fixed.Infinite); changed != nil {
						steps = check(changed, misfits)
					}
				}
				if len(steps) > 0 && p.Price(steps).Exists() {
					plans++
				}
			})
		}
		require.Greater(t, plans, 10, name)
	}
}

func TestRepairPutsBackWaitsAndRefills(t *testing.T) {
	for _, text := range []workertest.Text{workertest.Shifts(12, 1), workertest.Couriers(6, 1)} {
		task := text.Ground(t)
		withPlanner(task, 1, false, func(p *milestone.Planner) {
			damaged := slices.DeleteFunc(improve(t, p, 20, 0).Steps, func(action int32) bool { return len(p.Operators(action)[0].Effects) == 0 })
			require.False(t, p.Price(damaged).Exists())
			repaired, _ := p.Repair(damaged, false)
			workertest.RequirePlan(t, task, repaired)
		})
	}
}

// Replaying the plan for each place would make the work of one insertion grow with the square of its length.
func TestTheWorkOfAnInsertionGrowsWithThePlansLength(t *testing.T) {
	workPerRound := func(customers int) (work float64) {
		withPlanner(workertest.Shifts(customers, 1).Ground(t), 1, false, func(p *milestone.Planner) {
			steps, before := improve(t, p, 20, 0).Steps, p.Work()
			for range 50 {
				p.Reinsert(steps, fixed.Infinite)
			}
			work = float64(p.Work() - before)
		})
		return work
	}
	require.Less(t, workPerRound(80), 6*workPerRound(20))
}
