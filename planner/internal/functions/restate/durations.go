package restate

import (
	"fmt"
	"slices"

	"github.com/plandem-go/plandem/pddl/ast"
	"github.com/plandem-go/plandem/planner/internal/temporal/model"
	forms "github.com/plandem-go/plandem/planner/internal/temporal/restate"
)

// variant is a further form of one of the Model's actions.
type variant struct {
	ast.Action
	of int
}

// pinDurations writes an equation's value for ?duration, since no solver follows a free duration that is read.
func (c *caser) pinDurations() {
	isEquation := func(constraint ast.DurationConstraint) bool {
		return constraint.Relation == ast.Exactly && !constraint.AtEnd
	}
	for i := range c.Actions {
		action := &c.Actions[i]
		if action.Durative == nil || !model.UsesDuration(action) {
			continue
		}
		at := slices.IndexFunc(action.Durative.Constraints, isEquation)
		if at < 0 {
			continue
		}
		value, readsState := action.Durative.Constraints[at].Value, false
		value.Calls(func(call *ast.Expression) { readsState = readsState || c.Functions[call.Function].Changes })
		switch {
		case !readsState:
			*action = renamer{duration: value}.action(*action)
		case interferesWithItself(action):
			c.keepDuration(action, value)
		}
	}
}

// keepDuration has a start store its duration for later. That makes it interfere with the end.
func (c *caser) keepDuration(action *ast.Action, value *ast.Expression) {
	function := ast.Function{Name: fmt.Sprint(Mark, "duration-", len(c.Functions)), Arity: len(action.Parameters), Changes: true}
	kept := call(c.addFunction(function), termsOf(action.Parameters)...)
	later := renamer{duration: kept}.action(*action).Durative
	*action = renamer{duration: value}.action(*action)
	action.Durative = later
	action.Updates = append(action.Updates, ast.Update{Operation: ast.Assign, Target: kept, Amount: value})
	later.End.Updates = append(later.End.Updates, ast.Update{Operation: ast.Assign, Target: kept, Amount: zero})
}

// interferesWithItself reports that an action's end always changes what its start reads, or undoes what that does.
func interferesWithItself(action *ast.Action) (interferes bool) {
	d := action.Durative
	isSure := func(forAll []ast.Variable, when *ast.Condition) bool { return len(forAll) == 0 && when == nil }
	for _, u := range d.End.Updates {
		for _, constraint := range d.Constraints {
			constraint.Value.Calls(func(call *ast.Expression) {
				interferes = interferes || isSure(u.ForAll, u.When) && !constraint.AtEnd && read{Expression: u.Target}.is(call)
			})
		}
	}
	shares := func(some, others []ast.Atom) bool {
		return slices.ContainsFunc(some, func(a ast.Atom) bool {
			return slices.ContainsFunc(others, func(b ast.Atom) bool { return a.Predicate == b.Predicate && slices.Equal(a.Args, b.Args) })
		})
	}
	for _, first := range action.Effects {
		for _, last := range d.End.Effects {
			undoes := shares(first.Add, last.Drop) || shares(first.Drop, last.Add)
			interferes = interferes || undoes && isSure(first.ForAll, first.When) && isSure(last.ForAll, last.When)
		}
	}
	return interferes
}

// checkRecalls refuses an update that would have to tell whether the past may have been otherwise.
func (v *intervals) checkRecalls() error {
	for snap := range v.Snaps() {
		for _, u := range snap.Updates {
			if recalls(u.When) && v.isDoubtful(u.When) {
				return v.model.unsupported(u.Pos, "this effect at end changes a number by what an estimated value was at start or over all; have the start note that in a predicate")
			}
		}
	}
	return nil
}

// relaxDurations lets each be any that some values allow, since the shortest is not always the hopeful one.
func (v *intervals) relaxDurations() {
	isEnvelope, changing := forms.Envelopes(v.model.Task), model.NewChanging(v.Task)
	for i, action := range v.Actions {
		if action.Durative == nil {
			continue
		}
		d := *action.Durative
		action.Durative = &d
		d.Invariant, d.Constraints = v.condition(d.Invariant, possibly), nil
		variants := []ast.Action{action}
		for _, constraint := range v.Actions[i].Durative.Constraints {
			for _, limit := range v.limits(constraint, isEnvelope[i]) {
				variants = limit.impose(variants, changing)
			}
		}
		v.Actions[i] = variants[0]
		for _, other := range variants[1:] {
			v.variants = append(v.variants, variant{other, i})
		}
	}
}

// limit is a constraint that applies only where its value is finite.
type limit struct {
	ast.DurationConstraint
	applies *ast.Condition
	// isLeast marks the lower end of a duration that is only bounded.
	isLeast bool
}

func (v *intervals) limits(constraint ast.DurationConstraint, isEnvelope bool) (limits []limit) {
	add := func(relation ast.Relation, s side) {
		own, bound := constraint, v.end(constraint.Value, s)
		own.Relation, own.Value = relation, bound.value
		limits = append(limits, limit{own, bound.isFinite, v.isVague(constraint.Value) && !relation.Holds(-1) && relation.Holds(1)})
	}
	switch relation := constraint.Relation; {
	case !v.isVague(constraint.Value) || relation > ast.Exactly:
		add(relation, low)
	case relation < ast.Exactly:
		add(relation, high)
	case !v.table.IsWary:
		add(ast.AtLeast, low)
		add(ast.AtMost, high)
	case isEnvelope: // what others need it for must fit into its least time
		add(ast.Exactly, high)
	default:
		add(ast.Exactly, low)
	}
	return limits
}

// impose returns each variant with the limit, and without it where it does not apply.
func (l limit) impose(variants []ast.Action, changing model.Changing) (all []ast.Action) {
	for _, action := range variants {
		applies, static := l.applies, changing.StaticPart(action.Durative.Invariant)
		// A step that takes no time needs nothing over all, which the proof cannot follow as a mere possibility.
		mayBeInstant := l.isLeast && len(static.Parts) < len(model.Conjuncts(action.Durative.Invariant))
		if mayBeInstant {
			applies = junction(ast.And, []*ast.Condition{applies, compare(l.Value, ast.Greater, zero)})
		}
		with := l.where(action, applies)
		with.Durative.Constraints = append(slices.Clip(with.Durative.Constraints), l.DurationConstraint)
		all = append(all, with)
		if isAlways(applies) {
			continue
		}
		without := l.where(action, not(applies))
		if mayBeInstant {
			without.Durative.Invariant = static
		}
		all = append(all, without)
	}
	return all
}

func (l limit) where(action ast.Action, c *ast.Condition) ast.Action {
	action.Durative = new(*action.Durative)
	reader := readerOf(&action, l.DurationConstraint)
	reader.Precondition = all(reader.Precondition, c)
	return action
}
