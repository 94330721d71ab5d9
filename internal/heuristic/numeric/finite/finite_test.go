package finite_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/internal/heuristic/numeric/finite"
	"github.com/plandem-go/plandem/internal/heuristic/numeric/linear"
	"github.com/plandem-go/plandem/internal/testutil/oracle"
	"github.com/plandem-go/plandem/internal/testutil/spacetest"
	"github.com/plandem-go/plandem/statespace"
)

func TestEveryStepOfTheTaskIsOneOfTheView(t *testing.T) {
	moves := 0
	for seed := range uint64(20) {
		source := oracle.RandomNumericTask(seed)
		truth := oracle.ExploreUpTo(source, 12)
		if truth == nil {
			continue
		}
		task, err := linear.New(t.Context(), source)
		require.NoError(t, err)
		view, err := finite.New(t.Context(), task)
		require.NoError(t, err)
		require.Empty(t, view.Task.Fluents)
		space := statespace.New(source)
		state := task.NewState(space)
		project := func(index int) []int32 {
			state.Read(spacetest.Vertex(space, truth.States[index], truth.Numbers[index]))
			values := make([]int32, len(view.Task.Variables))
			view.ProjectBasic(state, values)
			return oracle.Derive(view.Task, values)
		}
		for _, edge := range truth.Edges {
			from := project(edge.From)
			reached := [][]int32{from}
			for i, operator := range view.Task.Operators {
				if view.Prices[operator.Action].Action == edge.Action {
					alone := *view.Task // the operators of one action may disagree
					alone.Operators = view.Task.Operators[i : i+1]
					reached = append(reached, oracle.Apply(&alone, from, operator.Action))
				}
			}
			require.Contains(t, reached, project(edge.To), "seed %d", seed)
			moves++
		}
	}
	require.Greater(t, moves, 5)
}
