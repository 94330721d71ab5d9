package meansends

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger/cover"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/structure"
)

// Obstacles returns the tests, all of which pass, under which an action is known
// to be infeasible. It asks nobody. An action may be blocked for no reason.
type Obstacles func(action int32, passes func(cover.Test) bool) (reasons []cover.Test, blocked bool)

func (a *Achiever) obstaclesTo(p *Path, action int32) (reasons []cover.Test, blocked bool) {
	return a.Obstacles(action, func(test cover.Test) bool { return a.passes(p, test) })
}

// clearTheWay achieves a transition's conditions, and removes what is known to block it.
func (a *Achiever) clearTheWay(p *Path, s *subgoal, t structure.Transition) bool {
	outer := len(a.kept)
	defer func() { a.kept = a.kept[:outer] }()
	conditions := a.Conditions(t)
	needs := slices.Clone(s.needs)
	for a.hasEffortLeft() {
		a.effort++
		a.kept = a.kept[:outer]
		for _, fact := range conditions[0] {
			if a.Roles[fact.Var] != structure.Vehicle && !a.IsResource(fact.Var) {
				a.keepIfTrue(p, testOf(fact))
			}
		}
		for _, need := range needs {
			a.keepIfTrue(p, need)
		}
		if at := slices.IndexFunc(needs, func(need cover.Test) bool { return !a.passes(p, need) }); at >= 0 {
			if !a.pursue(p, needs[at], s.depth+1) {
				return false
			}
			continue
		}
		last := p.Last
		if !a.establish(p, conditions, s.depth+1) {
			return false
		}
		if p.Last != last {
			continue
		}
		reasons, blocked := a.obstaclesTo(p, t.Action)
		at := slices.IndexFunc(reasons, func(reason cover.Test) bool {
			return !slices.Contains(a.kept, reason) && structure.ValueIn(conditions[0], reason.Var) == structure.None
		})
		if at < 0 {
			return !blocked
		}
		needs = append(needs, opposite(reasons[at]))
	}
	return false
}

func (a *Achiever) keepIfTrue(p *Path, test cover.Test) {
	if a.passes(p, test) {
		a.kept = append(a.kept, test)
	}
}

// learnFromRefusal takes what has blocked two ways to the same end to block them all.
func (a *Achiever) learnFromRefusal(p *Path, s *subgoal, action int32) outcome {
	if a.Obstacles == nil {
		return failed
	}
	reasons, _ := a.obstaclesTo(p, action)
	at := slices.IndexFunc(reasons, func(reason cover.Test) bool {
		return structure.ValueIn(a.OperatorFor(p.Vertex, action).Pre, reason.Var) == structure.None
	})
	switch {
	case at < 0:
		return failed
	case slices.Contains(s.met, reasons[at]):
		s.needs = append(s.needs, opposite(reasons[at]))
	default:
		s.met = append(s.met, reasons[at])
	}
	return refused
}

// trouble is what a transition seems longer by for what is known to block it, and for what it would undo.
func (a *Achiever) trouble(p *Path, t structure.Transition) (length fixed.Cost) {
	a.Charge(60 + 5*len(a.kept))
	operator := &a.Task.Operators[t.Operator]
	if reasons, blocked := a.obstaclesTo(p, t.Action); blocked && len(reasons) == 0 {
		return Far
	} else if blocked {
		length += unready
	}
	for _, test := range a.kept {
		contradicts := func(fact fdr.Fact) bool { return fact.Var == test.Var && (fact.Value == test.Value) == test.Negated }
		if slices.ContainsFunc(operator.Effects, contradicts) || slices.ContainsFunc(operator.Pre, contradicts) {
			return length + spoils
		}
	}
	for _, effect := range operator.Effects {
		if g := a.GoalOf[effect.Var]; g != structure.None && a.Goals[g].Holds(a.Worker, p.Vertex) {
			length += undoesGoal
		}
	}
	return length
}
