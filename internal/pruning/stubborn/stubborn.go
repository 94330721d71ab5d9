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
	"context"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/heuristic/numeric/linear"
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
	// rivals is, by operator, the lists that its updates interfere with. It is nil without fluents.
	rivals [][]int32
	// goal is the part of the task's that no axiom derives.
	goal []fdr.Fact
}

// The roles that an operator has for a fact.
const (
	producers = iota
	consumers
)

// New prunes the task's space. It reports false if an operator or, without
// numbers, the goal tests a variable that axioms derive, if costs depend on the
// state, or if comparisons are too many.
func New(task *fdr.Task, space *statespace.Space) (*Graph, bool) {
	if !supported(task) {
		return nil, false
	}
	g := &Graph{task: task, space: space, first: make([]int32, len(task.Variables)+1), read: make([][]int32, len(task.Operators))}
	for v, variable := range task.Variables {
		g.first[v+1] = g.first[v] + int32(len(variable.Atoms))
	}
	g.lists = make([][]int32, 2*(int(g.first[len(task.Variables)])+len(task.Fluents)))
	for i := range task.Operators {
		g.addOperator(int32(i))
	}
	g.goal = slices.DeleteFunc(slices.Clone(task.Goal), func(fact fdr.Fact) bool { return hasAxioms(task, fact) })
	if len(task.Fluents) > 0 {
		numbers, err := linear.New(context.Background(), task)
		if err != nil || numbers.IgnoresAny() {
			return nil, false
		}
		g.lists = append(g.lists, make([][]int32, 2*len(numbers.Quantities))...)
		g.rivals = make([][]int32, len(task.Operators))
		for i := range task.Operators {
			g.addNumbers(numbers, int32(i))
		}
	}
	return g, true
}

func hasAxioms(task *fdr.Task, fact fdr.Fact) bool {
	return task.Variables[fact.Var].Derived && task.Variables[fact.Var].Comparison == nil
}

func supported(task *fdr.Task) bool {
	derived := func(fact fdr.Fact) bool { return hasAxioms(task, fact) }
	return (len(task.Fluents) > 0 || !slices.ContainsFunc(task.Goal, derived)) &&
		!slices.ContainsFunc(task.Actions, func(a fdr.Action) bool { return len(a.Surcharges) > 0 }) &&
		!slices.ContainsFunc(task.Operators, func(o fdr.Operator) bool {
			return slices.ContainsFunc(o.Pre, derived) || slices.ContainsFunc(conditionsOf(&o), derived)
		})
}

// conditionsOf lists the facts on which an operator's effects and updates depend.
func conditionsOf(operator *fdr.Operator) (facts []fdr.Fact) {
	for _, effect := range operator.Conditional {
		facts = append(facts, effect.When...)
	}
	for _, update := range operator.Updates {
		facts = append(facts, update.When...)
	}
	return facts
}

func (g *Graph) enter(list, operator int32) {
	if members := g.lists[list]; len(members) == 0 || members[len(members)-1] != operator {
		g.lists[list] = append(members, operator)
	}
}

func (g *Graph) addOperator(i int32) {
	add := func(fact fdr.Fact, role int32) { g.enter(g.listOf(fact, role), i) }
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
	}
	for _, fact := range conditionsOf(operator) {
		read = append(read, fact.Var)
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
