// Package oracle gives tests small random tasks and their answers by brute
// force. It is slow, plain and shares no code with what it checks.
package oracle

import (
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
)

// Edge leads from one state of a Space to another, by index.
type Edge struct {
	From, To int
	Action   int32
}

// Space is every reachable state of a task. State 0 is the initial one.
type Space struct {
	Task   *fdr.Task
	States [][]int32
	// Numbers has the fluents of each state.
	Numbers [][]*big.Rat
	Edges   []Edge
	index   map[string]int
}

// Explore enumerates the task's states and edges.
func Explore(task *fdr.Task) *Space { return ExploreUpTo(task, math.MaxInt) }

// ExploreUpTo returns nil if the task has more states than the limit, or numbers of over 200 bits.
func ExploreUpTo(task *fdr.Task, limit int) *Space {
	space := &Space{Task: task, index: map[string]int{}}
	var numbers []*big.Rat
	for _, fluent := range task.Fluents {
		numbers = append(numbers, fluent.Init)
	}
	space.add(Derive(task, slices.Clone(task.Init), numbers...), numbers)
	isHuge := func(x *big.Rat) bool { return x.Num().BitLen()+x.Denom().BitLen() > 200 }
	for from := 0; from < len(space.States); from++ {
		if len(space.States) > limit || limit < math.MaxInt && slices.ContainsFunc(space.Numbers[from], isHuge) {
			return nil
		}
		for action := range int32(len(task.Actions)) {
			if next, numbers := Step(task, space.States[from], space.Numbers[from], action); next != nil {
				space.Edges = append(space.Edges, Edge{from, space.add(next, numbers), action})
			}
		}
	}
	return space
}

func (s *Space) add(state []int32, numbers []*big.Rat) int {
	if index, known := s.Index(state, numbers...); known {
		return index
	}
	s.index[fmt.Sprint(state, numbers)] = len(s.States)
	s.States, s.Numbers = append(s.States, state), append(s.Numbers, numbers)
	return len(s.States) - 1
}

// Index finds a state in the space.
func (s *Space) Index(state []int32, numbers ...*big.Rat) (index int, reachable bool) {
	index, reachable = s.index[fmt.Sprint(state, numbers)]
	return index, reachable
}

// Distances returns each state's least cost to a goal, or fixed.Infinite.
func (s *Space) Distances(cost func(Edge) fixed.Cost) []fixed.Cost {
	distances := make([]fixed.Cost, len(s.States))
	for i, state := range s.States {
		if !fdr.Holds(s.Task.Goal, state) {
			distances[i] = fixed.Infinite
		}
	}
	for changed := true; changed; {
		changed = false
		for _, edge := range s.Edges {
			if through := fixed.Add(cost(edge), distances[edge.To]); through < distances[edge.From] {
				distances[edge.From], changed = through, true
			}
		}
	}
	return distances
}

// PDDLCost is the edge's cost by the task.
func (s *Space) PDDLCost(edge Edge) fixed.Cost {
	action, state := s.Task.Actions[edge.Action], s.States[edge.From]
	cost := action.CostIn(state)
	for _, surcharge := range action.Surcharges {
		if surcharge.Extra != nil && fdr.Holds(surcharge.When, state) {
			extra, _, _ := fixed.Scale(s.Task.Scale).FromRat(Value(surcharge.Extra, s.Numbers[edge.From]))
			cost += extra
		}
	}
	return cost
}

// Apply returns the state that an action leads to, or nil if it does not apply.
func Apply(task *fdr.Task, state []int32, action int32) []int32 {
	next, _ := Step(task, state, nil, action)
	return next
}

// Step is Apply for a task with fluents.
func Step(task *fdr.Task, state []int32, numbers []*big.Rat, action int32) ([]int32, []*big.Rat) {
	for _, operator := range task.Operators {
		if operator.Action != action || !fdr.Holds(operator.Pre, state) {
			continue
		}
		next := slices.Clone(state)
		for _, effect := range operator.Effects {
			next[effect.Var] = effect.Value
		}
		for _, effect := range operator.Conditional {
			if fdr.Holds(effect.When, state) {
				next[effect.Set.Var] = effect.Set.Value
			}
		}
		numbers = updated(&operator, state, numbers)
		return Derive(task, next, numbers...), numbers
	}
	return nil, nil
}

// Derive sets the state's derived variables and returns it.
func Derive(task *fdr.Task, state []int32, numbers ...*big.Rat) []int32 {
	layers := 0
	for v, variable := range task.Variables {
		if variable.Derived {
			state[v], layers = 0, max(layers, variable.Layer+1)
		}
		if variable.Comparison != nil && holds(variable.Comparison, numbers) {
			state[v] = 1
		}
	}
	for layer := range layers {
		for changed := true; changed; {
			changed = false
			for _, axiom := range task.Axioms {
				if task.Variables[axiom.Head].Layer == layer && state[axiom.Head] == 0 && fdr.Holds(axiom.Body, state) {
					state[axiom.Head], changed = 1, true
				}
			}
		}
	}
	return state
}
