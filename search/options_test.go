package search_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/search"
)

type algorithm = func(context.Context, *search.Search) (search.Result, error)

// optimalAlgorithms all promise a path with L*.
var optimalAlgorithms = map[string]algorithm{
	"eiucs": lowerAlgorithms["eiucs"], "beauty": lowerAlgorithms["beauty"], "abeauty-3": lowerAlgorithms["abeauty"], "lazy": lowerAlgorithms["lazy"],
	"abeauty": func(ctx context.Context, s *search.Search) (search.Result, error) {
		return s.ABeauty(ctx, search.Anytime{})
	},
	"lazysp": func(ctx context.Context, s *search.Search) (search.Result, error) { return s.LazySP(ctx, nil) },
}

func beast(ctx context.Context, s *search.Search) (search.Result, error) {
	return s.Beast(ctx, infinite)
}

// costs are the graph's as a caller gives them. A repeated question is an error of the test.
func (g *graph) costs(t *testing.T) *estimators.GraphCosts {
	t.Helper()
	var ladders []int
	for label := range int32(g.labels) {
		ladders = append(ladders, len(g.find(nil, label).ladder))
	}
	asked := map[call]bool{}
	return estimators.ForGraph(ladders, func(_ context.Context, from []uint64, label int32, level int) (int64, int64, error) {
		c := call{int(from[0]), int(label), level}
		if asked[c] {
			t.Errorf("asked twice: %v", c)
		}
		asked[c] = true
		answer := g.find(from, label).ladder[level-1]
		return answer.Lower, answer.Upper, nil
	})
}

// randomHeuristic is anywhere from 0 to the true distance, so hardly ever consistent.
func randomHeuristic(g *graph, seed uint64) func([]uint64) int64 {
	random, values := rand.New(rand.NewPCG(seed, 3)), g.distances(tightLower)
	for vertex, distance := range values {
		if distance == infinite {
			values[vertex] = []int64{0, 40, infinite, math.MaxInt64}[random.IntN(4)]
		} else if random.IntN(2) == 0 {
			values[vertex] = random.Int64N(distance + 1)
		}
	}
	return func(vertex []uint64) int64 { return values[vertex[0]] }
}

func TestAnyAdmissibleHeuristicKeepsEveryPromise(t *testing.T) {
	for seed := range uint64(400) {
		g := randomGraph(seed)
		options := &search.Options{Heuristic: randomHeuristic(g, seed), Threads: int(seed % 16 / 15 * 2)}
		shared := search.New(g, g.costs(t), options) // keeps what each algorithm has learnt
		for _, name := range []string{"lazysp", "lazy", "abeauty", "abeauty-3", "beauty", "eiucs"} {
			fresh := search.New(g, g.costs(t), options)
			for _, s := range []*search.Search{fresh, shared} {
				result, err := optimalAlgorithms[name](t.Context(), s)
				requireOptimal(t, g, result, err)
			}
			fresh.Close()
		}
		result, err := beast(t.Context(), shared)
		require.NoError(t, err)
		require.Equal(t, g.distances(tightUpper)[0], result.Upper, "seed %d", seed)
		shared.Close()

		s := search.New(g, g.costs(t), options)
		result, err = s.ACE(t.Context(), 1.5)
		require.NoError(t, err)
		require.LessOrEqual(t, result.Proven, g.distances(tightLower)[0], "seed %d", seed)
		s.Close()
	}
}

func TestAHeuristicSavesCalls(t *testing.T) {
	const side = 20
	for name, algorithm := range optimalAlgorithms {
		var calls []int64
		for _, options := range []*search.Options{nil, {Heuristic: func(v []uint64) int64 { return int64(2*(side-1) - v[0] - v[1]) }}} {
			costs := estimators.ForGraph(slices.Repeat([]int{2}, latticeLabels), unitCost)
			s := search.New(lattice{side}, costs, options)
			result, err := algorithm(t.Context(), s)
			s.Close()
			require.NoError(t, err)
			require.EqualValues(t, 2*(side-1), result.Lower)
			calls = append(calls, costs.Calls[0])
		}
		require.Less(t, 4*calls[1], calls[0], name)
	}
}

func unitCost(context.Context, []uint64, int32, int) (int64, int64, error) { return 1, 1, nil }

func TestSearchesShareCostsInTurnAndAtOnce(t *testing.T) {
	for seed := range uint64(60) {
		g := randomGraph(seed)
		other, costs := *g, g.costs(t)
		other.edges, other.goals = slices.Clone(g.edges), []uint64{uint64(g.size / 2)}
		slices.Reverse(other.edges) // so that it numbers vertices and edges differently
		graphs := []*graph{g, &other, g, &other}
		results, errs := make([]search.Result, len(graphs)), make([]error, len(graphs))
		var running sync.WaitGroup
		for i, g := range graphs {
			running.Go(func() {
				s := search.New(g, costs, nil)
				defer s.Close()
				results[i], errs[i] = s.Lazy(t.Context())
			})
			if seed%2 == 0 {
				running.Wait()
			}
		}
		running.Wait()
		for i, g := range graphs {
			requireOptimal(t, g, results[i], errs[i])
		}
	}
}
