package worker_test

import (
	"math/big"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/testutil/oracle"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/worker"
	"github.com/plandem-go/plandem/statespace"
)

func newWorker(task *fdr.Task) *worker.Worker {
	problem, _ := worker.NewProblem(task)
	problem.SetCosts(slices.Repeat([]int32{1}, len(task.Actions)), nil)
	return worker.New(problem, worker.NewBestPlan(), 1)
}

func TestStepsAgreeWithTheOracle(t *testing.T) {
	for seed := range uint64(200) {
		task := oracle.RandomNumericTask(seed)
		if seed%4 == 0 {
			task = oracle.RandomTask(seed)
		}
		w := newWorker(task)
		w.CostSpace = statespace.New(task)
		walker, costWalker := w.Space().NewTaskWalker(), w.CostSpace.NewTaskWalker()
		var priced []*big.Rat
		w.SetCosts(w.Costs, func(vertex []uint64, _ int32) int32 {
			priced = costWalker.Numbers(vertex)
			return 1
		})
		truth := oracle.Explore(task)
		state, numbers := truth.States[0], truth.Numbers[0]
		vertex, steps := slices.Clone(w.Start), []int32{}
		for range 60 {
			action, before := w.Random.Int32N(int32(len(task.Actions))), slices.Clone(vertex)
			next, nextNumbers := oracle.Step(task, state, numbers, action)
			require.Equal(t, next != nil, w.Step(vertex, action) < fixed.Infinite, "seed %d", seed)
			if next == nil {
				require.Equal(t, before, vertex)
				continue
			}
			var changes []fdr.Fact
			for v, value := range next {
				require.Equal(t, value, w.Value(vertex, int32(v)), "seed %d", seed)
				if v < w.Layout.Basic && value != state[v] {
					changes = append(changes, fdr.Fact{Var: int32(v), Value: value})
				}
			}
			require.ElementsMatch(t, changes, w.Changes(before, vertex))
			for f, number := range walker.Numbers(vertex) {
				require.Zero(t, number.Cmp(nextNumbers[f]), "seed %d", seed)
				require.Zero(t, priced[f].Cmp(numbers[f]), "seed %d", seed)
			}
			state, numbers, steps = next, nextNumbers, append(steps, action)
		}
		require.Equal(t, vertex, w.Trajectory(steps)[len(steps)*len(vertex):])
	}
}
