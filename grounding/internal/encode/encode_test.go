package encode_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/grounding/internal/encode"
	"github.com/plandem-go/plandem/grounding/internal/invariant"
	"github.com/plandem-go/plandem/grounding/internal/reference"
	"github.com/plandem-go/plandem/internal/testutil/oracle"
)

func TestTheVariablesKeepTheOptimumAndIfAskedTheStates(t *testing.T) {
	smaller := 0
	for seed := range uint64(200) {
		task, poll := reference.Facts(t, seed)
		if task.Simplify(poll); task.Unsolvable != "" {
			continue
		}
		task.Groups, task.RegularGroups = invariant.Groups(task, poll)
		if task.Simplify(poll); task.Unsolvable != "" {
			continue
		}
		want := oracle.Explore(oracle.RandomTask(seed))
		for _, options := range []encode.Options{{}, {KeepValues: true}, {KeepState: true}} {
			encoded, _ := encode.Task(task, options, poll)
			if encoded.Unsolvable != "" {
				continue
			}
			oracle.RequireWellFormed(t, encoded)
			got := oracle.Explore(encoded)
			require.Equal(t, want.Distances(want.PDDLCost)[0], got.Distances(got.PDDLCost)[0], seed)
			if len(got.States) != len(want.States) {
				require.False(t, options.KeepState, seed)
				smaller++
			}
		}
	}
	assert.Greater(t, smaller, 20)
}
