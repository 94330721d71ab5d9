package planner_test

import (
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/testutil/oracle"
	"github.com/plandem-go/plandem/planner"
	"github.com/plandem-go/plandem/planner/internal/costs/costing"
)

// everyAlgorithm pairs each with a heuristic that changes from seed to seed.
func everyAlgorithm(seed uint64) (all []planner.Options) {
	heuristics := []planner.Heuristic{"", planner.Blind, planner.HMax, planner.LMCut, planner.SCP, planner.AutoHeuristic}
	for i, algorithm := range []planner.Algorithm{planner.Auto, planner.EIUCS, planner.Beauty, planner.ABeauty, planner.Lazy, planner.LazySP} {
		all = append(all, planner.Options{Algorithm: algorithm, Heuristic: heuristics[(int(seed/4)+i)%len(heuristics)]})
	}
	return append(all, planner.Options{}, planner.Options{Algorithm: planner.ABeauty, Iterations: 2})
}

func requireLStar(t *testing.T, w *world, options planner.Options, cost func(oracle.Edge) fixed.Cost, lStar float64) {
	t.Helper()
	about := fmt.Sprintf("%s with %q", options.Algorithm, options.Heuristic)
	result, err := w.solve(t, options)
	require.NoError(t, err, about)
	require.Equal(t, lStar, result.ProvenBound, about)
	if math.IsInf(lStar, 1) {
		require.Equal(t, planner.Unsolvable, result.Status, about)
		require.Nil(t, result.Plan, about)
		return
	}
	require.True(t, result.Status == planner.Solved && result.Optimal, about)
	require.Equal(t, lStar, result.Plan.Lower, about)
	require.Equal(t, lStar, w.weigh(t, result.Plan, cost), about)
	require.Equal(t, fmt.Sprint(w.weigh(t, result.Plan, w.pddl)), result.Plan.Cost, about)
}

func TestEveryAlgorithmIsOptimalByPDDLCosts(t *testing.T) {
	forWorlds(t, 150, func(t *testing.T, w *world) {
		optimum := w.least(w.pddl)
		for _, options := range everyAlgorithm(w.seed) {
			requireLStar(t, w, options, w.pddl, optimum)
		}
	})
}

func TestEveryAlgorithmFindsLStarByTheHash(t *testing.T) {
	forWorlds(t, 100, func(t *testing.T, w *world) {
		hash := estimators.Hash{Seed: int64(w.seed), Scope: []estimators.Scope{estimators.PerEdge, estimators.PerAction}[w.seed%3/2]}
		thirdLevel := func(edge oracle.Edge) fixed.Cost {
			factor, _ := costing.HashFactors(hash, "", w.space.PDDLCost(edge), 3)
			return factor * w.pddl(edge)
		}
		lStar := w.least(thirdLevel)
		for _, options := range everyAlgorithm(w.seed) {
			options.Hash = &hash
			requireLStar(t, w, options, thirdLevel, lStar)
		}
	})
}

func TestEveryAlgorithmFindsLStarByAnEstimator(t *testing.T) {
	none, long := time.Duration(0), 50*time.Millisecond
	forWorlds(t, 250, func(t *testing.T, w *world) {
		lStar := w.least(w.lower)
		for _, options := range append(everyAlgorithm(w.seed), planner.Options{Latency: &none}, planner.Options{Latency: &long}) {
			options.Estimator = w.estimator()
			requireLStar(t, w, options, w.lower, lStar)
		}
	})
}

var guaranteeAlgorithms = []planner.Algorithm{planner.Auto, planner.Lazy, planner.LazySP}

func TestMinimizingUpperFindsUStar(t *testing.T) {
	forWorlds(t, 250, func(t *testing.T, w *world) {
		lStar, uStar := w.least(w.lower), w.least(w.upper)
		for _, algorithm := range append(guaranteeAlgorithms, planner.Beast) {
			result, err := w.solve(t, planner.Options{Algorithm: algorithm, Minimize: planner.UpperBound, Estimator: w.estimator()})
			require.Equal(t, lStar, result.ProvenBound, algorithm)
			if math.IsInf(uStar, 1) {
				require.False(t, result.Optimal || result.Status == planner.Solved, algorithm)
				continue
			}
			require.NoError(t, err, algorithm)
			require.True(t, result.Status == planner.Solved && result.Optimal, algorithm)
			require.Equal(t, uStar, result.Plan.Upper, algorithm)
			require.Equal(t, uStar, w.weigh(t, result.Plan, w.upper), algorithm)
		}
	})
}

func TestWithinIsCompleteAndNoRatioIsViolated(t *testing.T) {
	outcomes := map[planner.Status]int{}
	forWorlds(t, 250, func(t *testing.T, w *world) {
		if w.seed%5 == 0 {
			return // an upper bound on an edge that does not exist is no true bound
		}
		lStar, optimum, uStar := w.least(w.lower), w.least(w.truth), w.least(w.upper)
		for _, within := range []float64{1, 1.25, 2, 4} {
			for _, algorithm := range append(guaranteeAlgorithms, planner.ACE) {
				about := fmt.Sprint(algorithm, " within ", within)
				result, err := w.solve(t, planner.Options{Algorithm: algorithm, Within: within, Estimator: w.estimator()})
				if math.IsInf(uStar, 1) {
					require.NotEqual(t, planner.Solved, result.Status, about)
					continue
				}
				if algorithm == planner.ACE && err != nil {
					require.ErrorContains(t, err, "gave none")
					continue
				}
				require.NoError(t, err, about)
				outcomes[result.Status]++
				require.LessOrEqual(t, result.ProvenBound, lStar, about)
				if ratio := result.Ratio(); !math.IsInf(ratio, 1) {
					require.LessOrEqual(t, w.weigh(t, result.Plan, w.truth), ratio*optimum+1e-9, about)
				}
				require.Equal(t, result.Ratio() <= within, result.Status == planner.Solved, about)
				if algorithm != planner.ACE && result.Status != planner.Solved {
					require.Greater(t, uStar, within*lStar, about)
					require.Equal(t, [2]float64{lStar, uStar}, [2]float64{result.ProvenBound, result.Plan.Upper}, about)
				}
			}
		}
	})
	require.Positive(t, outcomes[planner.Solved])
	require.Positive(t, outcomes[planner.NoPlan])
}

func TestBudgetsHoldAndLeaveAPlanWithASoundGap(t *testing.T) {
	cutShort := 0
	forWorlds(t, 150, func(t *testing.T, w *world) {
		lStar := w.least(w.lower)
		for _, options := range everyAlgorithm(w.seed) {
			options.Estimator, options.MaxCalls = w.estimator(), []int64{40, -1, 2}[3-len(w.Levels):]
			result, err := w.solve(t, options)
			require.NoError(t, err)
			require.LessOrEqual(t, result.ProvenBound, lStar)
			for level, limit := range options.MaxCalls {
				require.True(t, limit < 0 || result.Calls[level] <= limit)
			}
			require.Equal(t, result.Optimal, result.Status == planner.Solved)
			if result.Optimal {
				require.Equal(t, lStar, w.weigh(t, result.Plan, w.lower))
			} else if !math.IsInf(lStar, 1) {
				cutShort++
				require.Equal(t, planner.NoPlan, result.Status)
				require.LessOrEqual(t, result.Plan.Lower, w.weigh(t, result.Plan, w.lower))
			}
		}
	})
	require.Positive(t, cutShort)
}
