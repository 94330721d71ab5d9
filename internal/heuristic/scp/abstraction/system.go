// Package abstraction holds abstract transition systems, however they were
// made, and computes their goal distances and saturated costs.
package abstraction

import "github.com/plandem-go/plandem/internal/heuristic"

// Infinite is the distance of a dead end and the cost of an operator that no
// plan can use. Finite ones are cut to heuristic.MaxValue.
const Infinite = heuristic.DeadEnd

// Mapping takes reachable states to abstract ones.
type Mapping interface {
	Locate(state []int32) int32
}

// Transition joins two different abstract states.
type Transition struct{ From, To, Label int32 }

// Label stands for operators that have the same transitions. An operator that
// is in no label never changes the abstract state; none is in two.
type Label struct {
	Operators []int32
	// Loops says that the operators may also leave an abstract state as it is.
	Loops bool
}

// Arc is a transition as its target stores it.
type Arc struct{ From, Label int32 }

// System is an abstraction with its transitions listed by target.
type System struct {
	Mapping Mapping
	Labels  []Label
	Goals   []int32

	// The arcs into state s are arcs[first[s]:first[s+1]].
	first     []int32
	arcs      []Arc
	operators int
}

// Assign makes s the system of these parts. It reuses the memory of its arcs.
func (s *System) Assign(states int, transitions []Transition, labels []Label, goals []int32) {
	s.Labels = labels
	s.Goals = goals
	s.operators = 0
	for _, label := range labels {
		s.operators += len(label.Operators)
	}
	s.first, s.arcs = Resize(s.first, states+1), Resize(s.arcs, len(transitions))
	clear(s.first)
	for _, transition := range transitions {
		s.first[transition.To]++
	}
	for state := range states {
		s.first[state+1] += s.first[state]
	}
	for _, transition := range transitions {
		s.first[transition.To]--
		s.arcs[s.first[transition.To]] = Arc{transition.From, transition.Label}
	}
}

// Clone returns a copy that shares only the Mapping.
func (s *System) Clone() *System {
	clone := &System{
		Mapping: s.Mapping, Labels: make([]Label, len(s.Labels)), Goals: append([]int32(nil), s.Goals...),
		first: append([]int32(nil), s.first...), arcs: append([]Arc(nil), s.arcs...), operators: s.operators,
	}
	operators := make([]int32, 0, s.operators)
	for i, label := range s.Labels {
		operators = append(operators, label.Operators...)
		clone.Labels[i] = Label{operators[len(operators)-len(label.Operators):], label.Loops}
	}
	return clone
}

// States is the number of abstract states.
func (s *System) States() int { return len(s.first) - 1 }

// Into returns the arcs that end in a state.
func (s *System) Into(state int32) []Arc { return s.arcs[s.first[state]:s.first[state+1]] }

// Bytes is about the memory that the system, its mapping and its tables take.
func (s *System) Bytes() int {
	return 8*len(s.arcs) + 64*len(s.first) + 32*len(s.Labels) + 4*s.operators
}

// Resize returns a slice of the length with unspecified contents, in the old
// one's memory if that is enough.
func Resize[T int32 | uint64 | Arc](old []T, length int) []T {
	if cap(old) < length {
		return make([]T, length, length+length/8)
	}
	return old[:length]
}
