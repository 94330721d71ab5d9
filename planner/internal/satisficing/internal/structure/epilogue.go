package structure

import (
	"cmp"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/worker"
)

// Epilogue is the form that optional goals are compiled to (Keyder and Geffner):
// one action ends the plan proper, and then each goal is collected or forgone.
type Epilogue struct {
	// End is that action, or None.
	End int32
	// Settlements has, for each goal, the operators that collect or forgo it, cheapest first.
	Settlements [][]*fdr.Operator
	// mode is the variable that End changes, and belongs is by variable: only the epilogue changes it.
	mode    int32
	belongs []bool
}

func (x *Index) isInEpilogue(operator *fdr.Operator) bool {
	return x.End != None && (operator.Action == x.End || ValueIn(operator.Pre, x.mode) > None && ValueIn(operator.Pre, x.mode) != x.task.Init[x.mode])
}

// findEpilogue looks for a variable that one action alone takes from its initial
// value, for good, and after which all operators only settle goals.
func (x *Index) findEpilogue(w *worker.Worker) {
	const several = -2
	x.End = None
	// starter is by variable: the action that changes it while it may have its initial value.
	starter := slices.Repeat([]int32{None}, len(x.task.Variables))
	barred := make([]int, len(starter))
	for _, operator := range x.operators(w) {
		for _, effect := range operator.Effects {
			from, initial := ValueIn(operator.Pre, effect.Var), x.task.Init[effect.Var]
			switch starts := from == None || from == initial; {
			case effect.Value == initial || starts && starter[effect.Var] != None && starter[effect.Var] != operator.Action:
				starter[effect.Var] = several
			case starts:
				starter[effect.Var] = operator.Action
			}
		}
		for _, fact := range operator.Pre {
			barred[fact.Var]++
		}
	}
	for v, action := range starter {
		// Nearly all operators test the mode, but grounding may drop a test that follows from another.
		if action > None && 2*barred[v] > len(x.task.Operators) && x.tryEpilogue(w, int32(v), action) {
			return
		}
	}
	x.Epilogue = Epilogue{End: None}
}

// tryEpilogue reports whether what follows the action is a choice of how to pay for goals.
func (x *Index) tryEpilogue(w *worker.Worker, mode, end int32) bool {
	x.Epilogue = Epilogue{End: end, mode: mode, belongs: slices.Repeat([]bool{true}, len(x.task.Variables))}
	for v := w.Layout.Basic; v < len(x.belongs); v++ {
		x.belongs[v] = false
	}
	for _, operator := range x.operators(w) {
		for _, effect := range operator.Effects {
			x.belongs[effect.Var] = false
		}
		for _, effect := range operator.Conditional {
			x.belongs[effect.Set.Var] = false
		}
	}
	for i := range x.task.Operators {
		operator := &x.task.Operators[i]
		if !x.isInEpilogue(operator) || w.Costs[operator.Action] == heuristic.Unusable {
			continue
		}
		if len(operator.Updates)+len(operator.Conditional) > 0 {
			return false
		}
		if operator.Action == end {
			continue
		}
		// An operator that works on several things of the plan proper is a second stage of it.
		if len(operator.Effects) == 0 || len(x.proper(operator.Effects)) > 1 || len(x.Settlements) > len(x.task.Goal)+len(x.task.Variables) {
			return false
		}
		at := slices.IndexFunc(x.Settlements, func(group []*fdr.Operator) bool { return slices.Equal(group[0].Effects, operator.Effects) })
		if at < 0 {
			at = len(x.Settlements)
			x.Settlements = append(x.Settlements, nil)
		}
		x.Settlements[at] = append(x.Settlements[at], operator)
	}
	for _, group := range x.Settlements {
		slices.SortStableFunc(group, func(a, b *fdr.Operator) int { return cmp.Compare(w.Costs[a.Action], w.Costs[b.Action]) })
		if slices.ContainsFunc(x.proper(group[0].Effects), func(effect fdr.Fact) bool { return !slices.Contains(x.task.Goal, effect) }) {
			return false
		}
	}
	return slices.ContainsFunc(x.optionalGoals(w), func(goal Goal) bool { return goal.IsOptional() })
}

// proper returns the facts that the plan proper can change.
func (x *Index) proper(facts []fdr.Fact) []fdr.Fact {
	return slices.DeleteFunc(slices.Clone(facts), func(fact fdr.Fact) bool { return x.belongs[fact.Var] })
}

// hardGoals are the facts that must hold when the plan proper ends.
func (x *Index) hardGoals(w *worker.Worker) []fdr.Fact {
	if x.End == None {
		return x.task.Goal
	}
	facts := x.proper(x.task.Goal)
	for _, group := range x.Settlements {
		facts = slices.DeleteFunc(facts, func(fact fdr.Fact) bool { return slices.Contains(group[0].Effects, fact) })
	}
	ends := w.Operators(x.End)
	if len(ends) > 1 { // the goal has a choice, which it states itself too
		return facts
	}
	for _, fact := range x.proper(ends[0].Pre) {
		if !slices.Contains(facts, fact) {
			facts = append(facts, fact)
		}
	}
	return facts
}

// optionalGoals are the conditions under which a settlement costs less than its most.
func (x *Index) optionalGoals(w *worker.Worker) (goals []Goal) {
	for _, group := range x.Settlements {
		forgo := group[len(group)-1]
		// Either the forgoing action makes the goal itself true, or it has a cheaper rival.
		goal := Goal{forgo: forgo.Action, collect: None}
		if own := x.proper(forgo.Effects); len(own) > 0 {
			goal.Options = [][]fdr.Fact{own}
		}
		for _, operator := range group {
			if w.Costs[operator.Action] == w.Costs[group[0].Action] && w.Costs[operator.Action] < w.Costs[forgo.Action] {
				goal.collect = operator.Action
				goal.Options = append(goal.Options, x.unfold(x.proper(operator.Pre))...)
			}
		}
		if len(group) == 1 && goal.Options == nil {
			goal = Goal{Options: x.unfold(x.proper(forgo.Pre)), forgo: None, collect: None}
		}
		if goal.Options != nil {
			goals = append(goals, goal)
		}
	}
	return goals
}
