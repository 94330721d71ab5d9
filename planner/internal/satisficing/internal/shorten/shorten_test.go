package shorten_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/testutil/spacetest"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/shorten"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/workertest"
)

func TestEliminationShortensAndAWholeNeighbourhoodIsOptimal(t *testing.T) {
	walks, shortened := 0, 0
	for seed, c := range workertest.Cases(100) {
		plan := c.Wander()
		if !plan.Exists() || plan.Cost == c.Distances[0] {
			continue
		}
		walks++
		c.Do(t, func() {
			shorter := shorten.Eliminate(c.Worker, plan)
			require.LessOrEqual(t, shorter.Cost, plan.Cost)
			require.Equal(t, shorter.Cost, c.Price(shorter.Steps).Cost, "seed %d", seed)
			shortened += int(min(plan.Cost-shorter.Cost, 1))
			require.Equal(t, c.Distances[0], c.Price(shorten.SearchNear(c.Worker, plan.Steps, 1<<20)).Cost, "seed %d", seed)
		})
	}
	require.Greater(t, walks, 20)
	require.Greater(t, shortened, walks*3/4)
}

func TestReorderedPlansStayPlans(t *testing.T) {
	reordered := map[bool]int{}
	for seed, c := range workertest.Cases(100) {
		if plan := c.Wander(); plan.Exists() {
			other := shorten.NewDependencies(c.Worker).Reorder(plan.Steps)
			require.ElementsMatch(t, plan.Steps, other)
			require.True(t, c.Price(other).Exists(), "seed %d", seed)
			if !slices.Equal(plan.Steps, other) {
				reordered[c.HasNumbers()]++
			}
		}
	}
	require.Len(t, reordered, 2)
}

func TestTheRestOfAPlanWorksWhereverItsRegressedFactsHold(t *testing.T) {
	otherStates := 0
	for seed, c := range workertest.Cases(60) {
		plan := c.Wander()
		if !plan.Exists() {
			continue
		}
		half := len(plan.Steps) / 2
		states := c.Trajectory(plan.Steps)[half*len(c.Start):]
		needed := shorten.NewDependencies(c.Worker).Regress(plan.Steps[half:], states)
		require.True(t, c.Holds(states[:len(c.Start)], needed), "seed %d", seed)
		for i := 0; i < len(c.Truth.States) && !c.HasNumbers(); i++ {
			vertex := spacetest.Vertex(c.Space(), c.Truth.States[i], nil)
			if !c.Holds(vertex, needed) {
				continue
			}
			if !slices.Equal(vertex, states[:len(vertex)]) {
				otherStates++
			}
			for _, action := range plan.Steps[half:] {
				require.Less(t, c.Step(vertex, action), fixed.Infinite, "seed %d", seed)
			}
			require.True(t, c.IsGoal(vertex), "seed %d", seed)
		}
	}
	require.Positive(t, otherStates)
}
