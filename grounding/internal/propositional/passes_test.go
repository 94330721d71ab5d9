package propositional_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/grounding/internal/invariant"
	"github.com/plandem-go/plandem/grounding/internal/propositional"
	"github.com/plandem-go/plandem/grounding/internal/reference"
)

func TestEachPassKeepsTheStateSpace(t *testing.T) {
	split := 0
	for seed := range uint64(200) {
		task, poll := reference.Facts(t, seed)
		if seed%4 == 0 {
			task, poll = reference.Tour(t, seed)
		}
		if task.Unsolvable != "" {
			continue
		}
		want := reference.Explore(task).Lines
		for i, pass := range []func(){
			func() { task.MergeBranches(poll) },
			func() { task.Flatten(poll) },
			func() { task.Simplify(poll) },
			func() { task.Unfold(poll) },
			func() { task.Groups, _ = invariant.Groups(task, poll) },
			func() { task.Simplify(poll) },
			func() {
				if task.SplitCosts(poll) {
					split++
					assert.False(t, slices.ContainsFunc(task.Actions, func(a propositional.Action) bool { return len(a.Surcharges) > 0 }))
				}
			},
		} {
			if pass(); task.Unsolvable != "" {
				require.False(t, slices.ContainsFunc(want, func(line string) bool { return line[0] == 'g' }), "seed %d has a goal state", seed)
				break
			}
			require.Equal(t, want, reference.Explore(task).Lines, "seed %d, pass %d", seed, i)
		}
	}
	assert.Greater(t, split, 10)
}
