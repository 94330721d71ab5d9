package structure

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/worker"
)

// numericGoals has, by fluent, a goal that bounds that fluent alone and is unmet at first.
type numericGoals map[int32]fdr.Fact

func (x *Index) numericGoals(w *worker.Worker) numericGoals {
	targets := numericGoals{}
	for _, goal := range x.Goals {
		if len(goal.Options) != 1 || len(goal.Options[0]) != 1 {
			continue
		}
		fact := goal.Options[0][0]
		if term, sense := x.boundOf(fact); sense != 0 && !goal.Holds(w, w.Start) {
			targets[term.Fluent] = fact
		}
	}
	return targets
}

// approachedBy returns the numeric goal that an operator may bring nearer at a vehicle's site, such as an amount to deliver.
func (x *Index) approachedBy(operator *fdr.Operator, targets numericGoals) fdr.Fact {
	for _, update := range operator.Updates {
		fact, isTarget := targets[update.Fluent]
		if !isTarget {
			continue
		}
		term, sense := x.boundOf(fact)
		mayHelp := update.Assigns || !isConstant(update.Value) || update.Value.Constant.Sign() == sense*term.Coefficient.Sign()
		if site, _ := x.SiteOf(operator); mayHelp && site.Var != None {
			return fact
		}
	}
	return fdr.Fact{Var: None, Value: None}
}

func (x *Index) addWayToGoal(fact fdr.Fact, way int32) {
	if fact.Var == None {
		return
	}
	if x.GoalOf[fact.Var] == None {
		x.GoalOf[fact.Var] = int32(slices.IndexFunc(x.Goals, func(goal Goal) bool { return slices.Equal(goal.Options[0], []fdr.Fact{fact}) }))
	}
	goal := &x.Goals[x.GoalOf[fact.Var]]
	goal.Variables, goal.Ways = []int32{fact.Var}, append(goal.Ways, way)
}
