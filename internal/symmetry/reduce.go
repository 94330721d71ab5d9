package symmetry

import (
	"slices"

	"github.com/plandem-go/plandem/internal/ground"
	"github.com/plandem-go/plandem/statespace"
)

// Reduce returns the graph in which the start and every edge's target are
// replaced by their representatives. Inner is the task's space, or a part of
// it that keeps from every state a cheapest plan of the fewest steps, as
// stubborn sets do. Paths of the result become plans through Unfold.
func (g *Group) Reduce(space *statespace.Space, inner statespace.Graph) statespace.Graph {
	start := space.Start()
	g.newClimber().climb(start, allMoves)
	return &reduced{g, inner, start}
}

type reduced struct {
	group *Group
	inner statespace.Graph
	start []uint64
}

func (r *reduced) Start() []uint64 { return slices.Clone(r.start) }

func (r *reduced) NewWalker() statespace.Walker {
	return &walker{r.inner.NewWalker(), r.group.newClimber()}
}

type walker struct {
	statespace.Walker
	climber *climber
}

func (w *walker) Successors(vertex []uint64, edges *statespace.Edges) {
	from := len(edges.Targets)
	w.Walker.Successors(vertex, edges)
	for ; from < len(edges.Targets); from += len(vertex) {
		w.climber.climbFrom(vertex, edges.Targets[from:from+len(vertex)])
	}
}

// climbFrom makes a successor of a representative a representative. No move
// improves the parent, so only those that read a changed variable are tried.
func (c *climber) climbFrom(parent, vertex []uint64) {
	c.climb(vertex, c.group.affected(parent, vertex))
}

// Unfold turns the labels of a path from the start of a reduced graph into
// those of a path in the space. Step by step, the actions have the same costs
// and colours and lead to symmetric states. It panics if there is no such path
// in the reduced graph.
func (g *Group) Unfold(space *statespace.Space, labels []int32) []int32 {
	// A fact of the representative stands for origin[fact] of the real state.
	origin := identity(g.model.facts())
	c := g.newClimber()
	c.observe = func(m *move) {
		old := slices.Clone(origin)
		for _, fact := range m.moved {
			origin[m.image[fact]] = old[fact]
		}
	}
	w := space.NewTaskWalker()
	actual, representative := space.Start(), space.Start()
	c.climb(representative, allMoves)
	plan := make([]int32, len(labels))
	for step, label := range labels {
		_, target := findEdge(w, representative, func(action int32, _ []uint64) bool { return action == label })
		wanted := g.rename(space, w, target, origin)
		plan[step], actual = findEdge(w, actual, func(action int32, to []uint64) bool {
			return g.model.classes[action] == g.model.classes[label] && slices.Equal(to, wanted)
		})
		c.climbFrom(representative, target)
		representative = target
	}
	return plan
}

func findEdge(w statespace.Walker, from []uint64, wanted func(label int32, to []uint64) bool) (int32, []uint64) {
	var edges statespace.Edges
	w.Successors(from, &edges)
	for i, label := range edges.Labels {
		if to := edges.Targets[i*len(from):][:len(from)]; wanted(label, to) {
			return label, to
		}
	}
	panic("symmetry: the labels are not a path of the reduced graph")
}

// rename returns the vertex with each fact replaced by its image.
func (g *Group) rename(space *statespace.Space, w *statespace.TaskWalker, vertex []uint64, image []int32) []uint64 {
	values := make([]int32, len(g.model.task.Variables))
	w.Unpack(vertex, values)
	renamed := make([]int32, len(values))
	for v, value := range values {
		fact := g.model.fact(image[g.model.number(ground.Fact{Var: int32(v), Value: value})])
		renamed[fact.Var] = fact.Value
	}
	result := make([]uint64, len(vertex))
	space.Pack(renamed, result)
	return result
}
