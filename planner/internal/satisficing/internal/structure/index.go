// Package structure reads from a task's operators what its variables are for:
// which are goals, which are vehicles, which are resources, and which actions
// refill those. All of it is guesswork that guides a search, so a wrong guess
// costs time or quality, and never makes a plan wrong.
package structure

import (
	"cmp"
	"slices"
	"sync"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/worker"
)

// None stands for no variable, no action or no particular value.
const None = -1

// The work of building an Index.
const workPerTransition, workPerOperator, workPerFact = 120, 150, 20

// Index is what all workers on one problem know of it. The zero value is filled
// in by the first to call Build.
type Index struct {
	once sync.Once
	task *fdr.Task
	// transitions[starts[f]:starts[f+1]] lead to fact f, and are sorted by From.
	transitions []Transition
	starts      []int32
	// implied has, for a fact and a variable, the only value that the fact leaves the variable.
	implied map[implication]int32
	// isImplied marks the variables that it has.
	isImplied []bool

	// Keys has one entry with no variable, and then all facts.
	Keys []fdr.Fact
	// Roles is by variable.
	Roles    []Role
	Vehicles []int32
	// Disturbs is by fact: every transition to it changes another, guarded variable.
	Disturbs []bool
	// Bodies has, by derived variable, the conjunctions that make it true.
	Bodies map[int32][][]fdr.Fact

	Goals []Goal
	// GoalOf is by variable: the first goal that has it among its Variables, or None.
	GoalOf []int32
	Epilogue
	Supplies
}

// Transition is one effect of an operator. It stands for all operators of the
// action that differ only in what they ask of resources.
type Transition struct {
	// From is None if the operator does not test the variable.
	From, Action, Operator int32
	// Conditional is the effect's place among the conditional ones, or None.
	Conditional int32
	// Key is the operator's condition on the widest other variable, by its place in Keys. Where a fact
	// has thousands of transitions, it rules most of them out without a look at their operators.
	Key int32
}

// Build fills in the index, at the worker's expense, unless that is done.
func (x *Index) Build(w *worker.Worker) {
	x.once.Do(func() {
		x.task = w.Task
		x.listBodies()
		x.listImplied()
		x.findEpilogue(w)
		x.listGoals(w)
		x.assignRoles(w)
		x.listTransitions(w)
		x.guardGoals(w)
		x.findSupplies(w)
		w.Charge(workPerTransition*len(x.transitions) + workPerOperator*len(w.Task.Operators) + workPerFact*w.Layout.Facts())
	})
}

// ValueIn returns the value that some facts give a variable, or None.
func ValueIn(facts []fdr.Fact, variable int32) int32 {
	for _, fact := range facts {
		if fact.Var == variable {
			return fact.Value
		}
	}
	return None
}

// operators yields those that the plan proper may use, with their indices.
func (x *Index) operators(w *worker.Worker) func(func(int32, *fdr.Operator) bool) {
	return func(yield func(int32, *fdr.Operator) bool) {
		for i := range x.task.Operators {
			operator := &x.task.Operators[i]
			if w.Costs[operator.Action] != heuristic.Unusable && !x.isInEpilogue(operator) && !yield(int32(i), operator) {
				return
			}
		}
	}
}

func (x *Index) eachTransition(w *worker.Worker, visit func(to int32, t Transition)) {
	var previous *fdr.Operator
	for i, operator := range x.operators(w) {
		isRepeat := previous != nil && x.differInResourcesOnly(previous, operator)
		add := func(effect fdr.Fact, when []fdr.Fact, conditional int) {
			from := max(x.sourceOf(operator, effect.Var), ValueIn(when, effect.Var))
			if from != effect.Value && (!isRepeat || x.IsResource(effect.Var)) {
				visit(w.Layout.Number(effect), Transition{From: from, Action: operator.Action, Operator: i, Conditional: int32(conditional)})
			}
		}
		for _, effect := range operator.Effects {
			add(effect, nil, None)
		}
		for k, effect := range operator.Conditional {
			add(effect.Set, effect.When, k)
		}
		previous = operator
	}
}

func (x *Index) differInResourcesOnly(a, b *fdr.Operator) bool {
	within := func(facts, others []fdr.Fact) bool {
		return !slices.ContainsFunc(facts, func(fact fdr.Fact) bool { return !x.IsResource(fact.Var) && !slices.Contains(others, fact) })
	}
	return a.Action == b.Action && len(a.Conditional)+len(b.Conditional) == 0 &&
		within(a.Pre, b.Pre) && within(b.Pre, a.Pre) && within(a.Effects, b.Effects) && within(b.Effects, a.Effects)
}

