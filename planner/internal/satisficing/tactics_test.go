package satisficing

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/testutil/oracle"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/shorten"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/worker"
)

func newPortfolio(model Model) *portfolio {
	search := New(model, 1)
	search.catchUp()
	return search.portfolio
}

// runAlone gives one tactic some work, or less if it gets as far as the target cost.
func runAlone(t *testing.T, p *portfolio, alone *tactic, target fixed.Cost) {
	t.Helper()
	w := p.takeWorker(alone)
	defer w.Stop()
	for ended := false; !ended && w.Work() < 2_000_000 && p.best.Plan().Cost > target && !p.best.IsOptimal() && !w.IsWaiting(); {
		_, ended = w.Resume(20_000)
	}
	require.NoError(t, w.Err)
}

// The portfolio hides a tactic that does nothing, so each must show its worth alone.
func TestEachFinderAloneSolvesMostTasks(t *testing.T) {
	solvable, solved := 0, map[string]int{}
	for seed := range uint64(100) {
		model := randomModel(oracle.RandomTask(seed), seed)
		hasPlan := optimum(model) < fixed.Infinite
		if !hasPlan || price(model, []int32{}) == 0 {
			continue
		}
		solvable++
		for i := range newPortfolio(model).finders() {
			p := newPortfolio(model)
			finder := p.finders()[i]
			runAlone(t, p, finder, fixed.Infinite-1)
			plan := p.best.Plan()
			require.Equal(t, plan.Cost, price(model, plan.Steps), "%s, seed %d", finder.name, seed)
			require.False(t, p.best.IsOptimal() && plan.Cost > 0, "%s, seed %d", finder.name, seed)
			solved[finder.name] += min(len(plan.Steps), 1)
		}
	}
	for name, count := range solved {
		require.Greater(t, count, solvable*2/3, name)
	}
}

// wanderings returns random models, each with a plan found by a random walk.
func wanderings(yield func(Model, []int32) bool) {
	for seed := range uint64(120) {
		model := randomModel(oracle.RandomTask(seed), seed)
		w := newPortfolio(model).pricer
		vertex, steps := slices.Clone(w.Start), []int32{}
		for tries := 0; tries < 400 && !w.IsGoal(vertex); tries++ {
			if action := w.Random.Int32N(int32(len(model.Costs))); w.Step(vertex, action) < fixed.Infinite {
				steps = append(steps, action)
			}
		}
		if plan := w.Price(steps); plan.Exists() && plan.Cost > optimum(model) && !yield(model, plan.Steps) {
			return
		}
	}
}

func TestEachImproverAloneImprovesMostRandomWalks(t *testing.T) {
	walks, improved := 0, map[string]int{}
	for model, steps := range wanderings {
		walks++
		best := optimum(model)
		for i := range newPortfolio(model).improvers() {
			p := newPortfolio(model)
			improver, before := p.improvers()[i], p.pricer.Submit(steps)
			runAlone(t, p, improver, best)
			plan := p.best.Plan()
			require.Equal(t, plan.Cost, price(model, plan.Steps), improver.name)
			require.False(t, p.best.IsOptimal() && plan.Cost > best, improver.name)
			improved[improver.name] += int(min(before.Cost-plan.Cost, 1))
		}
	}
	require.Greater(t, walks, 20)
	for name, count := range improved {
		require.Greater(t, count, walks/2, name)
	}
}

func TestReorderedAndRegressedPlansStayPlans(t *testing.T) {
	reordered, moreStates := 0, 0
	for model, steps := range wanderings {
		model.EdgeCost = nil
		w := worker.New(newPortfolio(model).problem, worker.NewBestPlan(), 1)
		dependencies, half := shorten.NewDependencies(w), len(steps)/2
		other := dependencies.Reorder(steps)
		require.Equal(t, price(model, steps), price(model, other))
		if !slices.Equal(steps, other) {
			reordered++
		}

		needed := dependencies.Regress(steps[half:], w.Trajectory(steps)[half*len(w.Start):])
		task, matches := *model.Task, 0
		for _, task.Init = range oracle.Explore(model.Task).States {
			vertex := slices.Clone(w.Start)
			if w.Layout.Pack(task.Init, vertex); w.Holds(vertex, needed) {
				require.Less(t, price(Model{Task: &task, Costs: model.Costs}, steps[half:]), fixed.Infinite)
				matches++
			}
		}
		require.Positive(t, matches)
		moreStates += matches - 1
	}
	require.Positive(t, reordered)
	require.Positive(t, moreStates)
}
