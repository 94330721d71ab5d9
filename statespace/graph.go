// Package statespace turns a ground task into a directed graph that is
// generated as it is walked, and defines what the searches need of any graph.
package statespace

// Graph is a directed graph with labelled edges. A vertex is a fixed number
// of 64-bit words, and two vertices are the same if their words are.
type Graph interface {
	// Start returns the start vertex, which has at least one word.
	Start() []uint64
	// NewWalker returns a Walker for use by one goroutine.
	NewWalker() Walker
}

// Walker reads a Graph. Its answers depend on the vertex alone.
type Walker interface {
	// IsGoal reports whether a path may end at the vertex.
	IsGoal(vertex []uint64) bool
	// Successors appends the edges that leave the vertex, always in the same
	// order and with no label twice.
	Successors(vertex []uint64, edges *Edges)
}

// Edges is a list of edges: edge i has Labels[i] and ends at the i-th vertex
// of Targets.
type Edges struct {
	Labels  []int32
	Targets []uint64
}
