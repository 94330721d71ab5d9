package search_test

import (
	"context"
	"fmt"
	"log"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/search"
	"github.com/plandem-go/plandem/statespace"
)

// field is a square grid that is crossed eastwards and northwards. A vertex is
// an x and a y, and an edge's label tells which of them it increases.
type field struct{ last uint64 }

func (field) Start() []uint64                { return []uint64{0, 0} }
func (f field) NewWalker() statespace.Walker { return f }
func (f field) IsGoal(at []uint64) bool      { return at[0] == f.last && at[1] == f.last }

func (f field) Successors(at []uint64, edges *statespace.Edges) {
	if at[0] < f.last {
		edges.Labels, edges.Targets = append(edges.Labels, 0), append(edges.Targets, at[0]+1, at[1])
	}
	if at[1] < f.last {
		edges.Labels, edges.Targets = append(edges.Labels, 1), append(edges.Targets, at[0], at[1]+1)
	}
}

// survey says for nothing that a step takes at least 10, and at level 2 whether it is muddy.
func survey(_ context.Context, from []uint64, _ int32, level int) (lower, upper int64, err error) {
	switch {
	case level == 1:
		return 10, search.Infinite, nil
	case (from[0]*from[0]+3*from[1])%7 == 3:
		return 25, 25, nil
	}
	return 10, 10, nil
}

// A heuristic finds the same optimum with fewer calls of the expensive level.
func ExampleOptions_heuristic() {
	graph := field{last: 20}
	stepsLeft := func(at []uint64) int64 { return 10 * int64(2*graph.last-at[0]-at[1]) }
	for _, options := range []*search.Options{nil, {Heuristic: stepsLeft}} {
		costs := estimators.ForGraph([]int{2, 2}, survey)
		s := search.New(graph, costs, options)
		result, err := s.Lazy(context.Background())
		s.Close()
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println("cost", result.Lower, "optimal", result.Optimal, "surveys", costs.Calls[1])
	}
	// Output:
	// cost 400 optimal true surveys 483
	// cost 400 optimal true surveys 157
}
