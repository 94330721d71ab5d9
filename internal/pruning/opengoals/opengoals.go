// Package opengoals leaves out edges by the goals that, once met, stay met.
//
// An action that serves only such goals is useless where they hold: a plan can
// do without it. And an action that does nothing but meet one may as well be taken
// at once, if a plan would have to pay as much for that goal later and gain
// nothing else by it. Either rule keeps a cheapest plan, and a shortest one among
// those, provided that costs do not depend on the state.
package opengoals

import (
	"math/bits"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/heuristic/numeric/linear"
)

// goalSet has a bit for each lasting goal, and one for all the others, which always count as open.
type goalSet = uint64

const (
	otherGoals goalSet = 1 << mostLasting
	// mostLasting is how many goals are told apart.
	mostLasting = 63
	// workPerOperator is about what Find takes.
	workPerOperator = 1500
)

// Rules say what each action is good for. They never change.
type Rules struct {
	lasting []fdr.Fact
	// serves and settles are by action. The latter is the goal for which it may be taken at once, or 0.
	serves, settles []goalSet
}

// Work is about what Find spends on a task.
func Work(task *fdr.Task) heuristic.Work {
	return workPerOperator * heuristic.Work(len(task.Operators)+len(task.Axioms))
}

// Find returns the rules under one cost for each action, or nil if they could prune nothing.
func Find(task *fdr.Task, costs []int64) *Rules {
	if slices.ContainsFunc(task.Actions, func(a fdr.Action) bool { return len(a.Surcharges) > 0 }) {
		return nil
	}
	a := newAnalysis(task)
	r := &Rules{serves: a.serves, settles: make([]goalSet, len(task.Actions))}
	for _, goal := range task.Goal {
		if len(r.lasting) < mostLasting && a.isLasting(goal) {
			a.need(a.number(goal), 1<<len(r.lasting))
			r.lasting = append(r.lasting, goal)
		} else {
			a.need(a.number(goal), otherGoals)
		}
	}
	a.propagate()
	for i, goal := range r.lasting {
		for _, action := range a.quickestWays(goal, costs) {
			r.settles[action] = 1 << i
		}
	}
	// Where all lasting goals are met, little is left to search.
	all := goalSet(1)<<len(r.lasting) - 1
	mayBeUseless := func(served goalSet) bool { return served&otherGoals == 0 && (served != all || all == 0) }
	if !slices.ContainsFunc(r.serves, mayBeUseless) && slices.Max(append(r.settles, 0)) == 0 {
		return nil
	}
	return r
}

// WithoutUseless returns the task less the operators that serve no goal. Every
// plan is still one when it is rid of those, whatever the costs of actions.
func WithoutUseless(task *fdr.Task) *fdr.Task {
	rules := Find(task, make([]int64, len(task.Actions)))
	if rules == nil {
		return task
	}
	useful := *task
	useful.Operators = slices.DeleteFunc(slices.Clone(task.Operators), func(o fdr.Operator) bool { return rules.serves[o.Action] == 0 })
	return &useful
}

// indexOf is the number of the first goal of a set.
func indexOf(goals goalSet) int { return bits.TrailingZeros64(goals) }

// analysis works back from the goals to the facts and fluents that they may need.
// Fluents are numbered after the facts.
type analysis struct {
	*fdr.Task
	first []int
	// makers lists the operators that may set a fact or change a fluent, and bodies what a variable is derived from.
	makers, bodies [][]int
	// users counts the operators and axioms that need a fact.
	users  []int
	needed []goalSet
	serves []goalSet
	// operatorServes may lag behind serves, which covers all operators of an action.
	operatorServes []goalSet
	queue          []int
}

func newAnalysis(task *fdr.Task) *analysis {
	a := &analysis{Task: task, first: []int{0}, serves: make([]goalSet, len(task.Actions)), operatorServes: make([]goalSet, len(task.Operators))}
	for v, variable := range task.Variables {
		a.first = append(a.first, a.first[v]+len(variable.Atoms))
	}
	size := a.numberOfFluent(int32(len(task.Fluents)))
	a.makers, a.bodies = make([][]int, size), make([][]int, size)
	a.needed, a.users = make([]goalSet, size), make([]int, size)
	for i := range task.Operators {
		a.eachOutput(&task.Operators[i], func(number int) { a.makers[number] = append(a.makers[number], i) })
		a.eachInput(&task.Operators[i], func(number int) { a.users[number]++ })
	}
	deriveFrom := func(head int32) func(int) {
		return func(source int) {
			a.users[source]++
			a.eachValue(head, func(number int) { a.bodies[number] = append(a.bodies[number], source) })
		}
	}
	for _, axiom := range task.Axioms {
		for _, fact := range axiom.Body {
			a.eachValue(fact.Var, deriveFrom(axiom.Head))
		}
	}
	for v, variable := range task.Variables {
		if variable.Comparison != nil {
			a.eachFluent(variable.Comparison.Value, deriveFrom(int32(v)))
		}
	}
	return a
}

