package satisficing

import (
	"math"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/heuristic/relax"
)

const (
	// minPatience is the least work that an attempt gets.
	minPatience heuristic.Work = 20_000_000
	// firstNeighbourhood is how many edges the first polish may visit.
	firstNeighbourhood = 1 << 12
	// maxBytes is about the most that an attempt may store.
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
	guide, err := s.newGuide(0, nil)
	if err != nil {
		return err
	}
	first, err := s.findFirst(guide)
	if err != nil || first.exhausted {
		return err
	}
	patience := max(minPatience, s.work/4)
	if err := s.polish(first.plan, firstNeighbourhood); err != nil {
		return err
	}
	if guide, err = s.newGuide(s.guidingScale(), guide.landmarks); err != nil {
		return err
	}
	return s.improve(guide, patience)
}

// findFirst shares its work between two kinds of greedy search. One follows
// preferred actions, which is quick or goes astray by luck, so it starts afresh
// each time. The other also seeks novel states, and is never discarded.
func (s *Search) findFirst(guide *guide) (outcome, error) {
	steady := s.newBestFirst(guide, attempt{curious: true})
	defer steady.states.Release()
	for patience := max(minPatience, s.work); ; patience = longer(patience) {
		result, err := s.try(guide, attempt{}, patience)
		if err == nil && !result.isFinal() {
			result, err = steady.run(patience)
		}
		if err != nil || result.isFinal() {
			return result, err
		}
	}
}

func longer(patience heuristic.Work) heuristic.Work {
	return min(patience+patience/2, math.MaxInt64/4)
}

// improve tries each weight in turn, and is more patient in every round.
func (s *Search) improve(guide *guide, patience heuristic.Work) error {
	// The best plan has been polished with a neighbourhood of this size.
	size := firstNeighbourhood
	for ; ; patience = longer(patience) {
		for _, weight := range weights {
			if s.bestCost == 0 {
				return nil
			}
			result, err := s.try(guide, attempt{weight: weight}, patience)
			if err != nil || result.exhausted {
				return err
			}
			if result.plan != nil {
				size = firstNeighbourhood
				err = s.polish(result.plan, size)
			}
			for err == nil && s.affords(4*size, patience) {
				size *= 4
				err = s.polish(s.best, size)
			}
			if err != nil {
				return err
			}
		}
	}
}

// affords reports whether a neighbourhood is within the limits of an attempt.
func (s *Search) affords(size int, patience heuristic.Work) bool {
	return size*(8*s.width+48) <= maxBytes && heuristic.Work(size)*workPerNeighbour <= patience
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

// guidingScale keeps the guide's charge for a step small beside real costs.
func (s *Search) guidingScale() int32 {
	least, most := heuristic.MaxCost, int32(0)
	for _, cost := range s.costs {
		if cost > 0 && cost != heuristic.Unusable {
			least, most = min(least, cost), max(most, cost)
		}
	}
	if least == most && !slices.Contains(s.costs, 0) {
		return 1
	}
	return max(1, min(8/least, heuristic.MaxCost/(most+1)))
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
	// costs are the true ones times scale, plus 1 so that progress by free
	// actions is noticed. For the first plan the scale is 0.
	costs     []int32
	scale     fixed.Cost
	ff        *relax.FF
	landmarks *relax.Landmarks
}

// newGuide finds the landmarks unless they are given.
func (s *Search) newGuide(scale int32, landmarks *relax.Landmarks) (g *guide, err error) {
	costs := slices.Clone(s.costs)
	for action, cost := range costs {
		if cost != heuristic.Unusable {
			costs[action] = min(scale*cost+1, heuristic.MaxCost)
		}
	}
	relaxation := relax.New(s.task, costs)
	if err = s.spend(s.setUpWork()); err == nil && landmarks == nil {
		s.walker.Unpack(s.start, s.state)
		landmarks, err = relaxation.Landmarks(s.state, s.spend)
	}
	return &guide{costs: costs, scale: fixed.Cost(scale), ff: relaxation.FF(), landmarks: landmarks}, err
}
