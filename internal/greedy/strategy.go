package greedy

import (
	"math"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/heuristic/relax"
)

const (
	// minPatience is the least work that an attempt to improve the plan gets.
	minPatience heuristic.Work = 20_000_000
	// firstNeighbourhood is how many states the first polish may visit.
	firstNeighbourhood = 1 << 12
	// maxBytes is about the most that an attempt to improve the plan may store.
	maxBytes = 128 << 20
)

// weights are those of the attempts to improve the plan, in tenths, in turn.
// With 0 the cost so far is ignored.
var weights = [...]fixed.Cost{0, 50, 30, 20, 15, 10}

// pursue is the whole strategy. It returns nil when nothing better exists.
func (s *Search) pursue() error {
	s.mover = newMover(s.task)
	if err := s.spend(s.setUpWork()); err != nil {
		return err
	}
	guide, err := s.newGuide(s.mapCosts(func(int32) int32 { return 1 }), nil)
	if err != nil {
		return err
	}
	first, err := s.bestFirst(guide, attempt{patience: math.MaxInt64})
	if err != nil || first.exhausted {
		return err
	}
	patience := max(minPatience, s.work)
	if err := s.polish(first.plan, firstNeighbourhood); err != nil {
		return err
	}
	if guide, err = s.newGuide(s.guidingCosts(), guide.landmarks); err != nil {
		return err
	}
	return s.improve(guide, patience)
}

// improve tries each weight in turn, with a wider polish after each failure,
// and is more patient in every round.
func (s *Search) improve(guide *guide, patience heuristic.Work) error {
	size := firstNeighbourhood
	for ; ; patience += patience / 2 {
		for _, weight := range weights {
			if s.bestCost == 0 {
				return nil
			}
			result, err := s.bestFirst(guide, attempt{weight: weight, patience: patience})
			if err != nil || result.exhausted {
				return err
			}
			if result.plan != nil {
				err = s.polish(result.plan, firstNeighbourhood)
			} else if s.mayWiden(size, patience) {
				size *= 2
				err = s.polish(s.best, size)
			}
			if err != nil {
				return err
			}
		}
		patience = min(patience, math.MaxInt64/4)
	}
}

// mayWiden reports whether a neighbourhood twice as large is affordable.
func (s *Search) mayWiden(size int, patience heuristic.Work) bool {
	return 2*size*(8*s.width+48) <= maxBytes && heuristic.Work(size)*workPerNeighbour <= patience
}

// polish offers a plan and whatever cheaper ones are found near it.
func (s *Search) polish(plan []int32, size int) (err error) {
	for {
		s.offer(plan)
		if plan, err = s.eliminate(plan); err != nil {
			return err
		}
		cost := s.costOf(plan)
		if plan, err = s.searchNear(plan, size); err != nil || s.costOf(plan) == cost {
			return err
		}
	}
}

func (s *Search) mapCosts(change func(int32) int32) []int32 {
	costs := make([]int32, len(s.costs))
	for action, cost := range s.costs {
		if costs[action] = cost; cost != heuristic.Unusable {
			costs[action] = change(cost)
		}
	}
	return costs
}

// guidingCosts makes free actions cost something, or progress by them would go
// unnoticed.
func (s *Search) guidingCosts() []int32 {
	return s.mapCosts(func(cost int32) int32 { return min(cost+1, heuristic.MaxCost) })
}

// setUpWork is about what compiling the task once costs.
func (s *Search) setUpWork() (work heuristic.Work) {
	for i := range s.task.Operators {
		operator := &s.task.Operators[i]
		work += heuristic.Work(200 + 60*(len(operator.Pre)+len(operator.Effects)) + 300*len(operator.Conditional))
	}
	return work + heuristic.Work(500*len(s.task.Axioms))
}

// guide is the heuristics of a best-first search.
type guide struct {
	costs     []int32
	ff        *relax.FF
	landmarks *relax.Landmarks
}

// newGuide finds the landmarks unless they are given.
func (s *Search) newGuide(costs []int32, landmarks *relax.Landmarks) (g *guide, err error) {
	relaxation := relax.New(s.task, costs)
	if err = s.spend(s.setUpWork()); err == nil && landmarks == nil {
		s.walker.Unpack(s.start, s.state)
		landmarks, err = relaxation.Landmarks(s.state, s.spend)
	}
	return &guide{costs, relaxation.FF(), landmarks}, err
}