func (a *analysis) number(fact fdr.Fact) int        { return a.first[fact.Var] + int(fact.Value) }
func (a *analysis) numberOfFluent(fluent int32) int { return a.first[len(a.Variables)] + int(fluent) }

func (a *analysis) eachValue(variable int32, visit func(number int)) {
	for number := a.first[variable]; number < a.first[variable+1]; number++ {
		visit(number)
	}
}

func (a *analysis) eachFluent(value *fdr.Expression, visit func(number int)) {
	for _, fluent := range linear.AppendReads(nil, value) {
		visit(a.numberOfFluent(fluent))
	}
}

func (a *analysis) eachOutput(operator *fdr.Operator, visit func(number int)) {
	for _, fact := range operator.Effects {
		visit(a.number(fact))
	}
	for _, effect := range operator.Conditional {
		visit(a.number(effect.Set))
	}
	for _, update := range operator.Updates {
		visit(a.numberOfFluent(update.Fluent))
	}
}

// eachInput visits what must be as in a plan for an operator to do as it does there.
func (a *analysis) eachInput(operator *fdr.Operator, visit func(number int)) {
	for _, fact := range operator.Pre {
		if !a.isMoot(operator, fact) {
			visit(a.number(fact))
		}
	}
	for _, effect := range operator.Conditional {
		for _, fact := range effect.When {
			a.eachValue(fact.Var, visit)
		}
	}
	for _, update := range operator.Updates {
		for _, fact := range update.When {
			a.eachValue(fact.Var, visit)
		}
		a.eachFluent(update.Value, visit)
	}
}

// isMoot reports whether an operator would have nothing left to do where a precondition fails.
func (a *analysis) isMoot(operator *fdr.Operator, pre fdr.Fact) bool {
	return len(a.Variables[pre.Var].Atoms) == 2 && doesOnly(operator, fdr.Fact{Var: pre.Var, Value: 1 - pre.Value})
}

func doesOnly(operator *fdr.Operator, fact fdr.Fact) bool {
	return len(operator.Effects) == 1 && operator.Effects[0] == fact && len(operator.Conditional)+len(operator.Updates) == 0
}

func (a *analysis) isLasting(goal fdr.Fact) bool {
	isLasting := !a.Variables[goal.Var].Derived
	mayUndo := func(maker int) bool {
		return !slices.ContainsFunc(a.Operators[maker].Pre, func(pre fdr.Fact) bool { return pre.Var == goal.Var && pre != goal })
	}
	a.eachValue(goal.Var, func(number int) {
		isLasting = isLasting && (number == a.number(goal) || !slices.ContainsFunc(a.makers[number], mayUndo))
	})
	return isLasting
}

func (a *analysis) need(number int, goals goalSet) {
	if goals&^a.needed[number] != 0 {
		a.needed[number] |= goals
		a.queue = append(a.queue, number)
	}
}

func (a *analysis) propagate() {
	for ; len(a.queue) > 0; a.queue = a.queue[1:] {
		goals := a.needed[a.queue[0]]
		for _, source := range a.bodies[a.queue[0]] {
			a.need(source, goals)
		}
		for _, maker := range a.makers[a.queue[0]] {
			if operator := &a.Operators[maker]; goals&^a.operatorServes[maker] != 0 {
				a.operatorServes[maker] |= goals
				a.serves[operator.Action] |= goals
				a.eachInput(operator, func(number int) { a.need(number, goals) })
			}
		}
	}
}

// quickestWays lists the cheapest actions that meet a goal and do nothing else, if
// a plan loses nothing by meeting it early and dropping the step that would have.
func (a *analysis) quickestWays(goal fdr.Fact, costs []int64) (actions []int32) {
	makers, isSafe := a.makers[a.number(goal)], true
	a.eachValue(goal.Var, func(number int) { isSafe = isSafe && (number == a.number(goal) || a.users[number] == 0) })
	// Nor may an effect or an axiom notice that it is met early: those use all values.
	for _, maker := range makers {
		a.eachOutput(&a.Operators[maker], func(number int) { isSafe = isSafe && (number == a.number(goal) || a.needed[number] == 0) })
	}
	if !isSafe || len(makers) == 0 {
		return nil
	}
	least := costs[a.Operators[makers[0]].Action]
	for _, maker := range makers {
		least = min(least, costs[a.Operators[maker].Action])
	}
	for _, maker := range makers {
		if operator := &a.Operators[maker]; costs[operator.Action] == least && doesOnly(operator, goal) {
			actions = append(actions, operator.Action)
		}
	}
	return actions
}
