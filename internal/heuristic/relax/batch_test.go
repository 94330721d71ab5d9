package relax_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/heuristic/relax"
	"github.com/plandem-go/plandem/internal/testutil/oracle"
)

func TestABatchAgreesWithHMax(t *testing.T) {
	helpful := 0
	for seed := range uint64(200) {
		task := oracle.RandomTask(seed)
		costs := randomCosts(task, seed)
		relaxation := relax.New(task, costs)
		hmax := relaxation.HMax()
		for _, graph := range []*relax.Graph{relaxation.Graph(), relaxation.Graph().WithCosts(costs)} {
			batch := graph.BatchFF()
			for states := range slices.Chunk(oracle.Explore(task).States, relax.BatchSize) {
				// Half of the states are given as changes to the first.
				for i, state := range states {
					base := states[i*(i%2)]
					batch.Add(1<<i, base)
					for v := range int32(len(state)) {
						batch.Change(1<<i, v, base[v], state[v])
					}
				}
				var estimates [relax.BatchSize]relax.Estimate
				batch.Estimate(&estimates)
				for i, state := range states {
					least := hmax.Estimate(state)
					require.Equal(t, least == heuristic.DeadEnd, estimates[i].Cost == heuristic.DeadEnd, "seed %d", seed)
					// With conditional effects, hmax may pay for one action twice.
					require.True(t, seed%2 == 1 || estimates[i].Cost >= least, "seed %d", seed)
					require.False(t, fdr.Holds(task.Goal, state) && estimates[i] != relax.Estimate{}, "seed %d", seed)
					for _, h := range batch.Helpful() {
						if h.States>>i&1 != 0 && len(task.Axioms) == 0 {
							require.NotNil(t, oracle.Apply(task, state, h.Action), "seed %d", seed)
							helpful++
						}
					}
				}
			}
		}
	}
	require.Greater(t, helpful, 1000)
}

func TestABatchCountsEachStepOfEachPlanOnce(t *testing.T) {
	// A counter goes from 0 to n, by steps that cost 1, 2, 3 and so on.
	const n = relax.BatchSize - 1
	task := &fdr.Task{Variables: []fdr.Variable{{Atoms: make([]string, n+1)}}, Goal: []fdr.Fact{{Value: n}}, Actions: make([]fdr.Action, n)}
	var costs []int32
	for i := range int32(n) {
		task.Operators = append(task.Operators, fdr.Operator{Action: i, Pre: []fdr.Fact{{Value: i}}, Effects: []fdr.Fact{{Value: i + 1}}})
		costs = append(costs, i+1)
	}
	batch := relax.New(task, costs).Graph().WithCosts(costs).BatchFF()
	for _, goal := range []int32{n, 10} {
		batch.SetGoal([]fdr.Fact{{Value: goal}})
		for i := range int32(n + 1) {
			batch.Add(1<<i, []int32{i})
		}
		var estimates [relax.BatchSize]relax.Estimate
		batch.Estimate(&estimates)
		for i := range goal + 1 {
			require.Equal(t, relax.Estimate{Cost: (goal*(goal+1) - i*(i+1)) / 2, Steps: goal - i}, estimates[i])
		}
	}
}
