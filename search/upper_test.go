package search_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/internal/control"
	"github.com/plandem-go/plandem/search"
)

func TestEveryUpperSearchFindsUStar(t *testing.T) {
	forRandomGraphs(t, func(t *testing.T, g *graph, open func() *fixture) {
		uStar := g.distances(tightUpper)[0]
		for _, limit := range []int64{infinite - 1, min(uStar, infinite-1)} {
			for name, run := range map[string]func(*fixture) (search.Result, error){
				"beast":  func(f *fixture) (search.Result, error) { return f.Beast(t.Context(), limit) },
				"lazy":   func(f *fixture) (search.Result, error) { return f.Lazy(t.Context()) },
				"lazysp": func(f *fixture) (search.Result, error) { return f.LazySP(t.Context(), nil) },
			} {
				f := open()
				if limit == uStar { // as the planner does, after L*
					result, err := f.LazySP(t.Context(), nil)
					requireOptimal(t, g, result, err)
				}
				f.controls.Target = control.Target{Upper: true, Below: limit + 1}
				result, err := run(f)
				require.NoError(t, err)
				require.Equal(t, uStar, result.Upper, name)
				require.Equal(t, uStar < infinite, result.Optimal, name)
				if uStar < infinite {
					require.Equal(t, uStar, g.weigh(t, result.Path, tightUpper), name)
				}
			}
		}
	})
}

func TestACENeverOverstatesItsGuarantee(t *testing.T) {
	forRandomGraphs(t, func(t *testing.T, g *graph, open func() *fixture) {
		lStar := g.distances(tightLower)[0]
		for _, factor := range []float64{1, 1.5, 4} {
			result, err := open().ACE(t.Context(), factor)
			require.NoError(t, err)
			require.LessOrEqual(t, result.Proven, lStar)
			if result.Path == nil {
				require.Equal(t, infinite, lStar)
			} else if tight := g.weigh(t, result.Path, tightUpper); tight < infinite {
				require.GreaterOrEqual(t, result.Upper, tight)
			}
		}
	})
}
