package satisficing

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/internal/fixed"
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
	tried, solved := map[string]int{}, map[string]int{}
	for seed := range uint64(100) {
		model := randomModel(randomTask(seed), seed)
		hasPlan := optimum(model) < fixed.Infinite
		if !hasPlan || price(model, []int32{}) == 0 {
			continue
		}
		for i := range newPortfolio(model).finders() {
			p := newPortfolio(model)
			finder := p.finders()[i]
			if finder.whyNot(model.Task) != "" {
				continue
			}
			runAlone(t, p, finder, fixed.Infinite-1)
			plan := p.best.Plan()
			require.Equal(t, plan.Cost, price(model, plan.Steps), "%s, seed %d", finder.name, seed)
			require.False(t, p.best.IsOptimal() && plan.Cost > 0, "%s, seed %d", finder.name, seed)
			if finder.numeric || len(model.Task.Fluents) == 0 {
				tried[finder.name]++
				solved[finder.name] += min(len(plan.Steps), 1)
			}
		}
	}
	for name, count := range solved {
		require.Greater(t, count, tried[name]*2/3, name)
	}
}

// wanderings returns random models, each with a plan found by a random walk.
func wanderings(yield func(Model, []int32) bool) {
	for seed := range uint64(120) {
		model := randomModel(randomTask(seed), seed)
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
	walks, improved := map[string]int{}, map[string]int{}
	for model, steps := range wanderings {
		best := optimum(model)
		for i := range newPortfolio(model).improvers() {
			p := newPortfolio(model)
			improver, before := p.improvers()[i], p.pricer.Submit(steps)
			if improver.whyNot(model.Task) != "" {
				continue
			}
			walks[improver.name]++
			runAlone(t, p, improver, best)
			plan := p.best.Plan()
			require.Equal(t, plan.Cost, price(model, plan.Steps), improver.name)
			require.False(t, p.best.IsOptimal() && plan.Cost > best, improver.name)
			improved[improver.name] += int(min(before.Cost-plan.Cost, 1))
		}
	}
	require.Len(t, improved, len(new(portfolio).improvers()))
	for name, count := range improved {
		require.Greater(t, count, walks[name]/2, name)
	}
}
