package reduction

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic/flow"
	"github.com/plandem-go/plandem/internal/testutil/oracle"
	"github.com/plandem-go/plandem/planner/internal/problem"
	"github.com/plandem-go/plandem/planner/internal/shared/boardtest"
	"github.com/plandem-go/plandem/planner/internal/shared/engine"
)

type holder struct{ graph Graph }

func (h *holder) Graph() Graph      { return h.graph }
func (h *holder) Adopt(graph Graph) { h.graph = graph }

// cheapestPlan searches breadth-first along the edges that lose nothing.
func cheapestPlan(space *oracle.Space, distances []fixed.Cost) []int32 {
	plans := map[int][]int32{0: {}}
	for queue := []int{0}; ; queue = queue[1:] {
		at := queue[0]
		if fdr.Holds(space.Task.Goal, space.States[at]) {
			return plans[at]
		}
		for _, edge := range space.Edges {
			if edge.From == at && plans[edge.To] == nil && distances[at] == distances[edge.To]+space.PDDLCost(edge) {
				plans[edge.To] = append(slices.Clone(plans[at]), edge.Action)
				queue = append(queue, edge.To)
			}
		}
	}
}

func TestDroppingByReducedCostsKeepsTheOptimum(t *testing.T) {
	dropped := 0
	for seed := range uint64(200) {
		task := oracle.RandomTask(seed)
		space := oracle.Explore(task)
		distances := space.Distances(space.PDDLCost)
		if distances[0] == fixed.Infinite {
			continue
		}
		p, board := boardtest.New(t, task, problem.Request{})
		require.NoError(t, board.Offer(p.Space, cheapestPlan(space, distances)))
		var costs flow.Costs
		for _, action := range task.Actions {
			costs.Floors = append(costs.Floors, action.Cost)
		}
		bound := flow.New(task, costs)
		for !bound.IsDone() {
			require.NoError(t, bound.Improve(t.Context(), func(engine.Work) error { return nil }))
		}
		owner := &holder{Graph{Task: task, Space: p.Space}}
		pruner := NewPruner(board, owner, nil, false)
		pruner.DropBeyondTheBest(func() (*flow.Function, fixed.Cost) { return bound.Function, bound.Proven })
		budget, isDue := pruner.Next()
		if !isDue {
			continue
		}
		_, _, err := engine.TakeTurn(t.Context(), pruner, budget)
		require.NoError(t, err)
		require.Contains(t, owner.graph.Names(), ReducedCosts)
		require.LessOrEqual(t, keptOneIn*len(owner.graph.Task.Operators), len(task.Operators))
		left := oracle.Explore(owner.graph.Task)
		require.Equal(t, distances[0], left.Distances(left.PDDLCost)[0], "seed %d", seed)
		_, isDue = pruner.Next()
		require.False(t, isDue)
		dropped++
	}
	require.Greater(t, dropped, 5)
}
