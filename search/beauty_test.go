package search_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/internal/control"
	"github.com/plandem-go/plandem/search"
)

func TestLemmas1To3(t *testing.T) {
	forRandomGraphs(t, func(t *testing.T, g *graph, open func() *fixture) {
		lStar := g.distances(tightLower)[0]
		if lStar >= infinite {
			result, err := open().Beauty(t.Context(), 0, infinite)
			requireOptimal(t, g, result, err)
			return
		}
		for _, lEst := range []int64{0, lStar / 2, max(lStar-1, 0), lStar, infinite} {
			for _, lPrune := range []int64{lStar, infinite} {
				result, err := open().Beauty(t.Context(), lEst, lPrune)
				require.NoError(t, err)
				require.Equal(t, result.Lower, g.weigh(t, result.Path, tightLower), "lemma 1: complete")
				require.True(t, 0 <= result.Proven && result.Proven <= lStar && lStar <= result.Lower, "lemma 2: sound")
				require.Equal(t, result.Lower == result.Proven, result.Optimal)
				if lEst < lStar {
					require.Greater(t, result.Proven, lEst, "lemma 2: progress")
				} else {
					requireOptimal(t, g, result, err) // lemma 3
				}
			}
		}
	})
}

func TestPruningBelowLStarIsNoProofOfUnsolvability(t *testing.T) {
	forRandomGraphs(t, func(t *testing.T, g *graph, open func() *fixture) {
		if lStar := g.distances(tightLower)[0]; lStar > 0 && lStar < infinite {
			result, err := open().Beauty(t.Context(), infinite, lStar-1)
			require.NoError(t, err)
			require.Equal(t, search.Result{Lower: infinite, Upper: infinite, Proven: lStar}, result)
		}
	})
}

func TestTheorem2(t *testing.T) {
	forRandomGraphs(t, func(t *testing.T, g *graph, open func() *fixture) {
		for _, anytime := range []search.Anytime{{}, {Iterations: 1}, {Iterations: 2}, {Ratio: 1.5}} {
			iterations, previous := 0, search.Result{Lower: infinite, Proven: -1}
			anytime.Report = func(latest, best search.Result) {
				iterations++
				require.True(t, best.Proven > previous.Proven || latest.Optimal)
				require.LessOrEqual(t, best.Lower, previous.Lower)
				require.Equal(t, best.Lower, g.weigh(t, best.Path, tightLower))
				require.True(t, latest.Optimal || float64(previous.Lower) > anytime.Ratio*float64(previous.Proven))
				previous = best
			}
			result, err := open().ABeauty(t.Context(), anytime)
			requireOptimal(t, g, result, err)
			require.True(t, anytime.Iterations == 0 || iterations <= anytime.Iterations)
		}
	})
}

func TestBeautyExpandsWhatEIUCSDoesAndAsksNoMore(t *testing.T) {
	var saved int
	forRandomGraphs(t, func(t *testing.T, g *graph, open func() *fixture) {
		result, err := open().EIUCS(t.Context())
		requireOptimal(t, g, result, err)

		baseline, beauty := newFixture(t, g, control.Controls{}), newFixture(t, g, control.Controls{})
		want, _ := baseline.EIUCS(t.Context())
		got, _ := beauty.Beauty(t.Context(), infinite, infinite)
		require.Equal(t, want, got)
		require.Equal(t, baseline.controls.Expanded, beauty.controls.Expanded)
		require.Subset(t, baseline.calls, beauty.calls)
		saved += len(baseline.calls) - len(beauty.calls)
	})
	require.Positive(t, saved)
}
