package successor_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/testutil/oracle"
	"github.com/plandem-go/plandem/statespace"
	"github.com/plandem-go/plandem/statespace/internal/successor"
)

func TestEdgesGoalsAndCostsAreThoseOfBruteForce(t *testing.T) {
	for seed := range uint64(40) {
		task := oracle.RandomTask(seed)
		truth, walker := oracle.Explore(task), successor.New(task).NewWalker()
		vertices := map[int][]uint64{0: statespace.New(task).Start()}
		want := map[int][]oracle.Edge{}
		for _, edge := range truth.Edges {
			if edge.From != edge.To {
				want[edge.From] = append(want[edge.From], edge)
			}
		}
		for from, state := range truth.States {
			vertex := vertices[from]
			require.Equal(t, fdr.Holds(task.Goal, state), walker.IsGoal(vertex))
			var edges successor.Edges
			walker.Successors(vertex, &edges)
			var got []oracle.Edge
			for i, action := range edges.Labels {
				target, values := edges.Targets[i*len(vertex):][:len(vertex)], make([]int32, len(state))
				walker.Unpack(target, values)
				to, _ := truth.Index(values)
				vertices[to] = target
				if to != from {
					got = append(got, oracle.Edge{From: from, To: to, Action: action})
				}
				require.Equal(t, task.Actions[action].CostIn(state), walker.Cost(vertex, action))
			}
			require.ElementsMatch(t, want[from], got, "seed %d", seed)
		}
	}
}
