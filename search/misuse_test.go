package search_test

import (
	"context"
	"io"
	"maps"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/search"
	"github.com/plandem-go/plandem/statespace"
)

// scripted leads to vertex 1 by whatever its function says.
type scripted struct {
	start      []uint64
	successors func(*statespace.Edges)
}

func (g scripted) Start() []uint64                                { return g.start }
func (scripted) IsGoal(vertex []uint64) bool                      { return vertex[0] == 1 }
func (g scripted) Successors(_ []uint64, edges *statespace.Edges) { g.successors(edges) }

func (g scripted) NewWalker() statespace.Walker {
	if g.successors == nil {
		return nil
	}
	return g
}

func oneEdge(label int32, target ...uint64) scripted {
	return scripted{[]uint64{0}, func(edges *statespace.Edges) { *edges = statespace.Edges{Labels: []int32{label}, Targets: target} }}
}

func unitCosts() *estimators.GraphCosts { return estimators.ForGraph([]int{2, 2}, unitCost) }

func everyAlgorithm() map[string]algorithm {
	all := maps.Clone(optimalAlgorithms)
	all["beast"], all["ace"] = beast, func(ctx context.Context, s *search.Search) (search.Result, error) { return s.ACE(ctx, 2) }
	return all
}

func TestMisuseIsAnErrorThatNamesIt(t *testing.T) {
	good := oneEdge(0, 1)
	always := func(h int64) *search.Options { return &search.Options{Heuristic: func([]uint64) int64 { return h }} }
	negative := estimators.ForGraph([]int{1}, func(context.Context, []uint64, int32, int) (int64, int64, error) { return -1, 1, nil })
	for message, misuse := range map[string]struct {
		graph   statespace.Graph
		costs   *estimators.GraphCosts
		options *search.Options
	}{
		"nil graph":                      {nil, unitCosts(), nil},
		"nil costs":                      {good, nil, nil},
		"nil EdgeFunc":                   {good, estimators.ForGraph([]int{1}, nil), nil},
		"vertex with no words":           {scripted{}, unitCosts(), nil},
		"NewWalker returned nil":         {scripted{start: []uint64{0}}, unitCosts(), nil},
		"label 0 has no ladder":          {good, &estimators.GraphCosts{}, nil},
		"label 2 has no ladder":          {oneEdge(2, 1), unitCosts(), &search.Options{Threads: 2}},
		"label -1 has no ladder":         {oneEdge(-1, 1), unitCosts(), nil},
		"need 1 words of Targets, not 0": {oneEdge(0), unitCosts(), nil},
		"need 1 words of Targets, not 2": {oneEdge(0, 1, 1), unitCosts(), nil},
		"[-1, 1] are out of range":       {good, negative, nil},
		"Options.Threads is -1":          {good, unitCosts(), &search.Options{Threads: -1}},
		"Options.Heuristic returned -1":  {good, unitCosts(), always(-1)},
		"at most 2^59":                   {good, unitCosts(), always(infinite - 1)},
		"must be 0 at a goal":            {good, unitCosts(), always(1)},
	} {
		for name, algorithm := range everyAlgorithm() {
			s := search.New(misuse.graph, misuse.costs, misuse.options)
			result, err := algorithm(t.Context(), s)
			require.ErrorContains(t, err, message, name)
			require.False(t, result.Optimal, name)
			s.Close()
		}
	}
}

func TestAClosedSearchOrACancelledContextIsAnError(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for name, algorithm := range everyAlgorithm() {
		s := search.New(oneEdge(0, 1), unitCosts(), nil)
		for range 2 { // also when every answer is saved
			_, err := algorithm(cancelled, s)
			require.ErrorIs(t, err, context.Canceled, name)
			result, err := algorithm(t.Context(), s)
			require.NoError(t, err, name)
			require.Equal(t, []int32{0}, result.Path, name)
		}
		_, err := algorithm(nil, s)
		require.ErrorContains(t, err, "nil context", name)
		s.Close()
		s.Close()
		_, err = algorithm(t.Context(), s)
		require.ErrorContains(t, err, "after Close", name)
		_, err = algorithm(t.Context(), &search.Search{})
		require.ErrorContains(t, err, "made by search.New", name)
	}
}

func TestACallbackCannotPullTheSearchAway(t *testing.T) {
	for name, algorithm := range everyAlgorithm() {
		var s *search.Search
		var nested error
		s = search.New(lattice{9}, estimators.ForGraph(slices.Repeat([]int{1}, latticeLabels), func(ctx context.Context, _ []uint64, _ int32, _ int) (int64, int64, error) {
			if nested == nil {
				_, nested = algorithm(ctx, s)
			}
			s.Close()
			return 1, 1, nil
		}), nil)
		_, err := algorithm(t.Context(), s)
		require.ErrorContains(t, nested, "one algorithm at a time", name)
		require.ErrorContains(t, err, "after Close", name)
	}
}

func TestAWalkerThatChangesItsOrderIsFoundOut(t *testing.T) {
	turn := uint64(0)
	s := search.New(scripted{[]uint64{0}, func(edges *statespace.Edges) {
		turn = 1 - turn
		*edges = statespace.Edges{Labels: []int32{int32(turn), int32(1 - turn)}, Targets: []uint64{turn, 1 - turn}}
	}}, unitCosts(), nil)
	defer s.Close()
	_, err := s.EIUCS(t.Context())
	require.ErrorContains(t, err, "in the same order every time")
}

func TestACERefusesAFactorThatIsNoNumber(t *testing.T) {
	s := search.New(oneEdge(0, 1), unitCosts(), nil)
	defer s.Close()
	for _, factor := range []float64{math.NaN(), math.Inf(1), -1} {
		_, err := s.ACE(t.Context(), factor)
		require.ErrorContains(t, err, "the factor of ACE")
	}
}

type failed struct{ scripted }

func (failed) Err() error { return io.ErrUnexpectedEOF }

func TestNothingIsProvenOfAGraphThatFailed(t *testing.T) {
	for name, algorithm := range everyAlgorithm() {
		s := search.New(failed{oneEdge(0, 1)}, unitCosts(), nil)
		result, err := algorithm(t.Context(), s)
		s.Close()
		require.ErrorIs(t, err, io.ErrUnexpectedEOF, name)
		require.Equal(t, search.Result{Path: []int32{0}, Lower: 1, Upper: 1}, result, name)
	}
}
