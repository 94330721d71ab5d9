package planner_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/grounding"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/heuristic/numeric"
	"github.com/plandem-go/plandem/internal/heuristic/numeric/linear"
	"github.com/plandem-go/plandem/internal/pruning/stubborn"
	"github.com/plandem-go/plandem/planner"
	"github.com/plandem-go/plandem/planner/internal/bounds/admissible"
	"github.com/plandem-go/plandem/statespace"
)

// reachesGoal reports whether a goal is within a cost, by way of states whose estimates allow that.
func reachesGoal(space *statespace.Space, walker statespace.Walker, within fixed.Cost, estimate func([]uint64) fixed.Cost) bool {
	prices, most := space.NewTaskWalker(), map[string]fixed.Cost{}
	var visit func(vertex []uint64, left fixed.Cost) bool
	visit = func(vertex []uint64, left fixed.Cost) bool {
		if before, seen := most[fmt.Sprint(vertex)]; left < 0 || seen && before >= left || estimate(vertex) > left {
			return false
		} else if most[fmt.Sprint(vertex)] = left; prices.IsGoal(vertex) {
			return true
		}
		var edges statespace.Edges
		walker.Successors(vertex, &edges)
		for i, label := range edges.Labels {
			if visit(slices.Clone(edges.Targets[i*len(vertex):][:len(vertex)]), left-prices.Cost(vertex, label)) {
				return true
			}
		}
		return false
	}
	return visit(space.Start(), within)
}

// Auto takes up these bounds and stubborn sets only in searches too long for brute force.
func TestEveryBoundAndStubbornSetsKeepAnOptimalPlanOfLargeNumericTasks(t *testing.T) {
	eachDepot(t, func(t *testing.T, source *planner.Task, cheapest func(func(string, float64, float64) float64) float64) {
		least := cheapest(func(_ string, _, cost float64) float64 { return cost })
		if math.IsInf(least, 1) {
			return
		}
		task, _, err := grounding.Ground(t.Context(), source.Lifted(), grounding.Options{KeepNumbers: true})
		require.NoError(t, err)
		space, within := statespace.New(task), fixed.Cost(math.Round(least*float64(fixed.Scale(task.Scale).One())))
		if pruned, ok := stubborn.New(task, space); ok {
			require.True(t, reachesGoal(space, pruned.NewWalker(), within, func([]uint64) fixed.Cost { return 0 }), "stubborn sets")
		}
		analysed, err := linear.New(t.Context(), task)
		require.NoError(t, err)
		costs := admissible.NewCosts(len(task.Actions), func(action int32) fixed.Cost { return task.Actions[action].Cost }, 0)
		bounds, err := numeric.New(t.Context(), analysed, costs.Units)
		require.NoError(t, err)
		for method := numeric.FirstCut; method <= numeric.Intervals; method++ {
			if !bounds.Supports(method) {
				continue
			}
			evaluator, state := bounds.Evaluator(method), analysed.NewState(space)
			require.True(t, reachesGoal(space, space.NewTaskWalker(), within, func(vertex []uint64) fixed.Cost {
				state.Read(vertex)
				if units := evaluator.Estimate(state); units != heuristic.DeadEnd {
					return fixed.Cost(units) * costs.Unit
				}
				return fixed.Infinite
			}), "method %d", method)
		}
	})
}
