// Package oracle gives tests small random tasks and their answers by brute
// force. It is slow, plain and shares no code with what it checks.
package oracle

import (
	"fmt"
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
	Edges  []Edge
	index  map[string]int
}

// Explore enumerates the task's states and edges.
func Explore(task *fdr.Task) *Space {
	space := &Space{Task: task, index: map[string]int{}}
	space.add(Derive(task, slices.Clone(task.Init)))
	for from := 0; from < len(space.States); from++ {
		for action := range int32(len(task.Actions)) {
			if next := Apply(task, space.States[from], action); next != nil {
				space.Edges = append(space.Edges, Edge{from, space.add(next), action})
			}
		}
	}
	return space
}

func (s *Space) add(state []int32) int {
	if index, known := s.Index(state); known {
		return index
	}
	s.index[fmt.Sprint(state)] = len(s.States)
	s.States = append(s.States, state)
	return len(s.States) - 1
}

// Index finds a state in the space.
func (s *Space) Index(state []int32) (index int, reachable bool) {
	index, reachable = s.index[fmt.Sprint(state)]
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
	return s.Task.Actions[edge.Action].CostIn(s.States[edge.From])
}

// Apply returns the state that an action leads to, or nil if it does not apply.
func Apply(task *fdr.Task, state []int32, action int32) []int32 {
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
		return Derive(task, next)
	}
	return nil
}

// Derive sets the state's derived variables and returns it.
func Derive(task *fdr.Task, state []int32) []int32 {
	layers := 0
	for v, variable := range task.Variables {
		if variable.Derived {
			state[v], layers = 0, max(layers, variable.Layer+1)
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
