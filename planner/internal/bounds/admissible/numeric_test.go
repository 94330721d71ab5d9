package admissible

import (
	"math/big"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/testutil/oracle"
	"github.com/plandem-go/plandem/internal/testutil/spacetest"
	"github.com/plandem-go/plandem/planner/internal/problem"
	"github.com/plandem-go/plandem/statespace"
)

var kinds = []problem.Heuristic{problem.AutoHeuristic, problem.HMax, problem.LMCut, problem.SCP}

func TestEveryKindIsAdmissibleOnNumbersAsCostsRise(t *testing.T) {
	informed := map[problem.Heuristic]int{}
	for seed := range uint64(128) {
		task, kind := oracle.RandomNumericTask(seed), kinds[seed/16%4]
		space, truth := statespace.New(task), oracle.Explore(task)
		var vertices [][]uint64
		for i, values := range truth.States {
			vertices = append(vertices, spacetest.Vertex(space, values, truth.Numbers[i]))
		}
		floor := func(action int32) fixed.Cost { return task.Actions[action].Cost / 2 }
		built, err := New(t.Context(), task, space, kind, floor, 1)
		require.NoError(t, err)
		for range 2 {
			if built.Improvable() {
				require.NoError(t, built.Improve(t.Context(), 2_000_000, vertices[:8], 150))
			}
			require.False(t, built.IsExact())
			evaluator := built.NewEvaluator()
			for i, distance := range truth.Distances(func(e oracle.Edge) fixed.Cost { return floor(e.Action) }) {
				estimate, _ := evaluator.Estimate(vertices[i])
				require.LessOrEqual(t, estimate, distance, "seed %d", seed)
				informed[kind] += int(min(estimate, 1))
			}
			floor = func(action int32) fixed.Cost { return task.Actions[action].Cost }
			require.NoError(t, built.Refit(t.Context(), floor))
		}
	}
	for _, kind := range kinds {
		assert.Greater(t, informed[kind], 100, "kind %d", kind)
	}
}

func TestAbstractionsSeeCostsThatDependOnNumbers(t *testing.T) {
	aboveFloors := 0
	for seed := range uint64(32) {
		task := oracle.RandomNumericTask(seed/8*16 + 8 + seed%8)
		space, truth := statespace.New(task), oracle.Explore(task)
		floor := func(action int32) fixed.Cost { return task.Actions[action].Cost }
		// Surcharges that are always due, and never negative.
		for i := range task.Actions {
			for k, surcharge := range task.Actions[i].Surcharges {
				square := &fdr.Expression{Constant: new(big.Rat), Products: []fdr.Product{{Left: surcharge.Extra, Right: surcharge.Extra}}}
				task.Actions[i].Surcharges[k] = fdr.Surcharge{Extra: square}
			}
		}
		built, err := New(t.Context(), task, space, problem.SCP, floor, 1)
		require.NoError(t, err)
		built.PaysSurcharges = true
		require.NoError(t, built.Improve(t.Context(), 2_000_000, nil, 150))
		evaluator, byFloors := built.NewEvaluator(), truth.Distances(func(e oracle.Edge) fixed.Cost { return floor(e.Action) })
		for i, distance := range truth.Distances(truth.PDDLCost) {
			estimate, _ := evaluator.Estimate(spacetest.Vertex(space, truth.States[i], truth.Numbers[i]))
			require.LessOrEqual(t, estimate, distance, "seed %d", seed)
			if estimate > byFloors[i] {
				aboveFloors++
			}
		}
	}
	assert.Positive(t, aboveFloors)
}
