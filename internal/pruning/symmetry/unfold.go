package symmetry

import (
	"slices"

	"github.com/plandem-go/plandem/statespace"
)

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
	values, wanted := make([]int32, len(g.model.source.Variables)), make([]uint64, g.words)
	plan := make([]int32, len(labels))
	for step, label := range labels {
		_, target := findEdge(w, representative, func(action int32, _ []uint64) bool { return action == label })
		w.Unpack(target, values)
		space.Pack(g.model.rename(values, origin), wanted)
		for f := range g.numbers {
			g.numbers[g.model.imageOfFluent(f, origin)].Set(wanted, g.numbers[f].Get(target))
		}
		plan[step], actual = findEdge(w, actual, func(action int32, to []uint64) bool {
			return g.model.classes[action] == g.model.classes[label] && slices.Equal(to, wanted)
		})
		c.climb(target, allMoves)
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
