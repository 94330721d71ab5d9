package statespace

// SuccessorsOfAll appends the edges of several vertices, which lie end to end
// and have width words each, and appends to ends the number of edges in the
// list after each vertex. The edges are those that calling Successors on each
// vertex gives, but a TaskWalker finds them much faster this way.
func SuccessorsOfAll(walker Walker, vertices []uint64, width int, edges *Edges, ends []int32) []int32 {
	if task, ok := walker.(*TaskWalker); ok {
		return task.successorsOfAll(vertices, edges, ends)
	}
	for ; len(vertices) > 0; vertices = vertices[width:] {
		walker.Successors(vertices[:width:width], edges)
		ends = append(ends, int32(len(edges.Labels)))
	}
	return ends
}
