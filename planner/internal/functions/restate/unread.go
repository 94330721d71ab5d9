package restate

import (
	"slices"

	"github.com/plandem-go/plandem/pddl/ast"
	"github.com/plandem-go/plandem/planner/internal/temporal/model"
)

// dropUnread stops moving the ends of intervals that nothing reads, such as the least that a battery may have.
func (v *intervals) dropUnread() {
	if v.Metric != nil && v.Metric.NoOptimum != "" {
		return
	}
	u := uses{make([]bool, len(v.Functions)), make([]bool, len(v.Predicates))}
	for function := range v.Functions {
		u.functions[function] = true
	}
	for predicate := range v.Predicates {
		u.predicates[predicate] = true
	}
	for _, copies := range v.vague {
		if copies != nil {
			u.functions[copies.function[low]], u.functions[copies.function[high]] = false, false
			u.predicates[copies.endless[low]], u.predicates[copies.endless[high]] = false, false
		}
	}
	snaps := slices.Collect(v.Snaps())
	for i := range v.variants {
		snaps = append(snaps, &v.variants[i].Action, &v.variants[i].Durative.End)
	}
	u.condition(v.Goal)
	for _, preference := range v.Preferences {
		u.condition(preference.Condition)
	}
	for _, axiom := range v.Axioms {
		u.condition(axiom.Body)
	}
	u.spread(snaps)
	for _, copies := range v.vague {
		if copies != nil && !u.functions[copies.function[high]] { // one end must show which events interfere
			u.functions[copies.function[low]] = true
		}
	}
	u.spread(snaps)
	for _, snap := range snaps {
		snap.Effects, snap.Updates = u.neededOf(snap)
	}
}

// uses marks what is read.
type uses struct{ functions, predicates []bool }

func (u uses) spread(snaps []*ast.Action) {
	for before := []bool(nil); !slices.Equal(before, slices.Concat(u.functions, u.predicates)); {
		before = slices.Concat(u.functions, u.predicates)
		for _, snap := range snaps {
			u.snap(snap)
		}
	}
}

func (u uses) neededOf(snap *ast.Action) ([]ast.Effect, []ast.Update) {
	isIdle := func(effect ast.Effect) bool {
		return !slices.ContainsFunc(slices.Concat(effect.Add, effect.Drop), func(atom ast.Atom) bool { return u.predicates[atom.Predicate] })
	}
	isUnread := func(update ast.Update) bool { return !u.functions[update.Target.Function] }
	return slices.DeleteFunc(slices.Clone(snap.Effects), isIdle), slices.DeleteFunc(slices.Clone(snap.Updates), isUnread)
}

func (u uses) snap(snap *ast.Action) {
	u.condition(snap.Precondition)
	effects, updates := u.neededOf(snap)
	for _, effect := range effects {
		u.condition(effect.When)
	}
	for _, update := range updates {
		u.condition(update.When)
		u.expression(update.Amount)
	}
	for _, cost := range snap.Costs {
		u.condition(cost.When)
		u.expression(cost.Amount)
	}
	if d := snap.Durative; d != nil {
		u.condition(d.Invariant)
		for _, constraint := range d.Constraints {
			u.expression(constraint.Value)
		}
	}
}

func (u uses) condition(c *ast.Condition) {
	model.Walk(c, func(part *ast.Condition) {
		switch part.Kind {
		case ast.Holds:
			u.predicates[part.Atom.Predicate] = true
		case ast.Compare:
			u.expression(part.Left)
			u.expression(part.Right)
		}
	})
}

func (u uses) expression(e *ast.Expression) {
	e.Calls(func(call *ast.Expression) { u.functions[call.Function] = true })
}
