package restate

import (
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/pddl/ast"
	"github.com/plandem-go/plandem/planner/internal/temporal/model"
)

// Relaxed returns a task without deletes and numbers, whose actions have the
// names of the original's. Each step of any plan is reachable in it, and if it has no plan there is none.
func Relaxed(task *ast.Task) *ast.Task {
	w := newWriter(task)
	w.out.Axioms = nil
	w.addTimedToInit()
	// The grounder may drop an action that changes nothing.
	acted := ast.Effect{Add: []ast.Atom{{Predicate: w.newPredicate("acted", 0)}}}
	isAddedAtStart := make([]bool, len(task.Predicates))
	for _, action := range task.Actions {
		for _, effect := range action.Effects {
			for _, atom := range effect.Add {
				isAddedAtStart[atom.Predicate] = isAddedAtStart[atom.Predicate] || action.Durative != nil
			}
		}
	}
	isNeeded := func(c *ast.Condition) bool {
		return w.isStatic(c) || c.Kind == ast.Holds && !task.Predicates[c.Atom.Predicate].Derived
	}
	// What a start adds may serve its own invariant, or that of another start at the same time.
	isNeededBefore := func(c *ast.Condition) bool {
		return isNeeded(c) && (c.Kind != ast.Holds || !isAddedAtStart[c.Atom.Predicate])
	}
	for _, action := range task.Actions {
		relaxed := ast.Action{Name: action.Name, Parameters: action.Parameters, Slots: action.Slots, Pos: action.Pos}
		relaxed.Precondition = keep(action.Precondition, isNeeded)
		relaxed.Effects = append(w.addsOf(action.Effects), acted)
		if d := action.Durative; d != nil {
			isHeld := w.isStatic
			if slices.ContainsFunc(d.Constraints, w.takesTime) {
				isHeld = isNeededBefore
			}
			relaxed.Slots = max(action.Slots, d.End.Slots)
			relaxed.Precondition = all(relaxed.Precondition, keep(d.Invariant, isHeld), keep(d.End.Precondition, w.isStatic), w.hasDuration(d))
			relaxed.Effects = append(relaxed.Effects, w.addsOf(d.End.Effects)...)
		}
		w.out.Actions = append(w.out.Actions, relaxed)
	}
	w.out.Goal = keep(task.Goal, isNeeded)
	return w.out
}

func (w *writer) addTimedToInit() {
	isListed := map[string]bool{}
	add := func(atom ast.Atom) {
		instance := model.Instance{Schema: int32(atom.Predicate)}
		for _, object := range atom.Args {
			instance.Args = append(instance.Args, int32(object))
		}
		if key := instance.Key(); !isListed[key] {
			isListed[key] = true
			w.out.Init = append(w.out.Init, atom)
		}
	}
	if len(w.source.Timed) == 0 {
		return
	}
	w.out.Init = nil
	for _, atom := range w.source.Init {
		add(atom)
	}
	for _, change := range w.source.Timed {
		for _, effect := range change.Effects {
			for _, atom := range effect.Add {
				add(atom)
			}
		}
	}
}

func (w *writer) addsOf(effects []ast.Effect) (adds []ast.Effect) {
	for _, effect := range effects {
		if len(effect.Add) > 0 {
			adds = append(adds, ast.Effect{ForAll: effect.ForAll, When: asWhen(keep(effect.When, w.isStatic)), Add: effect.Add})
		}
	}
	return adds
}

// takesTime reports that a constraint allows no duration of 0, for which an invariant need not hold.
func (w *writer) takesTime(constraint ast.DurationConstraint) bool {
	return constraint.Relation >= ast.Exactly && w.isConstant(constraint.Value) && w.isPositive(constraint.Value)
}

func (w *writer) isPositive(e *ast.Expression) bool {
	switch e.Kind {
	case ast.Number:
		return e.Value.Sign() > 0
	case ast.Call:
		return !slices.ContainsFunc(w.source.Functions[e.Function].Values, func(entry ast.FunctionValue) bool { return entry.Value.Sign() <= 0 })
	}
	return e.Kind != ast.Difference && !slices.ContainsFunc(e.Parts, func(part *ast.Expression) bool { return !w.isPositive(part) })
}

// hasDuration holds where the constant bounds on a duration have values, so that the grounder can name one that lacks it.
func (w *writer) hasDuration(d *ast.Durative) *ast.Condition {
	var parts []*ast.Condition
	for _, constraint := range d.Constraints {
		if w.isConstant(constraint.Value) && !slices.Contains([]ast.Relation{ast.AtLeast, ast.Greater}, constraint.Relation) {
			parts = append(parts, isNotNegative(constraint.Value))
		}
	}
	return all(parts...)
}

func isNotNegative(e *ast.Expression) *ast.Condition {
	if e.Kind == ast.Number && e.Value.Sign() >= 0 {
		return all()
	}
	return &ast.Condition{Kind: ast.Compare, Relation: ast.AtLeast, Left: e, Right: number(new(big.Rat)), Pos: e.Pos}
}
