package temporal

import (
	"context"
	"fmt"
	"math/big"
	"os"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/pddl/ast"
	"github.com/plandem-go/plandem/planner/internal/problem"
	"github.com/plandem-go/plandem/planner/internal/shared/incumbent"
)

func parse(t *testing.T, domain, problem string) *ast.Task {
	t.Helper()
	task, _, err := pddl.Parse(t.Context(), pddl.Source{Name: "domain", Data: []byte(domain)}, pddl.Source{Name: "problem", Data: []byte(problem)})
	require.NoError(t, err, "%s\n%s", domain, problem)
	return task
}

// solve runs for some work at most, after prepare has had its say. No plan of the finders may fail its replay.
func solve(t *testing.T, grounded *Grounded, task *ast.Task, epsilon *big.Rat, work heuristic.Work, prepare func(*Solver)) *Solver {
	t.Helper()
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	var solver *Solver
	request := Request{Request: problem.Request{Threads: 1}, Epsilon: epsilon, OnFault: func(err error) { require.NoError(t, err, task.Sources) }}
	request.OnLook = func() {
		if solver.Work() > work {
			stop()
		}
	}
	solver, err := New(ctx, grounded, task, request, incumbent.NewTimed(request.Objective, task, func() {}))
	require.NoError(t, err)
	defer solver.Close()
	prepare(solver)
	if err := solver.Run(ctx); ctx.Err() == nil {
		require.NoError(t, err)
	}
	return solver
}

func ground(t *testing.T, task *ast.Task) *Grounded {
	t.Helper()
	grounded, err := Ground(t.Context(), task, 0)
	require.NoError(t, err)
	return grounded
}

func proofAlone(s *Solver)   { s.untried = nil }
func findersAlone(s *Solver) { s.isProofOver = true }

// seeds is widened by PLANDEM_SEEDS.
func seeds(usual uint64) uint64 {
	if count, err := strconv.ParseUint(os.Getenv("PLANDEM_SEEDS"), 10, 64); err == nil {
		return count
	}
	return usual
}

// The finders would hide a proof that loses the best plan, so it must find that alone.
func TestTheProofAloneAgreesWithBruteForce(t *testing.T) {
	var solvable, proven, needOverlap, refuted, whole, pooled int
	for seed := range seeds(600) {
		toy := randomToy(seed)
		about := fmt.Sprintf("seed %d\n%s\n%s", seed, toy.domain(), toy.problem())
		task, optimum := parse(t, toy.domain(), toy.problem()), toy.optimum(true)
		solver := solve(t, ground(t, task), task, big.NewRat(1, 1), 2e6, proofAlone)
		best := solver.Best
		if optimum == noPlan {
			refuted += count(best.IsUnsolvable())
			continue
		}
		solvable++
		require.False(t, best.IsUnsolvable(), about)
		require.LessOrEqual(t, best.Bound().Cmp(big.NewRat(int64(optimum), 1)), 0, "the bound is %s, above %d: %s", best.Bound(), optimum, about)
		if best.IsOptimal() {
			proven++
			needOverlap += count(toy.optimum(false) == noPlan)
			used, _ := solver.Use(WholeEvents)
			whole += count(used)
			used, _ = solver.Use(ResourceWork)
			pooled += count(used)
		}
	}
	t.Logf("%d solvable, %d proven, %d need overlap, %d with whole actions, %d with a pool, %d refuted", solvable, proven, needOverlap, whole, pooled, refuted)
	require.Greater(t, proven, solvable*9/10)
	require.Greater(t, needOverlap, 25)
	require.Greater(t, whole, 50)
	require.Greater(t, pooled, 10)
	require.Greater(t, refuted, 20)
}

func TestTheFindersAloneMakeValidSchedulesThatAreMostlyBest(t *testing.T) {
	var solvable, solved, best int
	for seed := range seeds(50) {
		toy := randomToy(seed)
		optimum := toy.optimum(true)
		if optimum == noPlan {
			continue
		}
		task := parse(t, toy.domain(), toy.problem())
		plan := solve(t, ground(t, task), task, big.NewRat(1, 1), 8e6, findersAlone).Best.Plan()
		solvable++
		if plan != nil {
			solved++
			best += count(plan.Cost.Cmp(big.NewRat(int64(optimum), 1)) <= 0)
		}
	}
	t.Logf("%d solvable, %d solved, %d best", solvable, solved, best)
	require.Greater(t, solved, solvable*3/4)
	require.Greater(t, best, solved*2/3)
}

func count(condition bool) int {
	if condition {
		return 1
	}
	return 0
}
