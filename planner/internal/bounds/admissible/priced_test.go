package admissible

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic/potential"
	"github.com/plandem-go/plandem/internal/heuristic/scp"
	"github.com/plandem-go/plandem/internal/testutil/oracle"
	"github.com/plandem-go/plandem/internal/testutil/spacetest"
	"github.com/plandem-go/plandem/planner/internal/problem"
	"github.com/plandem-go/plandem/statespace"
)

func TestPricedAbstractionsAreAdmissibleAndOutlastFreezing(t *testing.T) {
	informed := 0
	for seed := range uint64(150) {
		task := oracle.RandomTask(seed)
		space, truth := statespace.New(task), oracle.Explore(task)
		floor := func(action int32) fixed.Cost { return 3 * task.Actions[action].Cost }
		h, err := New(t.Context(), task, space, problem.AutoHeuristic, floor, 1)
		require.NoError(t, err)
		require.NoError(t, h.Improve(t.Context(), 0, nil, 150)) // the plain abstractions know nothing
		function, _ := potential.NewFitter(task, h.costs.Units).Fit(t.Context(), 1<<40, truth.States[:min(len(truth.States), 4)])
		require.NotNil(t, function)
		h.priced = priced{function: function, rest: scp.New(task, function.Rest, 1), inUse: true}
		_, err = h.priced.rest.Improve(t.Context(), 2_000_000, nil)
		require.NoError(t, err)
		before := h.NewEvaluator()
		h.Freeze()
		require.False(t, h.Improvable())
		after := h.NewEvaluator()
		for i, distance := range truth.Distances(func(e oracle.Edge) fixed.Cost { return floor(e.Action) }) {
			vertex := spacetest.Vertex(space, truth.States[i], nil)
			estimate, _ := before.Estimate(vertex)
			frozen, _ := after.Estimate(vertex)
			require.True(t, estimate <= distance && frozen == estimate, "seed %d: %d and %d for %d", seed, estimate, frozen, distance)
			if estimate > 0 && distance < fixed.Infinite {
				informed++
			}
		}
	}
	require.Greater(t, informed, 500)
}
