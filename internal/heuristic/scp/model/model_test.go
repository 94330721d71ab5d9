package model_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/heuristic/scp/model"
	"github.com/plandem-go/plandem/internal/testutil/oracle"
)

func TestTheModelStepsAsTheTaskDoes(t *testing.T) {
	for seed := range uint64(40) {
		source := oracle.RandomTask(seed)
		task, err := model.New(t.Context(), source)
		require.NoError(t, err)
		truth, meter := oracle.Explore(source), model.NewMeter(t.Context(), 1<<40)
		require.Equal(t, truth.States[0], task.Init)
		want, got := map[oracle.Edge]bool{}, map[oracle.Edge]bool{}
		for _, edge := range truth.Edges {
			want[edge] = true
		}
		for from, state := range truth.States {
			require.Equal(t, fdr.Holds(source.Goal, state), task.Goal.Holds(state))
			for _, operator := range task.Applicable(state, meter) {
				to, reachable := truth.Index(task.Apply(operator, state, meter))
				require.True(t, reachable)
				got[oracle.Edge{From: from, To: to, Action: task.Operators[operator].Action}] = true
			}
		}
		for edge := range want {
			require.True(t, got[edge] || edge.From == edge.To, "seed %d", seed)
		}
	}
}
