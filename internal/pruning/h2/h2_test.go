package h2_test

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/pruning/h2"
	"github.com/plandem-go/plandem/internal/testutil/oracle"
)

func prune(t *testing.T, task *fdr.Task, budget heuristic.Work) (*fdr.Task, heuristic.Work) {
	t.Helper()
	pruned, work, err := h2.Prune(t.Context(), task, budget)
	require.NoError(t, err)
	return pruned, work
}

// randomTask thins out the oracle's task, so that more pairs are unreachable,
// and pads it with a constant variable, so that its facts straddle two words.
func randomTask(seed uint64) *fdr.Task {
	task := oracle.RandomTask(seed)
	task.Operators = task.Operators[:len(task.Operators)*int(2+seed/4%3)/4]
	first := &task.Variables[0]
	first.Atoms = append(first.Atoms, make([]string, seed/12%2*(52+seed%11))...)
	return task
}

func requireSamePlans(t *testing.T, seed uint64, space *oracle.Space, pruned *fdr.Task) {
	t.Helper()
	distances := space.Distances(space.PDDLCost)
	if pruned.Unsolvable != "" {
		require.Equal(t, fixed.Infinite, distances[0], "seed %d", seed)
		return
	}
	for _, edge := range space.Edges {
		if distances[edge.To] != fixed.Infinite {
			require.True(t, slices.Equal(space.States[edge.To], oracle.Apply(pruned, space.States[edge.From], edge.Action)), "seed %d", seed)
		}
	}
	for _, state := range space.States {
		for _, operator := range pruned.Operators {
			if fdr.Holds(operator.Pre, state) {
				require.True(t, oracle.Apply(space.Task, state, operator.Action) != nil, "seed %d", seed)
			}
		}
		for _, group := range pruned.Mutexes {
			holding := slices.DeleteFunc(slices.Clone(group), func(f fdr.Fact) bool { return state[f.Var] != f.Value })
			require.Less(t, len(holding), 2, "seed %d", seed)
		}
	}
}

func TestPruningKeepsEveryPlan(t *testing.T) {
	var removed, mutexes, unsolvable int
	for seed := range uint64(1000) {
		task := randomTask(seed)
		space := oracle.Explore(task)
		pruned, work := prune(t, task, math.MaxInt64)
		requireSamePlans(t, seed, space, pruned)
		partly, _ := prune(t, task, work*int64(5+seed%5)/10)
		requireSamePlans(t, seed, space, partly)
		require.Equal(t, randomTask(seed), task, "the input changed")
		if pruned.Unsolvable != "" {
			unsolvable++
			continue
		}
		again, _ := prune(t, pruned, math.MaxInt64)
		requireSamePlans(t, seed, oracle.Explore(pruned), again)
		removed += len(task.Operators) - len(pruned.Operators)
		mutexes += len(pruned.Mutexes)
	}
	require.Greater(t, min(removed, mutexes, unsolvable), 100)
}

// shop has one coin, which buys tea or cake.
func shop(goal ...fdr.Fact) *fdr.Task {
	task := &fdr.Task{Init: []int32{1, 0, 0}, Goal: goal, Actions: make([]fdr.Action, 2)}
	for _, atom := range []string{"(coin)", "(tea)", "(cake)"} {
		task.Variables = append(task.Variables, fdr.Variable{Atoms: []string{"", atom}})
	}
	for action := range int32(2) {
		task.Operators = append(task.Operators, fdr.Operator{
			Action: action, Pre: []fdr.Fact{coin}, Effects: []fdr.Fact{{Var: 0}, {Var: 1 + action, Value: 1}},
		})
	}
	return task
}

var coin, tea, cake = fdr.Fact{Var: 0, Value: 1}, fdr.Fact{Var: 1, Value: 1}, fdr.Fact{Var: 2, Value: 1}

func TestExclusiveGoalsAreNamed(t *testing.T) {
	pruned, _ := prune(t, shop(tea, cake), math.MaxInt64)
	require.Equal(t, "the goals (tea) and (cake) exclude each other", pruned.Unsolvable)
}

func TestAnOperatorIntoADeadEndGoes(t *testing.T) {
	pruned, _ := prune(t, shop(tea), math.MaxInt64)
	require.Len(t, pruned.Operators, 1)
	require.Equal(t, []fdr.Fact{coin, {Var: tea.Var}}, pruned.Operators[0].Pre)
	require.Equal(t, [][]fdr.Fact{{coin, tea, cake}}, pruned.Mutexes)
}

func TestATaskWithNoVariablesStaysSolvable(t *testing.T) {
	pruned, _ := prune(t, &fdr.Task{}, math.MaxInt64)
	require.Empty(t, pruned.Unsolvable)
}

func TestGivingUp(t *testing.T) {
	task := shop(tea)
	pruned, work := prune(t, task, 0)
	require.Same(t, task, pruned)
	require.Zero(t, work)

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, _, err := h2.Prune(ctx, task, math.MaxInt64)
	require.ErrorIs(t, err, context.Canceled)

	task.Variables[2].Atoms = make([]string, 1<<20)
	pruned, _ = prune(t, task, math.MaxInt64)
	require.Same(t, task, pruned)
}

func TestACompletedGoalHoldsInTheSameReachableStates(t *testing.T) {
	added := 0
	for seed := range uint64(600) {
		pruned, _ := prune(t, randomTask(seed), math.MaxInt64)
		if pruned.Unsolvable != "" {
			continue
		}
		completed := h2.CompleteGoal(pruned)
		added += len(completed.Goal) - len(pruned.Goal)
		for _, state := range oracle.Explore(pruned).States {
			require.Equal(t, fdr.Holds(pruned.Goal, state), fdr.Holds(completed.Goal, state), "seed %d", seed)
		}
	}
	require.Greater(t, added, 10)
}
