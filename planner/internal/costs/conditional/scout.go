package conditional

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/internal/ledger/cover"
	"github.com/plandem-go/plandem/statespace"
)

const (
	workPerVisit, workPerEdge = 400, 50
	// Cases that take several steps to bring about are looked for by so many random
	// walks of at most so many steps, which is a few milliseconds.
	randomWalks, stepsPerWalk = 32, 64
)

// scout is one look for open cases.
type scout struct {
	*Cases
	ctx    context.Context
	space  *statespace.Space
	walker statespace.Walker
	reader *ledger.Reader
	wanted func(label int32) bool

	spent, budget heuristic.Work
	edges         statespace.Edges
	isMet         map[Case]bool
	found         []ledger.Edge
}

// OpenEdges finds an edge for each open case of the wanted actions, though it may
// miss a case that few states have. It makes up no state: an estimator sees only
// those that the known answers leave reachable.
func (c *Cases) OpenEdges(ctx context.Context, space *statespace.Space, wanted func(label int32) bool, budget heuristic.Work) (found []ledger.Edge, spent heuristic.Work) {
	c.Update()
	s := &scout{
		Cases: c, ctx: ctx, space: space, walker: space.NewWalker(), reader: c.costs.NewReader(),
		wanted: wanted, budget: budget, isMet: map[Case]bool{},
	}
	s.tryEachAction()
	if len(s.found) == 0 {
		s.roam()
	}
	return s.found, s.spent
}

func (s *scout) isOver() bool { return s.spent >= s.budget || s.ctx.Err() != nil }

// visit notes the open cases of a vertex, and tells each of its edges that may exist.
func (s *scout) visit(vertex []uint64, each func(label int32, target []uint64, isNewCase bool)) {
	s.edges.Labels, s.edges.Targets = s.edges.Labels[:0], s.edges.Targets[:0]
	s.walker.Successors(vertex, &s.edges)
	s.spent += workPerVisit + workPerEdge*heuristic.Work(len(s.edges.Labels))
	for i, label := range s.edges.Labels {
		known := s.reader.Known(vertex, label)
		if known.Lower < fixed.Infinite {
			isNewCase := known.Remain() && s.wanted(label) && s.note(vertex, label)
			each(label, s.edges.Targets[i*len(vertex):][:len(vertex)], isNewCase)
		}
	}
}

func (s *scout) note(vertex []uint64, label int32) (isNew bool) {
	met := s.Of(label, func() *cover.State { return s.reader.State(vertex) })
	if s.isMet[met] {
		return false
	}
	s.isMet[met] = true
	s.found = append(s.found, s.costs.EdgeAt(vertex, label))
	return true
}

// tryEachAction goes on from a state only if a new action or a new case has led
// there, so its work grows with those and not with the states.
func (s *scout) tryEachAction() {
	isTried := make([]bool, s.costs.Labels())
	for queue := [][]uint64{s.space.Start()}; len(queue) > 0 && !s.isOver(); queue = queue[1:] {
		s.visit(queue[0], func(label int32, target []uint64, isNewCase bool) {
			if isNewCase || !isTried[label] {
				isTried[label] = true
				queue = append(queue, slices.Clone(target))
			}
		})
	}
}

// roam takes random walks from the start.
func (s *scout) roam() {
	random := rand.New(rand.NewPCG(uint64(s.costs.Answered()), 0))
	for range randomWalks {
		vertex := s.space.Start()
		for step := 0; step < stepsPerWalk && vertex != nil && !s.isOver(); step++ {
			var next []uint64
			choices := 0
			s.visit(vertex, func(_ int32, target []uint64, _ bool) {
				choices++
				if random.IntN(choices) == 0 {
					next = target
				}
			})
			vertex = slices.Clone(next)
		}
	}
}
