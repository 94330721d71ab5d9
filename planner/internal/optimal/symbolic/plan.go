package symbolic

import (
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/planner/internal/optimal/symbolic/bdd"
)

// meeting is a state that both sides have reached, with its distance on each.
type meeting struct {
	state             []bool
	fromStart, toGoal fixed.Cost
}

func (m meeting) cost() fixed.Cost {
	if m.state == nil {
		return fixed.Infinite
	}
	return m.fromStart + m.toGoal
}

// meet looks for a cheaper plan through states that one side has reached.
func (s *Search) meet(d *side, reached layer) {
	other := s.forward
	if !d.backward {
		other = s.backward
		// The backward side may never get as far as closing the goal.
		if reached.distance < s.best.cost() && s.Meets(reached.states, s.goal) {
			s.best = meeting{s.Pick(s.And(reached.states, s.goal), s.bits), reached.distance, 0}
		}
	}
	if !s.Meets(reached.states, other.closed) {
		return
	}
	for _, l := range other.layers {
		if reached.distance+l.distance >= s.best.cost() {
			return
		} else if s.Meets(reached.states, l.states) {
			s.best = meeting{s.Pick(s.And(reached.states, l.states), s.bits), reached.distance, l.distance}
			if d.backward {
				s.best.fromStart, s.best.toGoal = l.distance, reached.distance
			}
		}
	}
}

// plan returns the actions from the start through the best meeting to the goal.
func (s *Search) plan() []int32 {
	actions := s.retrace(s.forward, s.start, s.best.state, s.best.fromStart)
	slices.Reverse(actions)
	return append(actions, s.retrace(s.backward, s.goal, s.best.state, s.best.toGoal)...)
}

// retrace walks from a state to a side's origin, always into an earlier layer.
func (s *Search) retrace(d *side, origin bdd.Set, state []bool, distance fixed.Cost) (actions []int32) {
	for here := s.Only(state); !s.Meets(here, origin); here = s.Only(state) {
		earlier := d.layers
		if at := slices.IndexFunc(earlier, func(l layer) bool { return l.distance == distance && s.Meets(here, l.states) }); at >= 0 {
			earlier = earlier[:at]
		}
		from := state
		next, cost := s.stepInto(earlier, here, distance, !d.backward)
		to := next
		if !d.backward {
			from, to = to, from
		}
		at := slices.IndexFunc(s.operators, func(m move) bool { return m.cost == cost && s.Relates(m.relation, from, to) })
		actions = append(actions, s.operators[at].action)
		state = next
		distance = distance - cost
	}
	return actions
}

// stepInto finds a neighbour among the layers that is nearer by the cost of the step.
func (s *Search) stepInto(layers []layer, here bdd.Set, distance fixed.Cost, backward bool) (state []bool, cost fixed.Cost) {
	// A free step comes last, since it only leads to a state that a paid one must leave.
	for _, m := range slices.Backward(s.moves) {
		at, found := find(layers, distance-m.cost)
		if !found {
			continue
		}
		neighbours := s.Image(here, m.relation, backward)
		for ; at < len(layers) && layers[at].distance == distance-m.cost; at++ {
			if common := s.And(neighbours, layers[at].states); common != bdd.None {
				return s.Pick(common, s.bits), m.cost
			}
		}
	}
	panic("a state of a symbolic search has no neighbour in an earlier layer")
}
