package finder_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/testutil/oracle"
	"github.com/plandem-go/plandem/planner/internal/problem"
	"github.com/plandem-go/plandem/planner/internal/satisficing/finder"
	"github.com/plandem-go/plandem/planner/internal/shared"
	"github.com/plandem-go/plandem/planner/internal/shared/boardtest"
	"github.com/plandem-go/plandem/planner/internal/shared/engine"
)

// forTasks gives the test a way to make a finder, with an empty board, for each solvable random task.
func forTasks(t *testing.T, test func(open func() *finder.Finder, optimum fixed.Cost)) {
	solvable := 0
	for seed := range uint64(60) {
		task := oracle.RandomTask(seed)
		truth := oracle.Explore(task)
		if optimum := truth.Distances(truth.PDDLCost)[0]; optimum < fixed.Infinite {
			solvable++
			test(func() *finder.Finder {
				f := finder.New(boardtest.New(t, task, problem.Request{Algorithm: problem.Auto}))
				t.Cleanup(f.Close)
				return f
			}, optimum)
		}
	}
	require.Greater(t, solvable, 10)
}

// findOne takes turns until there is a plan. Only Publish may tell the board.
func findOne(t *testing.T, f *finder.Finder) []int32 {
	for turn := 0; f.Best.Plan() == nil; turn++ {
		require.Less(t, turn, 100)
		require.NoError(t, f.Prepare(t.Context()))
		require.NoError(t, f.Work(t.Context(), engine.Millisecond))
		require.Nil(t, f.Best.Plan())
		spent, _, err := f.Publish(t.Context())
		require.NoError(t, err)
		require.Positive(t, spent)
	}
	return f.Best.Plan().Path.Labels()
}

func TestItFindsAPlanRepeatablyAndProvesNothing(t *testing.T) {
	forTasks(t, func(open func() *finder.Finder, optimum fixed.Cost) {
		f := open()
		plan := findOne(t, f)
		require.True(t, shared.IsPlan(f.Space, plan))
		require.GreaterOrEqual(t, f.Best.LeastTight(), optimum)
		require.Zero(t, f.Best.Proven())
		require.Equal(t, plan, findOne(t, open()))
	})
}

func TestAStartPlanIsTakenAsItIsOrRepaired(t *testing.T) {
	forTasks(t, func(open func() *finder.Finder, _ fixed.Cost) {
		plan := findOne(t, open())
		whole := open()
		require.NoError(t, whole.Start(t.Context(), plan))
		require.Equal(t, plan, whole.Best.Plan().Path.Labels())

		broken := open()
		require.NoError(t, broken.Start(t.Context(), plan[min(1, len(plan)):]))
		require.True(t, shared.IsPlan(broken.Space, broken.Best.Plan().Path.Labels()))
	})
}
