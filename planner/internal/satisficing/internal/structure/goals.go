package structure

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/worker"
)

// With no more than fewGoals, one of them may well have most of a task to itself.
const fewGoals = 3

// Goal is one fact of the task's goal, or a condition that a plan pays to forgo.
type Goal struct {
	// Options are conjunctions, of which any one will do.
	Options [][]fdr.Fact
	// Variables are those that its milestones are about: the guarded ones among the
	// options', its errands, or a comparison that has Ways. A goal with none, such as
	// a van's return, is left to the end of a plan.
	Variables []int32
	// Ways bring a numeric goal nearer. They are indices of Refills.
	Ways []int32
	// forgo is the action that gives an optional goal up, and collect the one that
	// is taken otherwise. Either may be None.
	forgo, collect int32
}

// IsOptional reports whether a plan may forgo the goal.
func (g *Goal) IsOptional() bool { return g.forgo != None }

// Penalty is what it costs to forgo an optional goal.
func (g *Goal) Penalty(costs []int32) fixed.Cost {
	if g.collect == None {
		return fixed.Cost(costs[g.forgo])
	}
	return fixed.Cost(costs[g.forgo]) - fixed.Cost(costs[g.collect])
}

// Holds reports whether one of the options does.
func (g *Goal) Holds(w *worker.Worker, vertex []uint64) bool {
	for _, option := range g.Options {
		if w.Holds(vertex, option) {
			return true
		}
	}
	return false
}

func (x *Index) listGoals(w *worker.Worker) {
	x.Goals = x.optionalGoals(w)
	for _, fact := range x.hardGoals(w) {
		x.Goals = append(x.Goals, Goal{Options: x.unfold([]fdr.Fact{fact}), forgo: None, collect: None})
	}
}

// unfold replaces the first derived fact of a conjunction by each body that makes it true.
func (x *Index) unfold(facts []fdr.Fact) (options [][]fdr.Fact) {
	at := slices.IndexFunc(facts, func(fact fdr.Fact) bool { return fact.Value == 1 && x.Bodies[fact.Var] != nil })
	if at < 0 {
		return [][]fdr.Fact{facts}
	}
	for _, body := range x.Bodies[facts[at].Var] {
		options = append(options, slices.Concat(facts[:at], facts[at+1:], body))
	}
	return options
}

func (x *Index) goalFacts(yield func(fdr.Fact) bool) {
	for _, goal := range x.Goals {
		for _, fact := range slices.Concat(goal.Options...) {
			if !yield(fact) {
				return
			}
		}
	}
}

func (x *Index) guardGoals(w *worker.Worker) {
	x.GoalOf = slices.Repeat([]int32{None}, len(x.Roles))
	for g := range x.Goals {
		goal := &x.Goals[g]
		for _, fact := range slices.Concat(goal.Options...) {
			if x.Roles[fact.Var] == Plain && x.deservesGuard(w, fact.Var) {
				x.Roles[fact.Var] = Guarded
				x.GoalOf[fact.Var] = int32(g)
			}
			if x.Roles[fact.Var] == Guarded && !slices.Contains(goal.Variables, fact.Var) {
				goal.Variables = append(goal.Variables, fact.Var)
			}
		}
	}
	x.guardErrands(w)
	x.Disturbs = make([]bool, w.Layout.Facts())
	for v, variable := range x.task.Variables[:w.Layout.Basic] {
		for value := range variable.Atoms {
			fact := w.Layout.Number(fdr.Fact{Var: int32(v), Value: int32(value)})
			x.Disturbs[fact] = !slices.ContainsFunc(x.Into(fact), func(t Transition) bool {
				return !x.MovesGuarded(&x.task.Operators[t.Operator], int32(v))
			})
		}
	}
}

// guardErrands gives a goal the variables that a vehicle sets for its sake alone,
// such as that a parcel was picked up, so that each can get a place of its own.
func (x *Index) guardErrands(w *worker.Worker) {
	const several = -2
	client := slices.Repeat([]int32{None}, len(x.Roles))
	for _, operator := range x.operators(w) {
		goal := int32(several)
		if at := slices.IndexFunc(operator.Effects, func(effect fdr.Fact) bool { return x.Roles[effect.Var] == Guarded }); at >= 0 {
			goal = x.GoalOf[operator.Effects[at].Var]
		}
		note := func(v int32) {
			if client[v] != None && client[v] != goal {
				client[v] = several
			} else {
				client[v] = goal
			}
		}
		site, _ := x.SiteOf(operator)
		for _, fact := range operator.Pre {
			if goal != several || ValueIn(operator.Effects, fact.Var) == None {
				note(fact.Var)
			}
		}
		for _, effect := range operator.Effects {
			if site.Var == None || goal != several && ValueIn(operator.Pre, effect.Var) == None {
				client[effect.Var] = several
			}
		}
	}
	for v, g := range client[:w.Layout.Basic] {
		if g > None && x.Roles[v] == Plain && len(x.Goals) > fewGoals {
			x.Roles[v], x.GoalOf[v] = Guarded, g
			x.Goals[g].Variables = append(x.Goals[g].Variables, int32(v))
		}
	}
}

// deservesGuard is false for a variable that never changes, and for one among
// many goals that most operators change, which is a means to the others.
func (x *Index) deservesGuard(w *worker.Worker, variable int32) bool {
	first := int(w.Layout.Number(fdr.Fact{Var: variable}))
	changes := int(x.starts[first+len(x.task.Variables[variable].Atoms)] - x.starts[first])
	return changes > 0 && (len(x.Goals) <= fewGoals || 2*changes <= len(x.task.Operators))
}
