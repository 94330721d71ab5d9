package symmetry

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
)

// model is what a symmetry has to preserve.
type model struct {
	// task is the source with its numbers spelled as facts.
	source, task *fdr.Task
	// Fact (v, d) has the number first[v]+d.
	first      []int32
	variableOf []int32
	// Only facts of one colour, and actions of one class, may be swapped.
	factColours []uint64
	classes     []int32
}

// Flags in the colour of a fact. The bits above them hold its layer.
const (
	inGoal = 1 << iota
	pinned
	derivedFalse
	derivedTrue
	layerUnit
)

func newModel(source *fdr.Task, colours []int64) *model {
	task := spellNumbers(source)
	m := &model{source: source, task: task, first: make([]int32, len(task.Variables)+1), classes: make([]int32, len(task.Actions))}
	for v, variable := range task.Variables {
		m.first[v+1] = m.first[v] + int32(len(variable.Atoms))
		for value := range variable.Atoms {
			var colour uint64
			if variable.Derived {
				colour = derivedFalse<<value + layerUnit*uint64(variable.Layer)
			}
			m.variableOf, m.factColours = append(m.variableOf, int32(v)), append(m.factColours, colour)
		}
	}
	for _, fact := range task.Goal {
		m.factColours[m.number(fact)] |= inGoal
	}
	type class struct {
		cost   fixed.Cost
		colour int64
	}
	numbers := map[class]int32{}
	for i, action := range task.Actions {
		c := class{cost: action.Cost}
		if colours != nil {
			c.colour = colours[i]
		}
		if _, known := numbers[c]; !known {
			numbers[c] = int32(len(numbers))
		}
		m.classes[i] = numbers[c]
	}
	return m
}

func (m *model) facts() int32 { return int32(len(m.variableOf)) }

func (m *model) number(fact fdr.Fact) int32 { return m.first[fact.Var] + fact.Value }

func (m *model) fact(number int32) fdr.Fact {
	v := m.variableOf[number]
	return fdr.Fact{Var: v, Value: number - m.first[v]}
}

// pin lets the variable's initial value be swapped only with other pinned ones.
func (m *model) pin(v int32) { m.factColours[m.first[v]+m.task.Init[v]] |= pinned }

// rename returns the state with each fact replaced by its image.
func (m *model) rename(state, image []int32) []int32 {
	renamed := make([]int32, len(state))
	for v, value := range state {
		fact := m.fact(image[m.first[v]+value])
		renamed[fact.Var] = fact.Value
	}
	return renamed
}

// ranks gives each effect a rank above those of all earlier effects that it
// may overwrite with another value. The firing effect of the highest rank thus
// decides a variable, and the order of the list matters no more.
func (m *model) ranks(effects []fdr.ConditionalEffect) []int32 {
	if len(effects) == 0 {
		return nil
	}
	ranks := make([]int32, len(effects))
	earlier := map[int32][]int{}
	for i, effect := range effects {
		for _, j := range earlier[effect.Set.Var] {
			if ranks[j] >= ranks[i] && effects[j].Set != effect.Set && compatible(effects[j].When, effect.When) {
				ranks[i] = ranks[j] + 1
			}
		}
		earlier[effect.Set.Var] = append(earlier[effect.Set.Var], i)
	}
	return ranks
}

func compatible(a, b []fdr.Fact) bool {
	for _, fact := range a {
		if slices.ContainsFunc(b, func(other fdr.Fact) bool { return other.Var == fact.Var && other != fact }) {
			return false
		}
	}
	return true
}
