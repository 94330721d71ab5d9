// Package digraph has algorithms on small directed graphs that are given as lists of successors.
package digraph

// Components numbers the strongly connected components of a graph so that no
// edge leads to a higher number. It is Tarjan's algorithm, with its own stack
// because a user's graph may be one long chain.
func Components(successors [][]int) []int {
	const unfinished = -1
	type frame struct{ vertex, edge, visit int }
	component := make([]int, len(successors))
	low := make([]int, len(successors)) // 0 before the visit
	var calls []frame
	var path []int
	visits, count := 0, 0
	enter := func(v int) {
		visits++
		low[v], component[v] = visits, unfinished
		calls, path = append(calls, frame{v, 0, visits}), append(path, v)
	}
	for root := range successors {
		if low[root] == 0 {
			enter(root)
		}
		for len(calls) > 0 {
			call := &calls[len(calls)-1]
			v := call.vertex
			if call.edge < len(successors[v]) {
				w := successors[v][call.edge]
				if low[w] == 0 {
					enter(w)
					continue
				}
				if call.edge++; component[w] == unfinished {
					low[v] = min(low[v], low[w])
				}
				continue
			}
			if low[v] == call.visit {
				for component[v] == unfinished {
					component[path[len(path)-1]], path = count, path[:len(path)-1]
				}
				count++
			}
			calls = calls[:len(calls)-1]
		}
	}
	return component
}
