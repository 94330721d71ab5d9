package estimators

// EdgeList is a directed graph, written out, whose edges' costs an Estimator may
// supply. A request about an edge has the Action "edge", the names of its ends
// for Args, and its lower bound for Cost.
type EdgeList struct {
	// Name, such as that of a file, starts the messages about the graph's faults.
	Name string
	// Nodes has the names, which are distinct.
	Nodes []string
	// Edge i leads from the node From[i] to the node To[i].
	From, To []int32
	// Lower, unless nil, has a lower bound on each edge's cost, which is +Inf for
	// one that is closed. Without an estimator it is the cost, or else that is 1.
	Lower []float64
	// Keys, unless nil, has a third argument for each edge. Edges with the same
	// arguments are one question, and the least of their lower bounds counts.
	Keys []string
}
