package decoupled

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/digraph"
	"github.com/plandem-go/plandem/internal/pruning/parts"
)

// inCentre is the factor of all that is in no leaf. Leaves count from 1.
const inCentre = 0

// fork splits a task into a centre and leaves. An action of a leaf changes only that
// leaf, and may need facts of the centre. No other action has anything to do with it.
type fork struct {
	*fdr.Task
	// factorOf is by part of the state, and then by action.
	factorOf []int
	leaves   int
}

// newFork makes a leaf of each component of the causal graph on which no other depends.
func newFork(task *fdr.Task) *fork {
	successors := causalGraph(task)
	component := digraph.Components(successors)
	const unnumbered = -1
	factors := make([]int, slices.Max(append(component, 0))+1)
	for i := range task.Operators {
		parts.Written(task, &task.Operators[i], func(part int) { factors[component[part]] = unnumbered })
	}
	for node, next := range successors {
		if slices.ContainsFunc(next, func(other int) bool { return component[other] != component[node] }) {
			factors[component[node]] = inCentre
		}
	}
	f := &fork{Task: task}
	for _, c := range component {
		if factors[c] == unnumbered {
			f.leaves++
			factors[c] = f.leaves
		}
		f.factorOf = append(f.factorOf, factors[c])
	}
	return f
}

// causalGraph has the parts of the state and then the actions. Only a precondition
// makes an arc that leads one way.
func causalGraph(task *fdr.Task) [][]int {
	successors := make([][]int, parts.Count(task)+len(task.Actions))
	tieTo := func(node int) func(int) {
		return func(other int) {
			successors[node] = append(successors[node], other)
			successors[other] = append(successors[other], node)
		}
	}
	for part, sources := range parts.Sources(task) {
		for _, source := range sources {
			tieTo(part)(source)
		}
	}
	for i := range task.Operators {
		operator := &task.Operators[i]
		node := parts.Count(task) + int(operator.Action)
		if changesNothing(operator) {
			continue
		}
		parts.Written(task, operator, tieTo(node))
		parts.Inputs(task, operator, tieTo(node))
		parts.InFacts(operator.Pre, func(part int) { successors[part] = append(successors[part], node) })
		for _, surcharge := range task.Actions[operator.Action].Surcharges {
			parts.InFacts(surcharge.When, tieTo(node))
			if surcharge.Extra != nil {
				parts.InValue(task, surcharge.Extra, tieTo(node))
			}
		}
	}
	return successors
}

func changesNothing(operator *fdr.Operator) bool {
	return len(operator.Effects)+len(operator.Conditional)+len(operator.Updates) == 0
}

// split sorts facts into those of a factor and the others.
func (f *fork) split(facts []fdr.Fact, factor int) (own, others []fdr.Fact) {
	for _, fact := range facts {
		if f.factorOf[fact.Var] == factor {
			own = append(own, fact)
		} else {
			others = append(others, fact)
		}
	}
	return own, others
}

// piece is one factor as a task. It has all variables, but changes and needs only its
// own, and has an action for each of its operators.
type piece struct {
	*fdr.Task
	// actions and guards are by action: the whole task's, and what it needs of the centre.
	actions []int32
	guards  [][]fdr.Fact
}

func (f *fork) pieces() []piece {
	pieces := make([]piece, f.leaves+1)
	for factor := range pieces {
		task := &fdr.Task{Variables: f.Variables, Init: f.Init, Axioms: f.Axioms, Fluents: f.Fluents, Scale: f.Scale}
		task.Goal, _ = f.split(f.Goal, factor)
		pieces[factor].Task = task
	}
	for _, operator := range f.Operators {
		if changesNothing(&operator) {
			continue
		}
		factor := f.factorOf[parts.Count(f.Task)+int(operator.Action)]
		p := &pieces[factor]
		own, guard := f.split(operator.Pre, factor)
		p.actions = append(p.actions, operator.Action)
		p.guards = append(p.guards, guard)
		p.Actions = append(p.Actions, f.Actions[operator.Action])
		operator.Action, operator.Pre = int32(len(p.Operators)), own
		p.Operators = append(p.Operators, operator)
	}
	return pieces
}

// divides reports whether a step may divide. A leaf is explored as if the centre
// allowed every step, and nothing keeps a divisor from 0 in the states beyond the real ones.
func divides(task *fdr.Task) (found bool) {
	var look func(value *fdr.Expression)
	look = func(value *fdr.Expression) {
		for _, product := range value.Products {
			found = found || product.Divides
			look(product.Left)
			look(product.Right)
		}
	}
	for i := range task.Operators {
		for _, update := range task.Operators[i].Updates {
			look(update.Value)
		}
		for _, surcharge := range task.Actions[task.Operators[i].Action].Surcharges {
			if surcharge.Extra != nil {
				look(surcharge.Extra)
			}
		}
	}
	return found
}
