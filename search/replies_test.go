package search_test

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"strconv"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/search"
)

// talker answers for a graph with every kind of reply, and records what it is asked.
type talker struct {
	*graph
	seed uint64

	mutex sync.Mutex
	asked map[[4]int]int
	// largest is the most requests in one call.
	largest int
}

func (t *talker) dice(e edge, level int) *rand.Rand {
	return rand.New(rand.NewPCG(t.seed, e.from<<16|uint64(e.label)<<4|uint64(level)))
}

// isUndecided marks edges whose last level never tells, and whose others give no upper bound.
func (t *talker) isUndecided(e edge) bool {
	return t.seed%3 == 0 && tightLower(e) < infinite && t.dice(e, 0).IntN(6) == 0
}

func (t *talker) bounds(e edge, level int) estimators.EdgeAnswer {
	answer := estimators.EdgeAnswer{Lower: e.ladder[level-1].Lower, Upper: e.ladder[level-1].Upper, HasUpper: !t.isUndecided(e)}
	answer.Unknown = t.isUndecided(e) && level == len(e.ladder)
	answer.Data = strconv.Itoa(int(e.label))
	return answer
}

func (t *talker) answer(_ context.Context, requests []estimators.EdgeRequest) (answers []estimators.EdgeAnswer, _ error) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.largest = max(t.largest, len(requests))
	for _, request := range requests {
		t.asked[[4]int{int(request.From[0]), int(request.Label), request.Level, request.Retry}]++
		e := t.find(request.From, request.Label)
		dice, answer := t.dice(e, request.Level), t.bounds(e, request.Level)
		if dice.IntN(5) == 0 && request.Retry == 0 {
			answer = estimators.EdgeAnswer{Unknown: true}
		}
		answer.Guess, answer.HasGuess = dice.Int64N(30), t.seed%2 == 0
		for range dice.IntN(4) * int(t.seed%5/3) {
			other := t.edges[dice.IntN(len(t.edges))]
			about := estimators.EdgeRequest{From: []uint64{other.from}, Label: other.label, Level: 1 + dice.IntN(len(other.ladder))}
			if tightLower(other) < infinite {
				answer.Also = append(answer.Also, estimators.VolunteeredEdge{About: about, Answer: t.bounds(other, about.Level)})
			}
		}
		answers = append(answers, answer)
	}
	return answers, nil
}

func (g *graph) ladders() (lengths []int) {
	for label := range int32(g.labels) {
		lengths = append(lengths, len(g.find(nil, label).ladder))
	}
	return lengths
}

func TestEveryKindOfReplyAgainstBruteForce(t *testing.T) {
	ctx := t.Context()
	algorithms := []func(*search.Search) (search.Result, error){
		func(s *search.Search) (search.Result, error) { return s.LazySP(ctx, nil) },
		func(s *search.Search) (search.Result, error) { return s.Lazy(ctx) },
		func(s *search.Search) (search.Result, error) { return s.EIUCS(ctx) },
		func(s *search.Search) (search.Result, error) { return s.Beauty(ctx, infinite, infinite) },
		func(s *search.Search) (search.Result, error) { return s.ABeauty(ctx, search.Anytime{}) },
	}
	detours := 0
	for seed := range uint64(300) {
		for i, algorithm := range algorithms {
			g := randomGraph(seed)
			talk := &talker{graph: g, seed: seed, asked: map[[4]int]int{}}
			options := estimators.GraphOptions{Concurrency: 1 + int(seed/7%3), Batch: 1 + int(seed/11%4)}
			hopeful := g.distances(tightLower)
			heuristic := func(vertex []uint64) int64 { return hopeful[vertex[0]] * int64(seed/13%2) }
			s := search.New(g, estimators.ForGraphBatches(g.ladders(), options, talk.answer), &search.Options{Heuristic: heuristic})
			result, err := algorithm(s)
			s.Close()

			which := []any{"seed %d, algorithm %d", seed, i}
			require.NoError(t, err, which...)
			checked := g.distances(func(e edge) int64 {
				if talk.isUndecided(e) {
					return infinite
				}
				return tightLower(e)
			})[0]
			require.Equal(t, hopeful[0], result.Proven, which...)
			require.Equal(t, checked < infinite && checked == hopeful[0], result.Optimal, which...)
			require.Equal(t, checked == infinite && hopeful[0] < infinite, result.Unknown > 0, which...)
			if checked < infinite {
				require.Equal(t, checked, result.Lower, which...)
				require.Equal(t, checked, g.weigh(t, result.Path, tightLower), which...)
				for step, label := range result.Path {
					require.Equal(t, strconv.Itoa(int(label)), result.Data[step], which...)
				}
				detours += int(min(checked-hopeful[0], 1))
			}
			require.LessOrEqual(t, talk.largest, options.Batch, which...)
			for question, times := range talk.asked {
				require.Equal(t, 1, times, "seed %d, algorithm %d, question %v", seed, i, question)
			}
		}
	}
	require.Positive(t, detours)
}

// chain is a path of some edges that all have the label 0.
func chain(length int) *graph {
	g := &graph{size: length + 1, labels: 1, goals: []uint64{uint64(length)}}
	for from := range uint64(length) {
		g.edges = append(g.edges, edge{from: from, to: from + 1})
	}
	return g
}

