package relax_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/heuristic/relax"
	"github.com/plandem-go/plandem/internal/testutil/oracle"
)

const seeds = 1200

// randomCosts mixes free, unusable, small and, for some seeds, huge costs.
func randomCosts(task *fdr.Task, seed uint64) []int32 {
	random := rand.New(rand.NewPCG(seed, 2))
	limit := []int32{2, 7, 5000, heuristic.MaxCost}[random.IntN(4)]
	costs := make([]int32, len(task.Actions))
	for i := range costs {
		costs[i] = []int32{0, heuristic.Unusable, 1 + random.Int32N(limit)}[min(random.IntN(12), 2)]
	}
	return costs
}

func TestEstimatesAgainstTrueDistances(t *testing.T) {
	stronger := 0
	for seed := range uint64(seeds) {
		task := oracle.RandomTask(seed)
		costs, space := randomCosts(task, seed), oracle.Explore(task)
		distances := space.Distances(func(edge oracle.Edge) fixed.Cost {
			if costs[edge.Action] == heuristic.Unusable {
				return fixed.Infinite
			}
			return fixed.Cost(costs[edge.Action])
		})
		relaxation := relax.New(task, costs)
		hmax, lmcut, ff := relaxation.HMax(), relaxation.LMCut(), relaxation.FF()
		for i, state := range space.States {
			low, high, guess := hmax.Estimate(state), lmcut.Estimate(state), ff.Estimate(state)
			require.LessOrEqual(t, low, high, "seed %d", seed)
			require.Equal(t, low == heuristic.DeadEnd, guess == heuristic.DeadEnd, "seed %d", seed)
			if distances[i] != fixed.Infinite {
				require.LessOrEqual(t, fixed.Cost(high), distances[i], "seed %d", seed)
			}
			if low < high {
				stronger++
			}
		}
	}
	require.Greater(t, stronger, seeds)
}

func TestEstimateAndWorkDependOnTheStateAlone(t *testing.T) {
	for seed := range uint64(100) {
		task := oracle.RandomTask(seed)
		r := relax.New(task, randomCosts(task, seed))
		for _, create := range []func() heuristic.Evaluator{r.HMax, r.LMCut, func() heuristic.Evaluator { return r.FF() }} {
			used := create()
			for _, state := range oracle.Explore(task).States {
				fresh, before := create(), used.Work()
				require.Equal(t, fresh.Estimate(state), used.Estimate(state), "seed %d", seed)
				require.Equal(t, fresh.Work(), used.Work()-before, "seed %d", seed)
			}
		}
	}
}

// plainHMax is the definition, for tasks with no axioms.
func plainHMax(task *fdr.Task, costs, state []int32) int32 {
	values := map[fdr.Fact]int64{}
	for v, value := range state {
		values[fdr.Fact{Var: int32(v), Value: value}] = 0
	}
	costliest := func(facts ...fdr.Fact) (most int64) {
		for i, fact := range facts {
			value, reached := values[fact]
			if !reached || slices.ContainsFunc(facts[:i], func(f fdr.Fact) bool { return f.Var == fact.Var && f != fact }) {
				return int64(heuristic.DeadEnd)
			}
			most = max(most, value)
		}
		return most
	}
	for changed := true; changed; {
		changed = false
		for _, operator := range task.Operators {
			effects := slices.Clone(operator.Conditional)
			for _, fact := range operator.Effects {
				effects = append(effects, fdr.ConditionalEffect{Set: fact})
			}
			for _, effect := range effects {
				value := costliest(slices.Concat(operator.Pre, effect.When)...) + int64(costs[operator.Action])
				if value < costliest(effect.Set) {
					values[effect.Set], changed = value, true
				}
			}
		}
	}
	return int32(costliest(task.Goal...))
}

func TestHMaxEqualsItsDefinition(t *testing.T) {
	for seed := range uint64(300) {
		if task := oracle.RandomTask(seed); len(task.Axioms) == 0 {
			costs := randomCosts(task, seed)
			hmax := relax.New(task, costs).HMax()
			for _, state := range oracle.Explore(task).States {
				require.Equal(t, plainHMax(task, costs, state), hmax.Estimate(state), "seed %d", seed)
			}
		}
	}
}

func findLandmarks(t *testing.T, task *fdr.Task, state []int32) *relax.Landmarks {
	t.Helper()
	landmarks, err := relax.New(task, make([]int32, len(task.Actions))).Landmarks(state, func(heuristic.Work) error { return nil })
	require.NoError(t, err)
	return landmarks
}

