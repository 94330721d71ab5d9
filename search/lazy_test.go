package search_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/internal/control"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/search"
)

func TestLazyFindsLStar(t *testing.T) {
	forRandomGraphs(t, func(t *testing.T, g *graph, open func() *fixture) {
		result, err := open().Lazy(t.Context())
		requireOptimal(t, g, result, err)
	})
}

func TestLazySPFindsLStarWithAGapInEveryRound(t *testing.T) {
	forRandomGraphs(t, func(t *testing.T, g *graph, open func() *fixture) {
		lStar := g.distances(tightLower)[0]
		result, err := open().LazySP(t.Context(), func(latest, best search.Result) {
			require.LessOrEqual(t, best.Proven, lStar)
			if best.Path == nil {
				require.Equal(t, infinite, latest.Lower, "only a removed edge leaves a round without a path")
			} else {
				require.Equal(t, best.Lower, g.weigh(t, best.Path, tightLower))
			}
		})
		requireOptimal(t, g, result, err)
	})
}

func TestLazySPProvesNothingBeyondWhatItPruned(t *testing.T) {
	// The direct edge is pruned as no better than Enough. The detour seems
	// cheaper until it is refined.
	g := &graph{size: 4, labels: 3, goals: []uint64{2, 3}, perEdge: []bool{true, true}, edges: []edge{
		{0, 3, 0, []ledger.Interval{ledger.Exactly(10)}},
		{0, 1, 1, []ledger.Interval{{Lower: 1, Upper: infinite}, ledger.Exactly(12)}},
		{1, 2, 2, []ledger.Interval{ledger.Exactly(3)}},
	}}
	result, err := newFixture(t, g, control.Controls{Enough: 10}).LazySP(t.Context(), nil)
	require.NoError(t, err)
	require.EqualValues(t, 10, result.Proven)
}

func TestLazinessSavesLastLevelCalls(t *testing.T) {
	var beauty, lazy, lazySP int64
	forRandomGraphs(t, func(t *testing.T, g *graph, _ func() *fixture) {
		a, b, c := newFixture(t, g, control.Controls{}), newFixture(t, g, control.Controls{}), newFixture(t, g, control.Controls{})
		_, _ = a.Beauty(t.Context(), infinite, infinite)
		_, _ = b.Lazy(t.Context())
		_, _ = c.LazySP(t.Context(), nil)
		beauty, lazy, lazySP = beauty+a.costs.Calls[2], lazy+b.costs.Calls[2], lazySP+c.costs.Calls[2]
	})
	require.Less(t, lazy, beauty)
	require.Less(t, lazySP, lazy)
}

func TestSkippedLevelsAreNeverAsked(t *testing.T) {
	forRandomGraphs(t, func(t *testing.T, g *graph, open func() *fixture) {
		f := open()
		f.controls.Target.SkipLevels = 2
		result, err := f.Lazy(t.Context())
		require.NoError(t, err)
		require.Equal(t, g.distances(func(e edge) int64 { return e.ladder[0].Lower })[0], result.Proven)
		require.Equal(t, []int64{0, 0}, f.costs.Calls[1:])
	})
}
