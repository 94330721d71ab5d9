package search_test

import (
	"context"
	"fmt"
	"log"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/search"
	"github.com/plandem-go/plandem/statespace"
)

type road struct {
	from, to        uint64
	minutes, jammed int64
}

// roadMap leads from town 0 to town 3. A road's label is its index.
type roadMap []road

func (roadMap) Start() []uint64                { return []uint64{0} }
func (m roadMap) NewWalker() statespace.Walker { return m }
func (roadMap) IsGoal(town []uint64) bool      { return town[0] == 3 }

func (m roadMap) Successors(town []uint64, edges *statespace.Edges) {
	for label, r := range m {
		if r.from == town[0] {
			edges.Labels, edges.Targets = append(edges.Labels, int32(label)), append(edges.Targets, r.to)
		}
	}
}

func Example() {
	roads := roadMap{{0, 1, 10, 30}, {1, 3, 10, 12}, {0, 2, 15, 16}, {2, 3, 15, 17}, {0, 3, 60, 61}}
	costs := estimators.ForGraph([]int{2, 2, 2, 2, 2}, func(_ context.Context, _ []uint64, label int32, level int) (int64, int64, error) {
		if level == 1 {
			return roads[label].minutes, search.Infinite, nil
		}
		fmt.Println("asking about traffic on road", label)
		return roads[label].jammed, roads[label].jammed + 1, nil
	})
	s := search.New(roads, costs, nil)
	result, err := s.LazySP(context.Background(), nil)
	s.Close()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Path, result.Lower, result.Upper, result.Optimal)
	// Output:
	// asking about traffic on road 0
	// asking about traffic on road 1
	// asking about traffic on road 2
	// asking about traffic on road 3
	// [2 3] 33 35 true
}
