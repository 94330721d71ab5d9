package symmetry

import (
	"iter"

	"github.com/plandem-go/plandem/grounding/fdr"
)

// Images yields, for each symmetry that the group applies, the function that
// maps a fact to its image.
func (g *Group) Images() iter.Seq[func(fdr.Fact) fdr.Fact] {
	return func(yield func(func(fdr.Fact) fdr.Fact) bool) {
		for i := range g.moves {
			image := g.moves[i].image
			if !yield(func(fact fdr.Fact) fdr.Fact { return g.model.fact(image[g.model.number(fact)]) }) {
				return
			}
		}
	}
}

// Representer returns a function, for one goroutine, that turns a vertex into its representative.
func (g *Group) Representer() func(vertex []uint64) {
	c := g.newClimber()
	return func(vertex []uint64) { c.climb(vertex, allMoves) }
}