func TestEveryPlanPassesEveryLandmark(t *testing.T) {
	for seed := range uint64(300) {
		task := oracle.RandomTask(seed)
		space := oracle.Explore(task)
		landmarks := findLandmarks(t, task, space.States[0])
		paths := map[int][]uint64{0: make([]uint64, landmarks.Words())}
		landmarks.Advance(paths[0], space.States[0])
		for _, edge := range space.Edges {
			seen := slices.Clone(paths[edge.From])
			if missing := landmarks.Advance(seen, space.States[edge.To]); fdr.Holds(task.Goal, space.States[edge.To]) {
				require.Zero(t, missing, "seed %d", seed)
			}
			paths[edge.To] = seen
		}
	}
}

func TestALandmarkCountsAgainOnceItIsUndone(t *testing.T) {
	task := switches(3, true)
	task.Goal = on(2)
	landmarks := findLandmarks(t, task, task.Init)
	seen := make([]uint64, landmarks.Words())
	var missing []int32
	for _, state := range [][]int32{{0, 0, 0}, {1, 0, 0}, {0, 0, 0}, {1, 1, 0}, {0, 1, 0}, {0, 0, 1}, {0, 0, 0}} {
		missing = append(missing, landmarks.Advance(seen, state))
	}
	require.Equal(t, []int32{3, 2, 3, 1, 1, 0, 1}, missing)
}

func BenchmarkEstimate(b *testing.B) {
	task := switches(100, true)
	relaxation := relax.New(task, slices.Repeat([]int32{1}, 100))
	for name, evaluator := range map[string]heuristic.Evaluator{"hmax": relaxation.HMax(), "lmcut": relaxation.LMCut(), "ff": relaxation.FF()} {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				evaluator.Estimate(task.Init)
			}
		})
	}
}

func on(v int) []fdr.Fact { return []fdr.Fact{{Var: int32(v), Value: 1}} }

// switches has n switches to turn on, each by its own action. If chained, each
// needs the one before it.
func switches(n int, chained bool) *fdr.Task {
	task := &fdr.Task{Init: make([]int32, n), Actions: make([]fdr.Action, n)}
	for v := range n {
		task.Variables = append(task.Variables, fdr.Variable{Atoms: []string{"", "(on)"}})
		task.Goal = append(task.Goal, on(v)...)
		task.Operators = append(task.Operators, fdr.Operator{Action: int32(v), Effects: on(v)})
		if chained && v > 0 {
			task.Operators[v].Pre = on(v - 1)
		}
	}
	return task
}

func TestIndependentGoalsAddUp(t *testing.T) {
	task := switches(3, false)
	relaxation := relax.New(task, []int32{2, 30, 500000})
	require.EqualValues(t, 500000, relaxation.HMax().Estimate(task.Init))
	require.EqualValues(t, 500032, relaxation.LMCut().Estimate(task.Init))
	ff := relaxation.FF()
	require.EqualValues(t, 500002, ff.Estimate([]int32{0, 1, 0}))
	require.ElementsMatch(t, []int32{0, 2}, ff.Actions())
}

func TestHugeEstimatesAreCut(t *testing.T) {
	for _, chained := range []bool{false, true} {
		task := switches(600, chained)
		relaxation := relax.New(task, slices.Repeat([]int32{heuristic.MaxCost}, 600))
		require.Equal(t, heuristic.MaxValue, relaxation.LMCut().Estimate(task.Init))
		require.Equal(t, heuristic.MaxValue, relaxation.FF().Estimate(task.Init))
	}
}

func TestConditionalEffectsShareOneCost(t *testing.T) {
	const n = 40
	task := switches(n, false)
	all := fdr.Operator{Action: 2, Pre: slices.Concat(on(0), on(1))}
	for v := 2; v < n; v++ {
		all.Conditional = append(all.Conditional, fdr.ConditionalEffect{When: []fdr.Fact{{Var: int32(v)}}, Set: on(v)[0]})
	}
	task.Operators = append(task.Operators[:2], all)
	require.EqualValues(t, 15, relax.New(task, slices.Repeat([]int32{5}, n)).LMCut().Estimate(task.Init))
}

func TestMakingADerivedVariableFalseHasACost(t *testing.T) {
	task := switches(2, false)
	task.Variables = append(task.Variables, fdr.Variable{Atoms: []string{"", "(dark)"}, Derived: true})
	task.Axioms = []fdr.Axiom{{Head: 2, Body: []fdr.Fact{{Var: 0}}}, {Head: 2, Body: []fdr.Fact{{Var: 1}}}}
	task.Goal = []fdr.Fact{{Var: 2}}
	require.EqualValues(t, 7, relax.New(task, []int32{3, 4}).LMCut().Estimate([]int32{0, 0, 1}))
}
