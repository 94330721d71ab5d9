// Package scptest checks generators of abstractions against brute force.
package scptest

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic/scp/abstraction"
	"github.com/plandem-go/plandem/internal/heuristic/scp/model"
	"github.com/plandem-go/plandem/internal/testutil/oracle"
)

// RequireAdmissible fails if an abstract distance is above the true one, or if hardly any is above 0.
func RequireAdmissible(t *testing.T, generate func(*model.Task, abstraction.Request) []*abstraction.System) {
	informed := 0
	for seed := range uint64(60) {
		source := oracle.RandomTask(seed)
		task, err := model.New(t.Context(), source)
		require.NoError(t, err)
		truth := oracle.Explore(source)
		steps := truth.Distances(func(oracle.Edge) fixed.Cost { return 1 })
		request := abstraction.Request{
			Costs: slices.Repeat([]int32{1}, len(task.Operators)), Samples: truth.States[:1], Roots: truth.States[:1],
			MaxBytes: 1 << 20, Random: rand.New(rand.NewPCG(seed, 0)), Meter: model.NewMeter(t.Context(), 1<<21),
		}
		for _, system := range generate(task, request) {
			distances := new(abstraction.Solver).Distances(system, request.Costs, -1, model.NewMeter(t.Context(), 1<<40))
			for i, state := range truth.States {
				if at := system.Mapping.Locate(state); at >= 0 && steps[i] < fixed.Infinite {
					require.LessOrEqual(t, fixed.Cost(distances[at]), steps[i], "seed %d", seed)
					informed += min(int(distances[at]), 1)
				}
			}
		}
	}
	require.Greater(t, informed, 50)
}
