// Package symbolic is bidirectional uniform-cost search on sets of states
// (Torralba, Alcázar, Kissmann and Edelkamp, AIJ 2017). It needs no heuristic,
// and pays where many states have a short description.
package symbolic

import (
	"errors"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/planner/internal/optimal/rival"
	"github.com/plandem-go/plandem/planner/internal/optimal/symbolic/bdd"
)

// Search is one search of a task that has no fluents.
type Search struct {
	encoding
	costs []fixed.Cost
	// unit divides every cost.
	unit  fixed.Cost
	sizes sizes

	start, goal bdd.Set
	invariants  []bdd.Set
	// operators and moves are sorted by cost. There is one move for each, so freeMoves is 0 or 1.
	operators, moves []move
	freeMoves        int

	forward, backward *side
	best              meeting
	// breakAt is the work at which the running step is broken off, or 0.
	breakAt int64
	// reviewAt is the work at which the order of the variables is next reviewed.
	reviewAt int64
	proven   fixed.Cost
	// isAdvancing is false while it sets up, reviews its order, or catches up after a new one.
	isAdvancing bool
}

// sizes are what tests of small tasks scale down.
type sizes struct {
	// invariant bounds the nodes of a joined one, and step is the work that one may take in any case.
	invariant int
	step      int64
	// The order is first reviewed after this much work, and searchPerSetUp times that of setting up.
	review, searchPerSetUp int64
	// Each further review comes after reviewFactor times the work of the last.
	reviewFactor float64
	// A new order means searching again, so it must leave at most this share of the nodes.
	worthwhileShare float64
}

var usualSizes = sizes{invariant: 10_000, step: 10_000_000, review: 100_000_000, searchPerSetUp: 6, reviewFactor: 5, worthwhileShare: 0.75}

// New prepares a search under one cost for each action, which may be infinite.
func New(task *fdr.Task, costs []fixed.Cost) *Search {
	s := &Search{encoding: encoding{Store: &bdd.Store{}, task: task}, costs: costs, sizes: usualSizes}
	for _, cost := range costs {
		for cost != 0 && cost < fixed.Infinite {
			s.unit, cost = cost, s.unit%cost
		}
	}
	s.unit = max(s.unit, 1)
	return s
}

var errStepTooLong = errors.New("the step takes longer than the other side's would")

// Run searches until its bound meets its plan, and frees its memory.
func (s *Search) Run(owner rival.Owner) error {
	defer s.Release()
	s.Guard, s.Tick = owner.Guard, func() error {
		if s.breakAt > 0 && s.Work > s.breakAt {
			return errStepTooLong
		}
		return owner.Pause()
	}
	if err := s.Try(func() { s.prepare(order(s.task, s.Spend)) }); err != nil {
		return err
	}
	s.reviewAt = s.Work + s.sizes.review + s.Work*s.sizes.searchPerSetUp
	for offered := fixed.Infinite; ; {
		if s.Work >= s.reviewAt {
			if err := s.Try(s.review); err != nil {
				return err
			}
		}
		if err := s.step(); err != nil {
			return err
		}
		if s.best.cost() < offered {
			var actions []int32
			if err := s.Try(func() { actions = s.plan() }); err != nil {
				return err
			} else if err := owner.Offer(actions); err != nil {
				return err
			}
			offered = s.best.cost()
		}
		bound := min(s.bound(), offered)
		if bound < fixed.Infinite && bound > fixed.MaxPath {
			return fixed.ErrOverflow
		}
		owner.Prove(bound)
		s.isAdvancing = bound >= s.proven
		s.proven = max(s.proven, bound)
		if bound == offered {
			return nil
		}
	}
}

// prepare begins a search with the variables in an order. A plan that was found has been offered.
func (s *Search) prepare(variables []int32) {
	s.best = meeting{}
	s.encodeVariables(variables)
	s.derive()
	s.operators = s.operatorMoves(s.costs)
	s.moves = s.joinMoves(s.operators)
	if len(s.moves) > 0 && s.moves[0].cost == 0 {
		s.freeMoves = 1
	}
	s.invariants = s.encoding.invariants(s.sizes.invariant)
	s.start, s.goal = s.encoding.start(), s.where(s.task.Goal)
	s.forward = newSide(s.start, false, s.unit)
	s.backward = newSide(s.goal, true, s.unit)
	for s.forward.layers == nil { // the backward side must be able to meet the start
		s.advance(s.forward)
	}
}

func (s *Search) roots(keep func(*bdd.Set)) {
	keep(&s.start)
	keep(&s.goal)
	for i := range s.invariants {
		keep(&s.invariants[i])
	}
	s.forward.roots(keep)
	s.backward.roots(keep)
}

// step works on the side whose next layer promises to be cheaper. A step that
// takes far longer than the other side's would is put off.
func (s *Search) step() error {
	d, other := s.forward, s.backward
	if other.expected < d.expected {
		d, other = other, d
	}
	before := s.Work
	s.breakAt = before + max(2*other.expected, s.sizes.step)
	err := s.Try(func() {
		const workPerAdvance = 200
		s.Collect(s.roots)
		for !s.advance(d) {
			s.Collect(s.roots)
			s.Spend(workPerAdvance)
		}
	})
	s.breakAt, d.spent = 0, d.spent+s.Work-before
	if errors.Is(err, errStepTooLong) {
		d.expected = 2 * d.spent
		return nil
	} else if err == nil && !d.exhausted {
		size := s.Size(d.layers[len(d.layers)-1].states) + 1
		d.expected = int64(float64(d.spent) * min(float64(size)/float64(max(d.basis, 1)), 4))
		d.spent, d.basis = 0, size
	}
	return err
}

// bound is at most the cost of any plan. One that costs no more than the two
// complete distances together has made the sides meet.
func (s *Search) bound() fixed.Cost {
	if s.forward.exhausted || s.backward.exhausted {
		return s.best.cost()
	}
	a, b := s.forward.complete, s.backward.complete
	return min(max(a+b, a, b)+s.unit, s.best.cost())
}
