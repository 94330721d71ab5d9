package statespace

import (
	"cmp"
	"maps"
	"math/big"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
)

// Err is nil unless a walker has met a number or a cost too large to hold
// exactly. Such an edge is left out, or made too cheap. Paths that were found
// are still paths, but no search proves anything once Err is not nil.
func (s *Space) Err() error { return s.generator.Store.Err() }

// PackNumbers stores one number per fluent in the vertex, and leaves its variables
// as they are. It fails for a number that a fluent's bounds or unit rule out.
func (s *Space) PackNumbers(numbers []*big.Rat, vertex []uint64) error {
	for fluent, number := range numbers {
		if err := s.generator.Store.Write(vertex, int32(fluent), number); err != nil {
			return err
		}
	}
	return nil
}

// UpdateNumbers applies the Updates of the task's operator with that index, whose
// precondition must hold, and leaves the variables as they are. It is given the
// values of the derived variables that the updates test. It fails, and changes
// nothing, where Successors would leave the edge out; see [Space.Err].
func (w *TaskWalker) UpdateNumbers(vertex []uint64, operator int, derived []fdr.Fact) bool {
	return w.walker.UpdateNumbers(vertex, operator, derived)
}

// Cost is the PDDL cost, in the task's Scale, of an edge that leaves the vertex.
// Rounding has taken at most the action's Slack off it.
func (w *TaskWalker) Cost(vertex []uint64, label int32) int64 { return w.walker.Cost(vertex, label) }

// ExactCost is Cost as a plain number, with nothing rounded. It is slow.
func (w *TaskWalker) ExactCost(vertex []uint64, label int32) *big.Rat {
	action, state := &w.task.Actions[label], make([]int32, len(w.task.Variables))
	w.Unpack(vertex, state)
	cost := new(big.Rat)
	add := func(exact *big.Rat, rounded int64) {
		cost.Add(cost, cmp.Or(exact, big.NewRat(rounded, fixed.Scale(w.task.Scale).One())))
	}
	add(action.Exact, action.Cost)
	for _, surcharge := range action.Surcharges {
		if !fdr.Holds(surcharge.When, state) {
			continue
		}
		add(surcharge.Exact, surcharge.Amount)
		if surcharge.Extra != nil {
			add(surcharge.Extra.Evaluate(w.Numbers(vertex)), 0)
		}
	}
	return cost
}

// Numbers returns the exact value of each of the task's Fluents. They must not be changed.
func (w *TaskWalker) Numbers(vertex []uint64) []*big.Rat { return w.walker.Store.Numbers(vertex) }

// Multiples is a fast form of Numbers, which sets how many times each fluent
// holds its Unit. It fails if one has no Unit, or is unusually large.
func (w *TaskWalker) Multiples(vertex []uint64, multiples []int64) bool {
	return w.walker.Store.Multiples(vertex, multiples)
}

// Values returns the numbers of the state by name, as "(fuel van)", however the
// task holds them, and leaves out those that are undefined. They must not be
// changed. It takes a task that was grounded with the whole state kept.
func (w *TaskWalker) Values(vertex []uint64) map[string]*big.Rat {
	state := make([]int32, len(w.task.Variables))
	w.Unpack(vertex, state)
	values := make(map[string]*big.Rat, len(w.task.Constants)+len(w.task.Fluents))
	maps.Copy(values, w.task.Constants)
	for v, value := range state {
		if variable := &w.task.Variables[v]; variable.Fluent != "" && variable.Numbers[value] != nil {
			values[variable.Fluent] = variable.Numbers[value]
		}
	}
	for i, number := range w.Numbers(vertex) {
		if fluent := &w.task.Fluents[i]; fdr.Holds(fluent.Defined, state) {
			values[fluent.Name] = number
		}
	}
	return values
}
