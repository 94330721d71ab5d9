package search_test

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/internal/control"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/search"
	"github.com/plandem-go/plandem/statespace"
)

const infinite = search.Infinite

type edge struct {
	from, to uint64
	label    int32
	ladder   []ledger.Interval
}

// graph is an explicit graph that starts at vertex 0.
type graph struct {
	size  int
	edges []edge
	goals []uint64
	// perEdge says by level whether edges with one label may have different answers.
	perEdge []bool
	labels  int
}

func (g *graph) Start() []uint64              { return []uint64{0} }
func (g *graph) NewWalker() statespace.Walker { return g }
func (g *graph) IsGoal(vertex []uint64) bool  { return slices.Contains(g.goals, vertex[0]) }

func (g *graph) Successors(vertex []uint64, edges *statespace.Edges) {
	for _, e := range g.edges {
		if e.from == vertex[0] {
			edges.Labels, edges.Targets = append(edges.Labels, e.label), append(edges.Targets, e.to)
		}
	}
}

func (g *graph) find(from []uint64, label int32) edge {
	return g.edges[slices.IndexFunc(g.edges, func(e edge) bool { return e.label == label && (from == nil || e.from == from[0]) })]
}

func (e edge) tightest() ledger.Interval {
	bounds := ledger.Unbounded
	for _, answer := range e.ladder {
		if answer.Lower >= infinite {
			return answer
		}
		bounds = ledger.Interval{Lower: max(bounds.Lower, answer.Lower), Upper: min(bounds.Upper, answer.Upper)}
	}
	return bounds
}

func tightLower(e edge) int64 { return e.tightest().Lower }
func tightUpper(e edge) int64 { return e.tightest().Upper }

// distances is the oracle: each vertex's least weight to a goal, by Bellman and Ford.
func (g *graph) distances(weight func(edge) int64) []int64 {
	distances := slices.Repeat([]int64{infinite}, g.size)
	for _, goal := range g.goals {
		distances[goal] = 0
	}
	for range g.size {
		for _, e := range g.edges {
			distances[e.from] = min(distances[e.from], fixed.Add(weight(e), distances[e.to]))
		}
	}
	return distances
}

// weigh checks that a path leads to a goal and returns its weight.
func (g *graph) weigh(t *testing.T, path []int32, weight func(edge) int64) (total int64) {
	t.Helper()
	require.NotNil(t, path)
	at := []uint64{0}
	for _, label := range path {
		e := g.find(at, label)
		at[0], total = e.to, fixed.Add(total, weight(e))
	}
	require.True(t, g.IsGoal(at))
	return total
}

// randomGraph has zero-cost, parallel and cyclic edges, ladders of one to
// three levels that need not nest, levels shared by a label, edges with no
// upper bound, and edges that turn out not to exist.
func randomGraph(seed uint64) *graph {
	random := rand.New(rand.NewPCG(seed, 7))
	g := &graph{size: 2 + random.IntN(30), labels: 4 + random.IntN(8)}
	for range 3 {
		g.perEdge = append(g.perEdge, seed%3 == 0 || seed%3 == 1 && random.IntN(2) == 0)
	}
	// The true costs of a label's edges lie in its core, which shared answers enclose.
	around := func(core ledger.Interval, level int) ledger.Interval {
		slack := int64(2 * (3 - level))
		answer := ledger.Interval{Lower: max(core.Lower-random.Int64N(slack), 0), Upper: core.Upper + random.Int64N(slack)}
		switch {
		case random.IntN(10) == 0:
			answer.Upper = infinite
		case random.IntN(40) == 0 && seed%2 == 0:
			return ledger.Exactly(infinite)
		}
		return answer
	}
	for label := range int32(g.labels) {
		low := max(random.Int64N(12)-3, 0)
		core := ledger.Interval{Lower: low, Upper: low + random.Int64N(low+1)/2}
		shared := make([]ledger.Interval, 1+random.IntN(3))
		for level := range shared {
			shared[level] = around(core, level)
		}
		for _, from := range random.Perm(g.size)[:1+random.IntN(g.size)*2/3] {
			e := edge{uint64(from), uint64(max(from+random.IntN(7)-2, 0) % g.size), label, slices.Clone(shared)}
			cost := ledger.Exactly(core.Lower + random.Int64N(core.Upper-core.Lower+1))
			for level := range e.ladder {
				if g.perEdge[level] {
					e.ladder[level] = around(cost, level)
				}
			}
			g.edges = append(g.edges, e)
		}
	}
	g.goals = []uint64{uint64(g.size - 1), uint64(g.size - 1 - random.IntN(g.size)/2)}
	return g
}

