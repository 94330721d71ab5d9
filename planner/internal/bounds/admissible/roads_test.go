package admissible

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic/relax"
	"github.com/plandem-go/plandem/planner/internal/problem"
	"github.com/plandem-go/plandem/statespace"
)

// roadMap leads across a square grid whose roads all differ in length, so that LM-cut takes a cut for nearly each.
func roadMap(side int32) *fdr.Task {
	random := rand.New(rand.NewPCG(1, 1))
	task := &fdr.Task{Variables: []fdr.Variable{{Atoms: make([]string, side*side)}}, Init: []int32{0}, Goal: []fdr.Fact{{Value: side*side - 1}}}
	for from := range side * side {
		for _, to := range []int32{from - side, from - 1, from + 1, from + side} {
			if to >= 0 && to < side*side && (to/side == from/side || to%side == from%side) {
				task.Operators = append(task.Operators, fdr.Operator{Action: int32(len(task.Actions)), Pre: []fdr.Fact{{Value: from}}, Effects: []fdr.Fact{{Value: to}}})
				task.Actions = append(task.Actions, fdr.Action{Cost: 1000 + random.Int64N(9000)})
			}
		}
	}
	return task
}

func TestATrialOfLMCutEndsOnALargeRoadMap(t *testing.T) {
	task := roadMap(80)
	h, err := New(t.Context(), task, statespace.New(task), problem.AutoHeuristic, func(action int32) fixed.Cost { return task.Actions[action].Cost }, 1)
	require.NoError(t, err)
	require.NoError(t, h.Improve(t.Context(), 0, nil, 150))
	before := h.Spent
	require.False(t, h.lmCutPays(t.Context(), [][]int32{task.Init, task.Init}, leastTrialBudget/trialDivisor, 150))
	require.InEpsilon(t, relax.MostCutWork, h.Spent-before, 0.1)
	require.Equal(t, h.relaxed().HMax().Estimate(task.Init), h.relaxed().LMCut().Estimate(task.Init))
}
