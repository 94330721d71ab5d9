package search_test

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/internal/control"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/search"
)

// lateCosts has an edge level that often ends the ladder, and then an action
// level whose answer may remove even the edges that never ask it.
type lateCosts struct {
	*graph
	byAction []int64
	asked    []bool
}

func newLateCosts(seed uint64) *lateCosts {
	random := rand.New(rand.NewPCG(seed, 11))
	c := &lateCosts{graph: randomGraph(seed)}
	for range c.labels {
		c.byAction, c.asked = append(c.byAction, []int64{0, 6, 15, infinite}[random.IntN(4)]), append(c.asked, false)
	}
	return c
}

func (*lateCosts) first(e edge) ledger.Answer {
	return ledger.Answer{Interval: ledger.Interval{Lower: int64(e.from*5+uint64(e.label)) % 7, Upper: 15}, Final: (e.from+e.to)%4 != 0}
}

// lower is an edge's tightest lower bound, by the action answers given so far.
func (c *lateCosts) lower(e edge) int64 {
	if first := c.first(e); first.Final && (!c.asked[e.label] || c.byAction[e.label] < infinite) {
		return first.Lower
	}
	return max(c.first(e).Lower, c.byAction[e.label])
}

func (c *lateCosts) upper(e edge) int64 { return max(c.lower(e), 15) }

func (c *lateCosts) open(t *testing.T, controls *control.Controls) *search.Search {
	t.Helper()
	s := controlled(c.graph, ledger.New(ledger.Config{
		PerEdge: []bool{true, false},
		Ladders: slices.Repeat([]ledger.Ladder{{Base: ledger.Unbounded, Levels: []int{1, 2}}}, c.labels),
		Name:    func(int32) string { return "edge" },
		Ask: func(_ context.Context, queries []ledger.Query) (answers []ledger.Answer, _ error) {
			for _, query := range queries {
				answer := ledger.Answer{Interval: ledger.Interval{Lower: c.byAction[query.Label], Upper: infinite}}
				if query.Level == 1 {
					answer = c.first(c.find(query.From, query.Label))
				} else {
					c.asked[query.Label] = true
				}
				answers = append(answers, answer)
			}
			return answers, nil
		},
	}), controls)
	t.Cleanup(s.Close)
	return s
}

func TestALateAnswerAboutAnActionReachesEveryPath(t *testing.T) {
	for name, algorithm := range optimalAlgorithms {
		for seed := range uint64(500) {
			c := newLateCosts(seed)
			controls := &control.Controls{Concurrency: 1 + 7*int(seed%2)}
			if seed%3 == 0 {
				controls.Heuristic = &noisyHeuristic{c.distances(func(e edge) int64 { return c.first(e).Lower }), 1}
			}
			result, err := algorithm(t.Context(), c.open(t, controls))
			require.NoError(t, err)
			lStar := c.distances(c.lower)[0]
			require.Equal(t, []int64{lStar, lStar}, []int64{result.Proven, result.Lower}, "%s, seed %d", name, seed)
			require.Equal(t, lStar < infinite, result.Optimal, "%s, seed %d", name, seed)
			if result.Path != nil {
				require.Equal(t, lStar, c.weigh(t, result.Path, c.lower), "%s, seed %d", name, seed)
			}
		}
	}
}

func TestALateAnswerRemovesEdgesFromUpperSearches(t *testing.T) {
	for name, algorithm := range map[string]algorithm{"beast": beast, "lazy": optimalAlgorithms["lazy"], "lazysp": optimalAlgorithms["lazysp"]} {
		for seed := range uint64(500) {
			c := newLateCosts(seed)
			result, err := algorithm(t.Context(), c.open(t, &control.Controls{Target: control.Target{Upper: true, Below: infinite}}))
			require.NoError(t, err)
			require.Equal(t, c.distances(c.upper)[0], result.Upper, "%s, seed %d", name, seed)
			if result.Path != nil {
				require.Equal(t, result.Upper, c.weigh(t, result.Path, c.upper), "%s, seed %d", name, seed)
			}
		}
	}
}