// call is one application of an estimator; from is -1 where the vertex is not asked.
type call struct{ from, label, level int }

// fixture is a search that records its calls and fails on a repeated one.
type fixture struct {
	*search.Search
	controls *control.Controls
	costs    *ledger.Ledger
	calls    []call
	requests int
}

func controlled(g statespace.Graph, costs *ledger.Ledger, controls *control.Controls) *search.Search {
	return search.New(control.Graph{Graph: g, Costs: costs, Controls: controls}, nil, nil)
}

func newFixture(t *testing.T, g *graph, controls control.Controls) *fixture {
	t.Helper()
	f := &fixture{controls: &controls}
	config := ledger.Config{PerEdge: g.perEdge, Name: func(int32) string { return "edge" }}
	for label := range int32(g.labels) {
		config.Ladders = append(config.Ladders, ledger.Ladder{Base: ledger.Unbounded, Levels: []int{1, 2, 3}[:len(g.find(nil, label).ladder)]})
	}
	asked := map[call]bool{}
	config.Ask = func(_ context.Context, queries []ledger.Query) (answers []ledger.Answer, _ error) {
		f.requests++
		for _, query := range queries {
			c := call{-1, int(query.Label), query.Level}
			if query.From != nil {
				c.from = int(query.From[0])
			}
			if asked[c] {
				t.Fatalf("asked twice: %v", c)
			}
			asked[c], f.calls = true, append(f.calls, c)
			answers = append(answers, ledger.Answer{Interval: g.find(query.From, query.Label).ladder[query.Level-1]})
		}
		return answers, nil
	}
	f.costs = ledger.New(config)
	f.Search = controlled(g, f.costs, f.controls)
	t.Cleanup(f.Close)
	return f
}

// noisyHeuristic is admissible on first-level bounds, inconsistent, and changes as it is used.
type noisyHeuristic struct {
	distances []int64
	version   int
}

func (n *noisyHeuristic) Version() int                    { return n.version }
func (n *noisyHeuristic) NewEvaluator() control.Evaluator { return *n }

func (n noisyHeuristic) Estimate(vertex []uint64) (fixed.Cost, heuristic.Work) {
	const longEnoughForCheckpointsAndThreads = 60_000
	h := n.distances[vertex[0]]
	if h < infinite {
		h = h * int64((vertex[0]*7+uint64(n.version))%5) / 4
	}
	return h, longEnoughForCheckpointsAndThreads
}

// variedControls gives a seed a heuristic, threads and concurrency, or not.
func variedControls(g *graph, seed uint64) control.Controls {
	controls := control.Controls{Threads: 1 + int(seed/5%8/7), Concurrency: 1 + 7*int(seed/7%2)}
	if seed%5 < 3 {
		noisy := &noisyHeuristic{g.distances(func(e edge) int64 { return e.ladder[0].Lower }), 1}
		controls.Heuristic, controls.Checkpoint = noisy, func() error { noisy.version++; return nil }
	}
	return controls
}

func forRandomGraphs(t *testing.T, check func(t *testing.T, g *graph, open func() *fixture)) {
	t.Helper()
	for seed := range uint64(600) {
		g := randomGraph(seed)
		passed := t.Run("", func(t *testing.T) {
			check(t, g, func() *fixture { return newFixture(t, g, variedControls(g, seed)) })
		})
		require.True(t, passed, "seed %d", seed)
	}
}

// requireOptimal checks a result against brute force.
func requireOptimal(t *testing.T, g *graph, result search.Result, err error) {
	t.Helper()
	require.NoError(t, err)
	lStar := g.distances(tightLower)[0]
	require.Equal(t, lStar, result.Proven)
	require.Equal(t, lStar, result.Lower)
	require.Equal(t, lStar < infinite, result.Optimal)
	if lStar < infinite {
		require.Equal(t, lStar, g.weigh(t, result.Path, tightLower))
		require.Equal(t, result.Upper, g.weigh(t, result.Path, tightUpper))
	}
}
