package prover_test

import (
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/internal/control"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/testutil/oracle"
	"github.com/plandem-go/plandem/planner/internal/optimal/prover"
	"github.com/plandem-go/plandem/planner/internal/problem"
	"github.com/plandem-go/plandem/planner/internal/shared/boardtest"
	"github.com/plandem-go/plandem/planner/internal/shared/engine"
	"github.com/plandem-go/plandem/search"
)

// proveAll runs the algorithms on random tasks in the shortest turns, and calls between after each.
func proveAll(t *testing.T, between func(*prover.Prover)) {
	solved := 0
	for seed := range uint64(120) {
		task := oracle.RandomTask(seed)
		truth := oracle.Explore(task)
		optimum := truth.Distances(truth.PDDLCost)[0]
		heuristic := []problem.Heuristic{problem.Blind, problem.LMCut, problem.AutoHeuristic}[seed%3]
		p, board := boardtest.New(t, task, problem.Request{Algorithm: problem.Auto, Heuristic: heuristic})
		pr := prover.New(t.Context(), p, board, new(atomic.Int32))
		pr.Hurried = true
		algorithms := []prover.Algorithm{pr.Eager(), pr.EIUCS(), pr.Lazy(control.Target{}), pr.LazySP(control.Target{}, 0, func(_, _ search.Result) {})}
		lead := pr.Engine(algorithms[seed%4])
		for done := false; !done && !board.Best.IsSettled(); between(pr) {
			var err error
			_, done, err = lead.Run(t.Context(), 1)
			require.NoError(t, err, "seed %d", seed)
			require.LessOrEqual(t, board.Best.Proven(), optimum, "seed %d", seed)
		}
		lead.Close()
		pr.Close()
		require.Equal(t, optimum, board.Best.Proven(), "seed %d", seed)
		require.Equal(t, optimum, board.Best.LeastTight(), "seed %d", seed)
		if optimum < fixed.Infinite {
			solved++
		}
	}
	require.Greater(t, solved, 20)
}

func TestTheBoundNeverPassesTheOptimumAndEndsAtIt(t *testing.T) {
	proveAll(t, func(*prover.Prover) {})
}

func TestASearchStartsAgainOnAPrunedGraph(t *testing.T) {
	restarts := 0
	proveAll(t, func(p *prover.Prover) {
		pruned, err := p.Graph().ByPairs(t.Context(), engine.Second)
		require.NoError(t, err)
		if pruned.Task.Unsolvable == "" && !pruned.HasSameEdges(p.Graph()) {
			restarts++
		}
		p.Adopt(pruned)
	})
	require.Greater(t, restarts, 5)
}
