package decoupled

import (
	"cmp"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/memory/registry"
	"github.com/plandem-go/plandem/statespace"
)

// factor is the whole graph of a piece. State 0 is its start. It has no edge to a
// state without a way to its goal, and an edge costs only what it adds to that way.
type factor struct {
	piece
	walker   *statespace.TaskWalker
	vertices [][]uint64
	edges    [][]edge
	isGoal   []bool
	// least is the start's distance to the goal.
	least fixed.Cost
}

type edge struct {
	// label is an action of the piece.
	to, label int32
	cost      fixed.Cost
}

// bytesPerState and bytesPerEdge cover the arrays and the room that they grow into.
const bytesPerState, bytesPerEdge = 200, 64

// explore returns errUnsuitable for a piece with too many states.
func (s *Search) explore(p piece) (*factor, error) {
	space := statespace.New(p.Task)
	walker, start := space.NewTaskWalker(), space.Start()
	f := &factor{piece: p, walker: walker}
	known := registry.New(len(start))
	defer known.Release()
	_, _, err := known.Intern(start)
	s.work += 50_000 + 500*int64(len(p.Operators)+len(p.Variables))
	var out statespace.Edges
	for state := 0; state < known.Len() && err == nil; state++ {
		vertex := slices.Clone(known.Vertex(uint32(state)))
		out.Labels, out.Targets = out.Labels[:0], out.Targets[:0]
		walker.Successors(vertex, &out)
		edges := make([]edge, 0, len(out.Labels))
		for i, label := range out.Labels {
			to, _, failure := known.Intern(out.Targets[i*len(vertex):][:len(vertex)])
			err = cmp.Or(err, failure)
			cost := s.costs.Least[p.actions[label]]
			if s.costs.PaysSurcharges && len(p.Actions[label].Surcharges) > 0 {
				cost = max(cost, walker.Cost(vertex, label))
			}
			if cost < fixed.Infinite {
				edges = append(edges, edge{int32(to), label, cost})
			}
		}
		f.vertices = append(f.vertices, vertex)
		f.edges = append(f.edges, edges)
		f.isGoal = append(f.isGoal, walker.IsGoal(vertex))
		s.edges += len(edges)
		if known.Len() > mostStates || s.edges > mostEdges || space.Err() != nil {
			return nil, errUnsuitable
		}
		err = cmp.Or(err, s.spend(300+100*len(edges), bytesPerState+8*len(vertex)+bytesPerEdge*len(edges)))
	}
	if err != nil {
		return nil, err
	}
	return f, f.reduceCosts()
}

func (f *factor) reduceCosts() error {
	into := make([][]edge, len(f.edges))
	distances := slices.Repeat([]fixed.Cost{fixed.Infinite}, len(f.edges))
	var open queue
	for state, edges := range f.edges {
		for _, e := range edges {
			into[e.to] = append(into[e.to], edge{to: int32(state), cost: e.cost})
		}
		if f.isGoal[state] {
			distances[state] = 0
			open.push(entry{0, int32(state)})
		}
	}
	for len(open) > 0 {
		next := open.pop()
		if next.price > mostPrice {
			return errUnsuitable
		}
		for _, e := range into[next.state] {
			if e.cost > mostPrice {
				return errUnsuitable
			}
			if through := next.price + e.cost; through < distances[e.to] {
				distances[e.to] = through
				open.push(entry{through, e.to})
			}
		}
	}
	for state := range f.edges {
		edges := slices.DeleteFunc(f.edges[state], func(e edge) bool { return distances[e.to] == fixed.Infinite })
		for i := range edges {
			edges[i].cost += distances[edges[i].to] - distances[state]
		}
		f.edges[state] = edges
	}
	f.least = distances[0]
	return nil
}

// entry is a state with what it costs to get there.
type entry struct {
	price fixed.Cost
	state int32
}

// queue is a binary heap, cheapest first. That of container/heap would allocate for each entry.
type queue []entry

func (q *queue) push(e entry) {
	*q = append(*q, e)
	heap, at := *q, len(*q)-1
	for ; at > 0 && heap[(at-1)/2].price > e.price; at = (at - 1) / 2 {
		heap[at] = heap[(at-1)/2]
	}
	heap[at] = e
}

func (q *queue) pop() entry {
	heap := *q
	first, last := heap[0], heap[len(heap)-1]
	*q = heap[:len(heap)-1]
	at := 0
	for child := 1; child < len(*q); child = 2*at + 1 {
		if child+1 < len(*q) && heap[child+1].price < heap[child].price {
			child++
		}
		if heap[child].price >= last.price {
			break
		}
		heap[at], at = heap[child], child
	}
	heap[at] = last
	return first
}
