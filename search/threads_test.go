package search_test

import (
	"context"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/internal/control"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/search"
	"github.com/plandem-go/plandem/statespace"
)

// lattice is a square grid walked from one corner to the other; it is large
// enough to fill batches and the pipeline.
type lattice struct{ side uint64 }

const latticeLabels = 4 * 7

func (lattice) Start() []uint64                { return []uint64{0, 0} }
func (l lattice) NewWalker() statespace.Walker { return l }
func (l lattice) IsGoal(v []uint64) bool       { return v[0] == l.side-1 && v[1] == l.side-1 }

func (l lattice) Successors(v []uint64, edges *statespace.Edges) {
	for i, to := range [][2]uint64{{v[0] + 1, v[1]}, {v[0], v[1] + 1}, {v[0] - 1, v[1]}, {v[0], v[1] - 1}} {
		if to[0] < l.side && to[1] < l.side {
			edges.Labels = append(edges.Labels, int32(i*7)+int32((v[0]*v[0]+v[1]*3)%7))
			edges.Targets = append(edges.Targets, to[0], to[1])
		}
	}
}

func latticeAnswer(label int32, level int) ledger.Interval {
	if label%11 == 0 {
		return ledger.Exactly(0)
	}
	return ledger.Interval{Lower: int64(level) + int64(label%2), Upper: infinite}
}

var lowerAlgorithms = map[string]func(context.Context, *search.Search) (search.Result, error){
	"eiucs": func(ctx context.Context, s *search.Search) (search.Result, error) { return s.EIUCS(ctx) },
	"beauty": func(ctx context.Context, s *search.Search) (search.Result, error) {
		return s.Beauty(ctx, infinite, infinite)
	},
	"abeauty": func(ctx context.Context, s *search.Search) (search.Result, error) {
		return s.ABeauty(ctx, search.Anytime{Iterations: 3})
	},
	"lazy": func(ctx context.Context, s *search.Search) (search.Result, error) { return s.Lazy(ctx) },
}

func TestThreadsAndSavingChangeNothing(t *testing.T) {
	type outcome struct {
		search.Result
		expanded, generated int64
		calls               []int64
	}
	for name, algorithm := range lowerAlgorithms {
		var outcomes []outcome
		for _, controls := range []control.Controls{{Threads: 1}, {Threads: 2, SinglePass: true}, {Threads: 4}} {
			costs := ledger.NewTabulated(latticeLabels, 3, nil, latticeAnswer)
			s := controlled(lattice{150}, costs, &controls)
			result, err := algorithm(t.Context(), s)
			require.NoError(t, err)
			require.True(t, result.Optimal)
			outcomes = append(outcomes, outcome{result, controls.Expanded, controls.Generated, costs.Calls})
			s.Close()
			costs.Release()
		}
		require.Equal(t, outcomes[0], outcomes[1], name)
		require.Equal(t, outcomes[0], outcomes[2], name)
	}
}

func TestConcurrencyAsksInFewerRequestsAndFewMoreCalls(t *testing.T) {
	for name, algorithm := range lowerAlgorithms {
		var requests, calls [2]int
		for i, concurrency := range []int{1, 16} {
			config := ledger.Config{PerEdge: []bool{true, true, true}}
			for range latticeLabels {
				config.Ladders = append(config.Ladders, ledger.Ladder{Base: ledger.Unbounded, Levels: []int{1, 2, 3}})
			}
			config.Ask = func(_ context.Context, queries []ledger.Query) (answers []ledger.Answer, _ error) {
				requests[i], calls[i] = requests[i]+(len(queries)+concurrency-1)/concurrency, calls[i]+len(queries)
				for _, query := range queries {
					// Costs that hardly ever tie leave one vertex to a batch.
					jitter := int64(query.From[0]*31+query.From[1]*17) % 97
					answers = append(answers, ledger.Answer{Interval: ledger.Interval{Lower: 100*int64(query.Level) + jitter, Upper: infinite}})
				}
				return answers, nil
			}
			s := controlled(lattice{25}, ledger.New(config), &control.Controls{Concurrency: concurrency})
			_, err := algorithm(t.Context(), s)
			require.NoError(t, err)
			s.Close()
		}
		require.Less(t, 4*requests[1], requests[0], name)
		require.Less(t, 4*calls[1], 5*calls[0], name)
	}
}

func TestCancellationEndsASearch(t *testing.T) {
	for name, algorithm := range lowerAlgorithms {
		ctx, cancel := context.WithCancel(t.Context())
		controls := &control.Controls{Threads: 2}
		controls.Checkpoint = func() error {
			if controls.Expanded > 5000 {
				cancel()
			}
			return nil
		}
		costs := ledger.NewTabulated(latticeLabels, 3, nil, latticeAnswer)
		s := controlled(lattice{1 << 30}, costs, controls)
		result, err := algorithm(ctx, s)
		require.ErrorIs(t, err, context.Canceled, name)
		require.Positive(t, result.Proven, name)
		s.Close()
		costs.Release()
	}
}
