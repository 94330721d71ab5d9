package flow

import (
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/testutil/oracle"
)

// seeds is widened by PLANDEM_SEEDS.
func seeds(usual uint64) uint64 {
	if count, err := strconv.ParseUint(os.Getenv("PLANDEM_SEEDS"), 10, 64); err == nil {
		return count
	}
	return usual
}

func freely(heuristic.Work) error { return nil }

func ownCosts(task *fdr.Task) (costs Costs) {
	for _, action := range task.Actions {
		costs.Floors = append(costs.Floors, action.Cost)
	}
	return costs
}

// tally counts how often the checks had something to check.
type tally struct{ informed, exact, refuted, dropped, merged, pooled, capacities, cargoes int }

// judge has a task's distances by brute force.
type judge struct {
	t     *testing.T
	seed  uint64
	space *oracle.Space
	costs Costs
	whole []fixed.Cost
}

func (j *judge) costOf(edge oracle.Edge) fixed.Cost {
	task := j.space.Task
	operator := slices.IndexFunc(task.Operators, func(o fdr.Operator) bool {
		return o.Action == edge.Action && fdr.Holds(o.Pre, j.space.States[edge.From])
	})
	for _, c := range j.costs.Cases[int32(operator)] {
		if fdr.Holds(c.When, j.space.States[edge.From]) {
			return c.Cost
		}
	}
	return j.costs.Floors[edge.Action]
}

func (j *judge) countsOf(state int) (counts []int64) {
	for f, fluent := range j.space.Task.Fluents {
		counts = append(counts, 0)
		if fluent.Unit != nil {
			counts[f], _ = fixed.Exactly(j.space.Numbers[state][f]).Quo(fixed.Exactly(fluent.Unit)).Int64()
		}
	}
	return counts
}

// checkFunction adds the exact distance under the costs that are left, which is the most that any heuristic could.
func (j *judge) checkFunction(f *Function, seen *tally) {
	rest := j.space.Distances(func(edge oracle.Edge) fixed.Cost {
		if f.Rest[edge.Action] == heuristic.Unusable {
			return fixed.Infinite
		}
		return fixed.Cost(f.Rest[edge.Action])
	})
	e := f.Evaluator()
	for i, state := range j.space.States {
		if j.whole[i] == fixed.Infinite {
			continue
		}
		require.Less(j.t, rest[i], fixed.Infinite, "seed %d", j.seed)
		if estimate := e.Estimate(state, j.countsOf(i), int32(min(rest[i], 1<<30))); estimate > j.whole[i] {
			j.t.Fatalf("seed %d, state %d: %d exceeds %d", j.seed, i, estimate, j.whole[i])
		}
	}
	if j.whole[0] == fixed.Infinite {
		return
	}
	isBeyond := f.Beyond(j.whole[0])
	if slices.Contains(isBeyond, true) {
		seen.dropped++
	}
	isOnBestPlan := make([]bool, len(j.space.States))
	isOnBestPlan[0] = true
	for grew := true; grew; {
		grew = false
		for _, edge := range j.space.Edges {
			if isOnBestPlan[edge.From] && j.whole[edge.From] == j.whole[edge.To]+j.costOf(edge) {
				require.False(j.t, isBeyond[edge.Action], "seed %d", j.seed)
				grew = grew || !isOnBestPlan[edge.To]
				isOnBestPlan[edge.To] = true
			}
		}
	}
}

// check runs to the end under each of some rising costs, and looks at every round.
func check(t *testing.T, seed uint64, space *oracle.Space, seen *tally, costs ...Costs) {
	t.Helper()
	b := New(space.Task, costs[0])
	j := &judge{t: t, seed: seed, space: space}
	for _, j.costs = range costs {
		j.whole = space.Distances(j.costOf)
		b.SetCosts(j.costs)
		for checked := b.Function; !b.IsDone(); checked = b.Function {
			require.NoError(t, b.Improve(t.Context(), freely))
			require.LessOrEqual(t, b.Proven, j.whole[0], "seed %d", seed)
			if b.Function != checked {
				j.checkFunction(b.Function, seen)
			}
		}
	}
	count := func(counter *int, holds bool) {
		if holds {
			*counter++
		}
	}
	count(&seen.refuted, b.Proven == fixed.Infinite)
	count(&seen.informed, b.Proven > 0 && b.Proven < fixed.Infinite)
	count(&seen.exact, b.Proven > 0 && b.Proven < fixed.Infinite && b.Proven == j.whole[0])
	count(&seen.merged, len(b.layout.nodes) > 0)
	count(&seen.pooled, len(b.model.fleets) < len(b.model.movers))
	count(&seen.capacities, len(b.capacities) > 0)
	count(&seen.cargoes, len(b.cargoes) > 0)
}

func raised(random *rand.Rand, costs Costs) Costs {
	higher := Costs{Floors: slices.Clone(costs.Floors)}
	for action := range higher.Floors {
		higher.Floors[action] = fixed.Add(higher.Floors[action], []fixed.Cost{0, 0, 0, 1, 1, 2, 7, 7, 30_000_001, fixed.Infinite}[random.IntN(10)])
	}
	return higher
}

func TestNoBoundExceedsADistanceInRandomTasks(t *testing.T) {
	for name, generate := range map[string]func(uint64) *fdr.Task{
		"facts": oracle.RandomTask, "numbers": oracle.RandomNumericTask, "resources": oracle.RandomResourceTask,
	} {
		t.Run(name, func(t *testing.T) {
			var seen tally
			for seed := range seeds(80) {
				task := generate(seed)
				costs := ownCosts(task)
				check(t, seed, oracle.Explore(task), &seen, costs, raised(rand.New(rand.NewPCG(seed, 5)), costs))
			}
			t.Logf("%+v", seen)
			require.Greater(t, seen.informed, 10)
			require.Greater(t, seen.dropped, 5)
		})
	}
}

// byGauge charges each operator more where one variable has a higher value.
func byGauge(random *rand.Rand, task *fdr.Task, costs Costs) Costs {
	costs.Cases = map[int32][]Case{}
	variable := int32(random.IntN(len(task.Variables)))
	for i, operator := range task.Operators {
		for value := int32(0); int(value) < len(task.Variables[variable].Atoms); value++ {
			when := []fdr.Fact{{Var: variable, Value: value}}
			costs.Cases[int32(i)] = append(costs.Cases[int32(i)], Case{when, costs.Floors[operator.Action] + int64(value)})
		}
	}
	return costs
}

func TestNoBoundExceedsADistanceInRandomTours(t *testing.T) {
	var seen tally
	for seed := range seeds(90) {
		random := rand.New(rand.NewPCG(seed, 6))
		task := randomTour(t, random)
		if task.Unsolvable != "" {
			continue
		}
		if space := oracle.ExploreUpTo(task, 1200); space != nil {
			check(t, seed, space, &seen, ownCosts(task), byGauge(random, task, ownCosts(task)))
		}
	}
	t.Logf("%+v", seen)
	require.Greater(t, seen.exact, 10)
	require.Greater(t, min(seen.merged, seen.pooled, seen.capacities, seen.cargoes), 2)
}
