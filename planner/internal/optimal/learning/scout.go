package learning

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/planner/internal/costs/conditional"
	"github.com/plandem-go/plandem/planner/internal/shared/engine"
	"github.com/plandem-go/plandem/statespace"
)

// scout finds an edge for each open case. It makes up no state: an estimator
// sees only those that the known answers leave reachable.
type scout struct {
	*Search
	walker statespace.Walker
	edges  statespace.Edges
	isMet  map[conditional.Case]bool
	found  []ledger.Edge
}

// openEdges may miss cases that few states have.
func (s *Search) openEdges(ctx context.Context) ([]ledger.Edge, error) {
	c := &scout{Search: s, walker: s.Space.NewWalker(), isMet: map[conditional.Case]bool{}}
	isLate := s.after(s.work() + leastSearchBeforeSurvey)
	isOver := func() bool { return isLate() || ctx.Err() != nil }
	c.tryEachAction(isOver)
	if len(c.found) == 0 {
		c.roam(isOver)
	}
	return c.found, ctx.Err()
}

// visit notes the open cases of a vertex, and tells each of its edges that may exist.
func (c *scout) visit(vertex []uint64, each func(label int32, target []uint64, isNewCase bool)) {
	c.edges.Labels, c.edges.Targets = c.edges.Labels[:0], c.edges.Targets[:0]
	c.walker.Successors(vertex, &c.edges)
	c.Counters.Work += workPerExpansion + workPerArc*engine.Work(len(c.edges.Labels))
	for i, label := range c.edges.Labels {
		known := c.reader.Known(vertex, label)
		if known.Lower < fixed.Infinite {
			isNewCase := known.Remain() && c.note(vertex, label)
			each(label, c.edges.Targets[i*len(vertex):][:len(vertex)], isNewCase)
		}
	}
}

func (c *scout) note(vertex []uint64, label int32) (isNew bool) {
	met := c.caseOf(vertex, label)
	if c.isMet[met] {
		return false
	}
	c.isMet[met] = true
	c.found = append(c.found, c.Costs.EdgeAt(vertex, label))
	return true
}

// tryEachAction goes on from a state only if a new action or a new case has led
// there, so its work grows with those and not with the states.
func (c *scout) tryEachAction(isOver func() bool) {
	isTried := make([]bool, c.Costs.Labels())
	for queue := [][]uint64{c.Space.Start()}; len(queue) > 0 && !isOver(); queue = queue[1:] {
		c.visit(queue[0], func(label int32, target []uint64, isNewCase bool) {
			if isNewCase || !isTried[label] {
				isTried[label] = true
				queue = append(queue, slices.Clone(target))
			}
		})
	}
}

// roam takes random walks from the start.
func (c *scout) roam(isOver func() bool) {
	random := rand.New(rand.NewPCG(uint64(c.Costs.Answered()), 0))
	for range scoutWalks {
		vertex := c.Space.Start()
		for step := 0; step < scoutSteps && vertex != nil && !isOver(); step++ {
			var next []uint64
			choices := 0
			c.visit(vertex, func(_ int32, target []uint64, _ bool) {
				choices++
				if random.IntN(choices) == 0 {
					next = target
				}
			})
			vertex = slices.Clone(next)
		}
	}
}
