// Package milestone sees a plan as the order in which its goal variables change,
// and all other steps as ways to get from one such milestone to the next. It
// takes the milestones of a few goals out and puts them back where they cost
// least, which is large neighbourhood search, and it builds and repairs plans
// in the same way. What it returns may fail to be a plan.
package milestone

import (
	"cmp"
	"slices"
	"sync"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/worker"
)

const (
	// anyValue is the source of a transition that does not test its variable.
	anyValue = -1
	// maxVehicles bounds the work of comparing two partial plans.
	maxVehicles = 24
)

// Index is what all workers on one problem know of its variables. The zero value
// is filled in by the first worker to use it.
type Index struct {
	once sync.Once
	// transitions[starts[f]:starts[f+1]] lead to fact f, and are sorted by source.
	transitions []transition
	starts      []int32

	// goalValue is by variable, and anyValue where there is no goal.
	goalValue []int32
	// A vehicle is a variable that can go and come back by itself, and that other changes need.
	vehicles  []int32
	isVehicle []bool
	// Guarded variables are the goals that milestones are about. They change
	// only when it is their turn, unless nothing else works.
	isGuarded []bool
	// disturbs is by fact: every way to it changes another, guarded variable.
	disturbs []bool
}

// transition is one effect of an operator.
type transition struct {
	from, action, operator int32
	// conditional is the effect's place among the conditional ones, or -1.
	conditional int32
}

func (x *Index) build(j *worker.Worker) {
	x.once.Do(func() {
		x.goalValue = slices.Repeat([]int32{anyValue}, len(j.Task.Variables))
		for _, goal := range j.Task.Goal {
			x.goalValue[goal.Var] = goal.Value
		}
		x.listTransitions(j)
		x.findVehicles(j)
		x.findGuarded(j)
		j.Charge(120*len(x.transitions) + 40*len(j.Task.Operators) + 20*j.Layout.Facts())
	})
}

func valueIn(facts []fdr.Fact, variable int32) int32 {
	for _, fact := range facts {
		if fact.Var == variable {
			return fact.Value
		}
	}
	return anyValue
}

func eachTransition(j *worker.Worker, visit func(to int32, t transition)) {
	for i := range j.Task.Operators {
		operator := &j.Task.Operators[i]
		if j.Costs[operator.Action] == heuristic.Unusable {
			continue
		}
		add := func(effect fdr.Fact, when []fdr.Fact, conditional int) {
			if from := max(valueIn(operator.Pre, effect.Var), valueIn(when, effect.Var)); from != effect.Value {
				visit(j.Layout.Number(effect), transition{from, operator.Action, int32(i), int32(conditional)})
			}
		}
		for _, effect := range operator.Effects {
			add(effect, nil, -1)
		}
		for k, effect := range operator.Conditional {
			add(effect.Set, effect.When, k)
		}
	}
}

func (x *Index) listTransitions(j *worker.Worker) {
	x.starts = make([]int32, j.Layout.Facts()+1)
	eachTransition(j, func(to int32, _ transition) { x.starts[to+1]++ })
	for fact := range j.Layout.Facts() {
		x.starts[fact+1] += x.starts[fact]
	}
	x.transitions = make([]transition, x.starts[j.Layout.Facts()])
	next := slices.Clone(x.starts)
	eachTransition(j, func(to int32, t transition) {
		x.transitions[next[to]] = t
		next[to]++
	})
	for fact := range int32(j.Layout.Facts()) {
		slices.SortFunc(x.into(fact), func(a, b transition) int { return cmp.Compare(a.from, b.from) })
	}
}

func (x *Index) into(fact int32) []transition { return x.transitions[x.starts[fact]:x.starts[fact+1]] }

// between lists the transitions to a fact from one source.
func (x *Index) between(from, fact int32) []transition {
	all := x.into(fact)
	if len(all) == 0 || all[0].from > from {
		return nil
	}
	first, end := 0, len(all)
	for first < end {
		if middle := (first + end) / 2; all[middle].from < from {
			first = middle + 1
		} else {
			end = middle
		}
	}
	for end < len(all) && all[end].from == from {
		end++
	}
	return all[first:end]
}

func (x *Index) findVehicles(j *worker.Worker) {
	count := len(j.Task.Variables)
	leaves, returns, serves := make([]bool, count), make([]bool, count), make([]bool, count)
	for i := range j.Task.Operators {
		operator := &j.Task.Operators[i]
		for _, fact := range operator.Pre {
			serves[fact.Var] = serves[fact.Var] || valueIn(operator.Effects, fact.Var) == anyValue
		}
		if len(operator.Effects) == 1 {
			effect := operator.Effects[0]
			home := effect.Value == j.Task.Init[effect.Var]
			leaves[effect.Var], returns[effect.Var] = leaves[effect.Var] || !home, returns[effect.Var] || home
		}
	}
	x.isVehicle = make([]bool, count)
	for v := range count {
		if x.isVehicle[v] = leaves[v] && returns[v] && serves[v]; x.isVehicle[v] && len(x.vehicles) < maxVehicles {
			x.vehicles = append(x.vehicles, int32(v))
		}
	}
}

func (x *Index) findGuarded(j *worker.Worker) {
	x.isGuarded, x.disturbs = make([]bool, len(j.Task.Variables)), make([]bool, j.Layout.Facts())
	for _, goal := range j.Task.Goal {
		first := j.Layout.Number(fdr.Fact{Var: goal.Var})
		changes := x.starts[int(first)+len(j.Task.Variables[goal.Var].Atoms)] - x.starts[first]
		// One among many goals that most operators change is a means to the others.
		isMeans := len(j.Task.Goal) > 3 && 2*int(changes) > len(j.Task.Operators)
		x.isGuarded[goal.Var] = changes > 0 && !x.isVehicle[goal.Var] && !isMeans
	}
	for v, variable := range j.Task.Variables {
		for value := range variable.Atoms {
			fact := j.Layout.Number(fdr.Fact{Var: int32(v), Value: int32(value)})
			x.disturbs[fact] = !slices.ContainsFunc(x.into(fact), func(t transition) bool {
				return !x.movesGuarded(&j.Task.Operators[t.operator], int32(v))
			})
		}
	}
}

// movesGuarded reports whether an operator tests and sets a guarded variable other than the given one.
func (x *Index) movesGuarded(operator *fdr.Operator, variable int32) bool {
	for _, effect := range operator.Effects {
		if effect.Var != variable && x.isGuarded[effect.Var] && valueIn(operator.Pre, effect.Var) != anyValue {
			return true
		}
	}
	return false
}
