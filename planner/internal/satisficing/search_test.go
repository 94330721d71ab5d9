package satisficing

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/testutil/oracle"
)

func TestPlansImproveUntilOptimalHoweverWorkIsDivided(t *testing.T) {
	for seed := range uint64(200) {
		model := randomModel(randomTask(seed), seed)
		plan := solve(t, model, 1, 3000)
		require.Equal(t, optimum(model), price(model, plan), "seed %d", seed)
		require.Equal(t, plan, solve(t, model, 1, math.MaxInt64), "seed %d", seed)
	}
}

func TestThreadsReachTheOptimum(t *testing.T) {
	for seed := range uint64(60) {
		model := randomModel(randomTask(seed), seed)
		require.Equal(t, optimum(model), price(model, solve(t, model, 3, 100_000)), "seed %d", seed)
	}
}

// withMorePreconditions returns a copy of the task in which some operators have another.
func withMorePreconditions(task *fdr.Task, random *rand.Rand) *fdr.Task {
	stricter := *task
	stricter.Operators = slices.Clone(task.Operators)
	for i := range stricter.Operators {
		if pre := &stricter.Operators[i].Pre; random.IntN(4) == 0 && (len(*pre) == 0 || (*pre)[0].Var > 0) {
			*pre = append([]fdr.Fact{{Value: random.Int32N(2)}}, *pre...)
		}
	}
	return &stricter
}

func TestOnlyTheLastModelCounts(t *testing.T) {
	for seed := range uint64(150) {
		random := rand.New(rand.NewPCG(seed, 3))
		model := randomModel(randomTask(seed), seed)
		search := New(model, 1)
		var last []int32
		for range 4 {
			// Searches are caught at any point by the change.
			until := search.Work() + random.Int64N(1<<random.IntN(22))
			last = runUntil(t, search, model, last, 3000, func([]int32) bool { return search.Exhausted() || search.Work() > until })
			if model = randomModel(model.Task, random.Uint64()); random.IntN(3) == 0 {
				model.Task = withMorePreconditions(model.Task, random)
			}
			search.SetModel(model)
			require.False(t, search.Exhausted())
			steps := make([]int32, random.IntN(6))
			for i := range steps {
				steps[i] = random.Int32N(int32(len(model.Costs))+2) - 1
			}
			search.Offer(steps)
		}
		last = exhaust(t, search, model, last, 100_000)
		require.Equal(t, optimum(model), price(model, last), "seed %d", seed)
		search.Release()
	}
}

func TestATaskWithNothingToDoHasTheEmptyPlan(t *testing.T) {
	require.Equal(t, []int32{}, solve(t, Model{Task: &fdr.Task{}}, 1, 1))
}

func TestProvingThatThereIsNoPlanOutlastsRestarts(t *testing.T) {
	const n = 9
	model := lamps(n)
	// Each of the last three lamps puts out the next, which no pair of facts shows.
	for i := range int32(6) {
		own, next := n-3+i/2, n-3+(i/2+1)%3
		effects := []fdr.Fact{{Var: own, Value: 1}, {Var: next}}
		if next < own {
			slices.Reverse(effects)
		}
		model.Task.Operators[2*(n-3)+i].Effects = effects
	}
	require.Nil(t, solve(t, model, 1, 1_000_000))
}

func TestAHugeSpaceGetsAGoodPlanButNoProof(t *testing.T) {
	model := lamps(100)
	search := New(model, 1)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := search.Run(ctx, math.MaxInt64)
	require.ErrorIs(t, err, context.Canceled)

	first, err := search.Run(t.Context(), math.MaxInt64)
	require.NoError(t, err, "it returns with its first plan")
	const work = 30_000_000
	start := search.Work()
	plan := runUntil(t, search, model, first, work, func([]int32) bool { return search.Work() > start })
	require.EqualValues(t, 200, price(model, plan))
	require.InEpsilon(t, work, search.Work()-start, 0.01)
	require.False(t, search.Exhausted())

	search.Release()
	require.False(t, search.Exhausted())
	_, err = search.Run(t.Context(), work)
	require.Error(t, err)
}

func TestALongRouteBecomesTheBestWhileCostsAreResent(t *testing.T) {
	model, best := ringRoad(41)
	search := New(model, 1)
	defer search.Release()
	plan := runUntil(t, search, model, nil, 2_000_000, func(last []int32) bool {
		search.SetModel(model)
		return price(model, last) == best || search.Work() > 1e9
	})
	require.Equal(t, best, price(model, plan))
}

// roundTrip returns the best plan of a ring road.
func roundTrip(model Model) (plan []int32) {
	state := slices.Clone(model.Task.Init)
	for visited := map[int32]bool{}; !fdr.Holds(model.Task.Goal, state); {
		best := int32(-1)
		for _, operator := range model.Task.Operators {
			effect := operator.Effects[0]
			if fdr.Holds(operator.Pre, state) && (effect.Var > 0 || !visited[effect.Value] && isUseful(model.Task, state, effect)) &&
				(best < 0 || model.Costs[operator.Action] < model.Costs[best]) {
				best = operator.Action
			}
		}
		plan, state = append(plan, best), oracle.Apply(model.Task, state, best)
		visited[state[0]] = true
	}
	return plan
}

// isUseful reports that there is something to do at a stop.
func isUseful(task *fdr.Task, state []int32, stop fdr.Fact) bool {
	there := append([]int32{stop.Value}, state[1:]...)
	return fdr.Holds(task.Goal, there) || slices.ContainsFunc(task.Operators, func(o fdr.Operator) bool {
		return o.Effects[0].Var > 0 && fdr.Holds(o.Pre, there)
	})
}

func TestAnOfferedPlanIsRepairedAndMostlyKept(t *testing.T) {
	model, _ := ringRoad(41)
	whole := roundTrip(model)
	cost := price(model, whole)
	require.Less(t, cost, fixed.Infinite)
	blocked := model
	blocked.Costs = slices.Clone(model.Costs)
	blocked.Costs[whole[20]] = heuristic.Unusable

	for name, c := range map[string]struct {
		model Model
		steps []int32
		most  fixed.Cost
	}{
		"valid":            {model, whole, cost},
		"a drive missing":  {model, slices.Delete(slices.Clone(whole), 20, 21), cost},
		"a parcel missing": {model, slices.Delete(slices.Clone(whole), 20, 24), cost},
		"a road closed":    {blocked, whole, cost + cost/10},
	} {
		search := New(c.model, 1)
		search.Offer(c.steps)
		first, err := search.Run(t.Context(), math.MaxInt64)
		require.NoError(t, err)
		require.LessOrEqual(t, price(c.model, first), c.most, name)
		search.Release()
	}
}
