// Package stubborn leaves out edges that only reorder independent actions.
//
// In a state that is not a goal, a set of operators is stubborn if it has
//   - all producers of one false goal fact,
//   - for each member that does not apply, all producers of one of its false
//     preconditions, and
//   - for each member that applies, all operators that it may disable, whose
//     effects it may contradict or alter, or that may alter its effects.
//
// Every plan uses a member. The first one that it uses already applies, and
// can be moved to the front without changing where the plan ends. So following
// members alone keeps a cheapest plan, and a shortest one among those, provided
// that costs do not depend on the state. The set is grown fact by fact, after
// Röger, Helmert, Seipp and Sievers (2020), so no table of operator pairs is needed.
package stubborn

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/statespace"
)

// Graph is a state space with only the edges of each state's stubborn set.
type Graph struct {
	task  *fdr.Task
	space *statespace.Space
	// Fact (v, d) has the number first[v]+d. Its producers are
	// lists[2*number+producers], and likewise its consumers.
	first []int32
	lists [][]int32
	// read is, by operator, the variables in the conditions of its effects.
	read [][]int32
}

// The roles that an operator has for a fact.
const (
	producers = iota
	consumers
)

// New prunes the task's space. It reports false if an operator or the goal
// tests a derived variable, or if costs depend on the state.
func New(task *fdr.Task, space *statespace.Space) (*Graph, bool) {
	if !supported(task) {
		return nil, false
	}
	g := &Graph{task: task, space: space, first: make([]int32, len(task.Variables)+1), read: make([][]int32, len(task.Operators))}
	for v, variable := range task.Variables {
		g.first[v+1] = g.first[v] + int32(len(variable.Atoms))
	}
	g.lists = make([][]int32, 2*g.first[len(task.Variables)])
	for i := range task.Operators {
		g.addOperator(int32(i))
	}
	return g, true
}

func supported(task *fdr.Task) bool {
	derived := func(fact fdr.Fact) bool { return task.Variables[fact.Var].Derived }
	derivedCondition := func(effect fdr.ConditionalEffect) bool { return slices.ContainsFunc(effect.When, derived) }
	return !slices.ContainsFunc(task.Goal, derived) &&
		!slices.ContainsFunc(task.Actions, func(a fdr.Action) bool { return len(a.Surcharges) > 0 }) &&
		!slices.ContainsFunc(task.Operators, func(o fdr.Operator) bool {
			return slices.ContainsFunc(o.Pre, derived) || slices.ContainsFunc(o.Conditional, derivedCondition)
		})
}

func (g *Graph) addOperator(i int32) {
	add := func(fact fdr.Fact, role int32) {
		list := &g.lists[g.listOf(fact, role)]
		if len(*list) == 0 || (*list)[len(*list)-1] != i {
			*list = append(*list, i)
		}
	}
	operator := &g.task.Operators[i]
	for _, fact := range operator.Pre {
		add(fact, consumers)
	}
	for _, fact := range operator.Effects {
		add(fact, producers)
	}
	var read []int32
	for _, effect := range operator.Conditional {
		add(effect.Set, producers)
		for _, fact := range effect.When {
			read = append(read, fact.Var)
		}
	}
	slices.Sort(read)
	g.read[i] = slices.Compact(read)
	// Any change to such a variable may alter the operator's effects.
	for _, v := range g.read[i] {
		for value := range g.first[v+1] - g.first[v] {
			add(fdr.Fact{Var: v, Value: value}, consumers)
		}
	}
}

func (g *Graph) listOf(fact fdr.Fact, role int32) int32 {
	return 2*(g.first[fact.Var]+fact.Value) + role
}

// Start returns the initial state.
func (g *Graph) Start() []uint64 { return g.space.Start() }

// NewWalker returns a Walker for use by one goroutine.
func (g *Graph) NewWalker() statespace.Walker { return g.newWalker() }
