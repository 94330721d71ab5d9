package spacetest

import (
	"fmt"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/statespace"
)

// Solution is the result of exploring a whole graph.
type Solution struct {
	Vertices [][]uint64
	Cost     fixed.Cost // fixed.Infinite if there is no path to a goal
	Labels   []int32
}

// Solve finds every vertex and a cheapest path, by correcting distances until
// none changes.
func Solve(task *fdr.Task, graph statespace.Graph) Solution {
	type path struct {
		cost   fixed.Cost
		labels []int32
	}
	walker := graph.NewWalker()
	solution := Solution{Vertices: [][]uint64{graph.Start()}, Cost: fixed.Infinite}
	best := map[string]path{fmt.Sprint(graph.Start()): {}}
	for queue := [][]uint64{graph.Start()}; len(queue) > 0; queue = queue[1:] {
		vertex := queue[0]
		here := best[fmt.Sprint(vertex)]
		if walker.IsGoal(vertex) && here.cost < solution.Cost {
			solution.Cost, solution.Labels = here.cost, here.labels
		}
		var edges statespace.Edges
		walker.Successors(vertex, &edges)
		for i, label := range edges.Labels {
			target, cost := edges.Targets[i*len(vertex):][:len(vertex)], here.cost+task.Actions[label].Cost
			old, known := best[fmt.Sprint(target)]
			if !known {
				solution.Vertices = append(solution.Vertices, target)
			}
			if !known || cost < old.cost {
				best[fmt.Sprint(target)] = path{cost, append(slices.Clip(here.labels), label)}
				queue = append(queue, target)
			}
		}
	}
	return solution
}
