package linear

import (
	"math/big"

	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/statespace"
)

// State is a vertex, unpacked.
type State struct {
	// Values has one entry per variable, of which the derived ones wait for
	// Derive, and Counts one per fluent.
	Values []int32
	Counts []int64
	// IsCounted is false if some count had to be cut to MaxCount.
	IsCounted bool

	vertex    []uint64
	isDerived bool
	task      *Task
	walker    *statespace.TaskWalker
}

// NewState returns room for the states of one goroutine.
func (t *Task) NewState(space *statespace.Space) *State {
	return &State{Values: make([]int32, len(t.Variables)), Counts: make([]int64, len(t.Fluents)), task: t, walker: space.NewTaskWalker()}
}

// Read unpacks a vertex but for its derived variables, and keeps a reference to it.
func (s *State) Read(vertex []uint64) {
	for v, field := range s.task.basic {
		s.Values[v] = field.Get(vertex)
	}
	s.isDerived = false
	s.vertex, s.IsCounted = vertex, true
	if !s.walker.Multiples(vertex, s.Counts) {
		for f, number := range s.Numbers() {
			s.Counts[f] = s.task.count(int32(f), number)
		}
	}
	for f, count := range s.Counts {
		if count > MaxCount || count < -MaxCount {
			s.Counts[f], s.IsCounted = min(max(count, -MaxCount), MaxCount), false
		}
	}
}

// Derive sets the derived variables, comparisons among them, and returns the work that this takes.
func (s *State) Derive() heuristic.Work {
	if !s.isDerived {
		s.walker.Unpack(s.vertex, s.Values)
		s.isDerived = true
	}
	return heuristic.Work(20 + 8*(len(s.Values)-len(s.task.basic)))
}

// WorkToRead is what Read takes.
func (s *State) WorkToRead() heuristic.Work {
	return heuristic.Work(30 + 2*len(s.task.basic) + 4*len(s.Counts))
}

// Numbers returns the exact value of each fluent. It is slow.
func (s *State) Numbers() []*big.Rat { return s.walker.Numbers(s.vertex) }

// Deficit is by how much a threshold is missed, or 0 if that cannot be told.
func (s *State) Deficit(threshold Threshold) int64 {
	terms := s.task.Quantities[threshold.Quantity].Terms
	if terms == nil || !s.IsCounted {
		return 0
	}
	return threshold.Least - threshold.Sign*Sum(terms, s.Counts)
}
