package workertest

import (
	"math"
	"math/big"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/grounding"
	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/testutil/oracle"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/worker"
)

// Text is a task in PDDL.
type Text struct{ Domain, Problem string }

// Ground leaves the fluents as they are.
func (text Text) Ground(tb testing.TB) *fdr.Task {
	tb.Helper()
	return text.GroundWith(tb, grounding.Options{KeepNumbers: true})
}

// GroundWith requires that the task is not refused.
func (text Text) GroundWith(tb testing.TB, options grounding.Options) *fdr.Task {
	tb.Helper()
	tree, _, err := pddl.Parse(tb.Context(), pddl.Source{Name: "domain", Data: []byte(text.Domain)}, pddl.Source{Name: "problem", Data: []byte(text.Problem)})
	require.NoError(tb, err)
	task, _, err := grounding.Ground(tb.Context(), tree, options)
	require.NoError(tb, err)
	require.Empty(tb, task.Unsolvable)
	return task
}

// Run gives a function a worker on the task, with its PDDL costs, and all the work that it takes.
func Run(task *fdr.Task, seed uint64, run func(*worker.Worker)) {
	costs := make([]int32, len(task.Actions))
	for i, action := range task.Actions {
		costs[i] = int32(action.Cost)
	}
	problem, _ := worker.NewProblem(task)
	problem.SetCosts(costs, nil)
	w := worker.New(problem, worker.NewBestPlan(), seed)
	w.MaxBytes = math.MaxInt32
	w.Begin(run)
	for ended := false; !ended; {
		_, ended = w.Resume(math.MaxInt32)
	}
}

// RequireSteps requires that the steps all apply, by the oracle, and returns the states along them.
func RequireSteps(tb testing.TB, task *fdr.Task, steps []int32) (states [][]int32) {
	tb.Helper()
	var numbers []*big.Rat
	for _, fluent := range task.Fluents {
		numbers = append(numbers, fluent.Init)
	}
	states = append(states, oracle.Derive(task, slices.Clone(task.Init), numbers...))
	for i, action := range steps {
		var state []int32
		state, numbers = oracle.Step(task, states[i], numbers, action)
		require.NotNil(tb, state, "step %d, %s", i, task.Actions[action])
		states = append(states, state)
	}
	return states
}

// RequirePlan is RequireSteps, and requires that they reach the goal.
func RequirePlan(tb testing.TB, task *fdr.Task, steps []int32) (states [][]int32) {
	tb.Helper()
	states = RequireSteps(tb, task, steps)
	require.True(tb, fdr.Holds(task.Goal, states[len(steps)]), "the goal does not hold")
	return states
}