func lazySPWith(t *testing.T, g *graph, costs *estimators.GraphCosts) (search.Result, error) {
	s := search.New(g, costs, nil)
	defer s.Close()
	return s.LazySP(t.Context(), nil)
}

func TestCallsOverlap(t *testing.T) {
	var arrived sync.WaitGroup
	arrived.Add(4)
	options := estimators.GraphOptions{Concurrency: 4, Batch: 3}
	costs := estimators.ForGraphBatches([]int{1}, options, func(_ context.Context, requests []estimators.EdgeRequest) ([]estimators.EdgeAnswer, error) {
		arrived.Done()
		arrived.Wait() // for ever, unless all four calls run at once
		return slices.Repeat([]estimators.EdgeAnswer{{Lower: 2}}, len(requests)), nil
	})
	result, err := lazySPWith(t, chain(12), costs)
	require.NoError(t, err)
	require.EqualValues(t, 24, result.Lower)
	require.Equal(t, infinite, result.Upper)
}

func TestVolunteeredAnswersSpareCalls(t *testing.T) {
	costs := estimators.ForGraphBatches([]int{1}, estimators.GraphOptions{}, func(_ context.Context, requests []estimators.EdgeRequest) ([]estimators.EdgeAnswer, error) {
		next := estimators.EdgeRequest{From: []uint64{requests[0].From[0] + 1}}
		return []estimators.EdgeAnswer{{Lower: 1, Also: []estimators.VolunteeredEdge{{About: next, Answer: estimators.EdgeAnswer{Lower: 10}}}}}, nil
	})
	result, err := lazySPWith(t, chain(6), costs)
	require.NoError(t, err)
	require.EqualValues(t, 33, result.Lower)
	require.Equal(t, []int64{3}, costs.Calls)
}

func TestGuessesChooseWhatIsAsked(t *testing.T) {
	// A direct edge costs 10. The chain costs more only by its last edge, as a guess says.
	g := chain(8)
	g.labels, g.edges = 2, append(g.edges, edge{from: 0, to: 8, label: 1})
	costs := estimators.ForGraphBatches([]int{2, 2}, estimators.GraphOptions{}, func(_ context.Context, requests []estimators.EdgeRequest) ([]estimators.EdgeAnswer, error) {
		answer := estimators.EdgeAnswer{Lower: 1}
		switch request := requests[0]; {
		case request.Label == 1 && request.Level == 2:
			answer.Lower = 10
		case request.From[0] == 7 && request.Level == 1:
			answer.Guess, answer.HasGuess = 50, true
		case request.From[0] == 7:
			answer.Lower = 50
		}
		return []estimators.EdgeAnswer{answer}, nil
	})
	result, err := lazySPWith(t, g, costs)
	require.NoError(t, err)
	require.Equal(t, []int32{1}, result.Path)
	require.EqualValues(t, 1+3, costs.Calls[1])
}

func TestTheLongestEdgesOfALongPathAreAskedFirst(t *testing.T) {
	// A direct edge costs 50. The chain of 40 costs more only by its one long edge.
	g := chain(40)
	g.labels, g.edges = 2, append(g.edges, edge{from: 0, to: 40, label: 1})
	costs := estimators.ForGraph([]int{2, 2}, func(_ context.Context, from []uint64, label int32, level int) (int64, int64, error) {
		switch {
		case label == 1:
			return []int64{1, 50}[level-1], infinite, nil
		case from[0] == 30:
			return []int64{5, 20}[level-1], infinite, nil
		}
		return 1, infinite, nil
	})
	result, err := lazySPWith(t, g, costs)
	require.NoError(t, err)
	require.Equal(t, []int32{1}, result.Path)
	require.EqualValues(t, 1+11, costs.Calls[1])
}

func TestFaultyBatchesAreNamed(t *testing.T) {
	also := func(about estimators.EdgeRequest) []estimators.EdgeAnswer {
		return []estimators.EdgeAnswer{{Also: []estimators.VolunteeredEdge{{About: about}}}}
	}
	for message, answer := range map[string]func() ([]estimators.EdgeAnswer, error){
		"gave 0 answers to 1 requests": func() ([]estimators.EdgeAnswer, error) { return nil, nil },
		"label 0 at level 1: no route": func() ([]estimators.EdgeAnswer, error) { return nil, errors.New("no route") },
		"panic: boom":                  func() ([]estimators.EdgeAnswer, error) { panic("boom") },
		"the answer is Unknown, but": func() ([]estimators.EdgeAnswer, error) {
			return []estimators.EdgeAnswer{{Unknown: true, HasUpper: true}}, nil
		},
		"entry 1 of Also: its From has 0 words": func() ([]estimators.EdgeAnswer, error) { return also(estimators.EdgeRequest{}), nil },
		"entry 1 of Also: label 5 at level 1": func() ([]estimators.EdgeAnswer, error) {
			return also(estimators.EdgeRequest{From: []uint64{0}, Label: 5}), nil
		},
	} {
		estimate := func(context.Context, []estimators.EdgeRequest) ([]estimators.EdgeAnswer, error) { return answer() }
		_, err := lazySPWith(t, chain(3), estimators.ForGraphBatches([]int{1}, estimators.GraphOptions{Concurrency: 2}, estimate))
		require.ErrorContains(t, err, message)
	}
}
