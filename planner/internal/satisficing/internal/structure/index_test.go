package structure_test

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/grounding"
	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/testutil/oracle"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/structure"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/worker"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/workertest"
)

func build(task *fdr.Task) (index *structure.Index, w *worker.Worker) {
	index = &structure.Index{}
	workertest.Run(task, 1, func(running *worker.Worker) {
		w = running
		index.Build(w)
	})
	return index, w
}

func refillNames(task *fdr.Task, index *structure.Index) []string {
	names := map[string]bool{}
	for action, way := range index.RefillOf {
		if way != structure.None {
			names[task.Actions[action].Name] = true
		}
	}
	return slices.Sorted(maps.Keys(names))
}

func TestRolesAreReadFromTheOperators(t *testing.T) {
	for _, c := range []struct {
		text              workertest.Text
		vehicles, guarded int
		refills           []string
		drift             map[string]int8
	}{
		{workertest.Shifts(5, 1), 1, 5, []string{"next-shift"}, map[string]int8{"(clock)": 1, "(stock)": -1}},
		{workertest.Visits(6, 2, 1), 2, 6, []string{"restock"}, map[string]int8{"(clock v1)": 1, "(stock v1)": -1}},
		{workertest.Couriers(3, 1), 2, 3, []string{"charge"}, map[string]int8{"(battery b0)": -1, "(load b0)": 0}},
		{workertest.Shelves(3, 1), 1, 3, nil, nil},
		{workertest.Sights(5, 1), 1, 5, nil, map[string]int8{"(time-left)": -1}},
	} {
		task := c.text.Ground(t)
		index, _ := build(task)
		require.Len(t, index.Vehicles, c.vehicles)
		for _, v := range index.Vehicles {
			require.True(t, strings.HasPrefix(task.Variables[v].Atoms[1], "(at "))
		}
		require.Len(t, slices.DeleteFunc(slices.Clone(index.Roles), func(role structure.Role) bool { return role != structure.Guarded }), c.guarded)
		require.Equal(t, c.refills, refillNames(task, index))
		for name, drift := range c.drift {
			require.Equal(t, drift, index.Drift[slices.IndexFunc(task.Fluents, func(f fdr.Fluent) bool { return f.Name == name })], name)
		}
	}
}

func TestANumberThatBecameAVariableIsALevel(t *testing.T) {
	task := workertest.Sights(3, 1).GroundWith(t, grounding.Options{})
	require.Empty(t, task.Fluents)
	index, _ := build(task)
	require.Contains(t, index.Roles, structure.Level)
	require.Len(t, index.Vehicles, 1)
}

func TestAGoalWithAChoiceHasOneOptionForEach(t *testing.T) {
	index, _ := build(workertest.Shelves(3, 1).Ground(t))
	require.Len(t, index.Goals, 3)
	for _, goal := range index.Goals {
		require.Len(t, goal.Options, 4)
		require.Len(t, goal.Variables, 1)
	}
}

func TestOptionalGoalsAreFoundBehindTheirEpilogue(t *testing.T) {
	task := workertest.Sights(5, 1).Ground(t)
	index, w := build(task)
	require.Equal(t, "end", task.Actions[index.End].Name)
	var penalties, worths []int64
	for _, goal := range index.Goals {
		if goal.IsOptional() {
			penalties = append(penalties, goal.Penalty(w.Costs))
		}
	}
	for _, action := range task.Actions {
		if action.Name == "forgo" {
			worths = append(worths, action.Cost)
		}
	}
	require.Len(t, worths, 5)
	require.ElementsMatch(t, worths, penalties)
}

func TestEveryChangeOfAVariableIsATransition(t *testing.T) {
	changes := 0
	for seed := range uint64(200) {
		task := oracle.RandomTask(seed)
		index, w := build(task)
		if index.End != structure.None {
			continue
		}
		space := oracle.Explore(task)
		for _, edge := range space.Edges {
			for v, to := range space.States[edge.To][:w.Layout.Basic] {
				from, fact := space.States[edge.From][v], w.Layout.Number(fdr.Fact{Var: int32(v), Value: to})
				if from != to {
					listed := slices.Concat(index.Between(from, fact), index.Between(structure.None, fact))
					require.True(t, slices.ContainsFunc(listed, func(t structure.Transition) bool { return t.Action == edge.Action }), "seed %d", seed)
					changes++
				}
			}
		}
	}
	require.Greater(t, changes, 1000)
}