func (x *Index) listTransitions(w *worker.Worker) {
	x.Keys = []fdr.Fact{{Var: None}}
	for v, variable := range x.task.Variables {
		for value := range variable.Atoms {
			x.Keys = append(x.Keys, fdr.Fact{Var: int32(v), Value: int32(value)})
		}
	}
	x.starts = make([]int32, w.Layout.Facts()+1)
	x.eachTransition(w, func(to int32, _ Transition) { x.starts[to+1]++ })
	for fact := range w.Layout.Facts() {
		x.starts[fact+1] += x.starts[fact]
	}
	x.transitions = make([]Transition, x.starts[w.Layout.Facts()])
	next := slices.Clone(x.starts)
	x.eachTransition(w, func(to int32, t Transition) {
		t.Key = x.keyOf(w, &x.task.Operators[t.Operator], x.Keys[to+1].Var)
		x.transitions[next[to]] = t
		next[to]++
	})
	for fact := range int32(w.Layout.Facts()) {
		slices.SortFunc(x.Into(fact), func(a, b Transition) int { return cmp.Compare(a.From, b.From) })
	}
}

func (x *Index) keyOf(w *worker.Worker, operator *fdr.Operator, changed int32) (key int32) {
	widest := 0
	for _, fact := range operator.Pre {
		if values := len(x.task.Variables[fact.Var].Atoms); values > widest && fact.Var != changed && !x.IsResource(fact.Var) {
			key, widest = 1+w.Layout.Number(fact), values
		}
	}
	return key
}

// Into lists the transitions to a fact, given by its number.
func (x *Index) Into(fact int32) []Transition { return x.transitions[x.starts[fact]:x.starts[fact+1]] }

// Between lists the transitions to a fact from one value, which may be None.
func (x *Index) Between(from, fact int32) []Transition { return startingAt(x.Into(fact), from) }

// startingAt picks from transitions that are sorted by From.
func startingAt(all []Transition, from int32) []Transition {
	if len(all) == 0 || all[0].From > from {
		return nil
	}
	first, end := 0, len(all)
	for first < end {
		if middle := (first + end) / 2; all[middle].From < from {
			first = middle + 1
		} else {
			end = middle
		}
	}
	for end < len(all) && all[end].From == from {
		end++
	}
	return all[first:end]
}

// Conditions returns a transition's precondition, and the condition of its effect.
func (x *Index) Conditions(t Transition) [2][]fdr.Fact {
	operator := &x.task.Operators[t.Operator]
	if t.Conditional == None {
		return [2][]fdr.Fact{operator.Pre}
	}
	return [2][]fdr.Fact{operator.Pre, operator.Conditional[t.Conditional].When}
}

func (x *Index) listBodies() {
	x.Bodies = map[int32][][]fdr.Fact{}
	for _, axiom := range x.task.Axioms {
		x.Bodies[axiom.Head] = append(x.Bodies[axiom.Head], axiom.Body)
	}
}

type implication struct {
	fact     fdr.Fact
	variable int32
}

// listImplied reads the mutexes: an item that is in the hand is at none of its places.
func (x *Index) listImplied() {
	x.implied, x.isImplied = map[implication]int32{}, make([]bool, len(x.task.Variables))
	counts, sums := make([]int32, len(x.task.Variables)), make([]int32, len(x.task.Variables))
	for _, mutex := range x.task.Mutexes {
		for _, fact := range mutex {
			counts[fact.Var]++
			sums[fact.Var] += fact.Value
		}
		for _, member := range mutex {
			v, values := member.Var, int32(len(x.task.Variables[member.Var].Atoms))
			if counts[v] == values-1 && !x.isBinary(v) {
				x.isImplied[v] = true
				for _, fact := range mutex {
					x.implied[implication{fact, v}] = values*(values-1)/2 - sums[v]
				}
			}
			counts[v], sums[v] = 0, 0
		}
	}
}

// sourceOf returns the value that a variable has wherever an operator applies, or None.
func (x *Index) sourceOf(operator *fdr.Operator, variable int32) int32 {
	if value := ValueIn(operator.Pre, variable); value != None || !x.isImplied[variable] {
		return value
	}
	for _, fact := range operator.Pre {
		if value, isKnown := x.implied[implication{fact, variable}]; isKnown {
			return value
		}
	}
	return None
}
