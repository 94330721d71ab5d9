package restate

import (
	"slices"

	"github.com/plandem-go/plandem/pddl/ast"
	"github.com/plandem-go/plandem/planner/internal/temporal/model"
)

// joiner says what holds after a start in terms of the state before it.
type joiner struct {
	*writer
	// start has no ?duration left. It has no effects where an end is to stand alone.
	start ast.Action
	// duration stands for ?duration.
	duration *ast.Expression
	// types is by slot, for the parameters.
	types []int
}

func (w *writer) newJoiner(action *ast.Action, duration *ast.Expression) *joiner {
	j := &joiner{writer: w, duration: duration}
	for _, parameter := range action.Parameters {
		j.types = append(j.types, parameter.Type)
	}
	return j
}

// snap restates all parts of a start or an end.
func (j *joiner) snap(source *ast.Action) ast.Action {
	snap := ast.Action{Parameters: source.Parameters, Slots: source.Slots, Precondition: j.needs(source.Precondition), Pos: source.Pos}
	for _, effect := range source.Effects {
		effect.When = asWhen(j.condition(effect.When))
		snap.Effects = append(snap.Effects, effect)
	}
	for _, update := range source.Updates {
		update.When = asWhen(j.condition(update.When))
		update.Amount = j.expression(update.Amount)
		snap.Updates = append(snap.Updates, update)
	}
	return snap
}

// needs is condition, less the windows, which only the schedule heeds.
func (j *joiner) needs(c *ast.Condition) *ast.Condition {
	return all(j.condition(keep(c, func(part *ast.Condition) bool {
		atom, _ := model.LiteralOf(part)
		return atom == nil || !j.isWindowed[atom.Predicate]
	})))
}

func (j *joiner) condition(c *ast.Condition) *ast.Condition {
	if c == nil {
		return nil
	}
	switch c.Kind {
	case ast.Holds:
		added, dropped := j.sets(j.start.Effects, c.Atom, false), j.sets(j.start.Effects, c.Atom, true)
		if isFalse(added) && isFalse(dropped) {
			return c
		}
		return either(added, all(c, not(dropped)))
	case ast.AtStart:
		return (&joiner{writer: j.writer, duration: j.duration}).condition(c.Parts[0])
	case ast.OverAll:
		return j.condition(c.Parts[0])
	case ast.Not:
		return not(j.condition(c.Parts[0]))
	}
	restated := *c
	if c.Kind == ast.Compare {
		restated.Left, restated.Right = j.expression(c.Left), j.expression(c.Right)
	}
	restated.Parts = nil
	for _, part := range c.Parts {
		restated.Parts = append(restated.Parts, j.condition(part))
	}
	return &restated
}

// sets holds where some effects add an atom, or else delete it.
func (j *joiner) sets(effects []ast.Effect, atom ast.Atom, drops bool) *ast.Condition {
	var ways []*ast.Condition
	for _, effect := range effects {
		written := effect.Add
		if drops {
			written = effect.Drop
		}
		for _, other := range written {
			if other.Predicate == atom.Predicate {
				ways = append(ways, quantified(ast.Exists, effect.ForAll, all(j.areEqual(other.Args, atom.Args), effect.When)))
			}
		}
	}
	return either(ways...)
}

func (j *joiner) areEqual(left, right []ast.Term) *ast.Condition {
	var parts []*ast.Condition
	for i := range left {
		switch {
		case left[i] == right[i]:
		case j.mustDiffer(left[i], right[i]):
			return either()
		default:
			parts = append(parts, &ast.Condition{Kind: ast.Equal, Atom: ast.Atom{Args: []ast.Term{left[i], right[i]}}})
		}
	}
	return all(parts...)
}

func (j *joiner) mustDiffer(a, b ast.Term) bool {
	first, second := j.objectsOf(a), j.objectsOf(b)
	return first != nil && second != nil && !slices.ContainsFunc(first, func(object int32) bool {
		_, isShared := slices.BinarySearch(second, object)
		return isShared
	})
}

// objectsOf is nil for a quantified variable.
func (j *joiner) objectsOf(term ast.Term) []int32 {
	switch {
	case !term.IsVariable():
		return []int32{int32(term)}
	case term.Slot() < len(j.types):
		return j.source.Types[j.types[term.Slot()]].Objects
	}
	return nil
}

// expression follows only the updates that always apply, and that spell their target in the same way.
func (j *joiner) expression(e *ast.Expression) *ast.Expression {
	switch e.Kind {
	case ast.Duration:
		return j.duration
	case ast.Call:
		value := e
		for _, update := range j.start.Updates {
			if isSureUpdateOf(update, e) {
				value = resultOf(update, value)
			}
		}
		return value
	}
	restated := *e
	restated.Parts = nil
	for _, part := range e.Parts {
		restated.Parts = append(restated.Parts, j.expression(part))
	}
	return &restated
}

func isSureUpdateOf(update ast.Update, call *ast.Expression) bool {
	return update.When == nil && len(update.ForAll) == 0 && update.Target.Function == call.Function && slices.Equal(update.Target.Args, call.Args)
}

func resultOf(update ast.Update, before *ast.Expression) *ast.Expression {
	if update.Operation == ast.Assign {
		return update.Amount
	}
	return arithmetic(model.Arithmetic(update.Operation), before, update.Amount)
}

// joined is the start, followed at once by an end that snap has restated.
func (j *joiner) joined(end ast.Action) ast.Action {
	whole := j.start
	whole.Precondition = all(whole.Precondition, end.Precondition)
	whole.Slots = max(whole.Slots, end.Slots)
	whole.Effects = slices.Clone(end.Effects)
	for _, effect := range j.start.Effects {
		add := func(when *ast.Condition, added, dropped []ast.Atom) {
			if !isFalse(when) {
				whole.Effects = append(whole.Effects, ast.Effect{ForAll: effect.ForAll, When: asWhen(when), Add: added, Drop: dropped})
			}
		}
		for _, atom := range effect.Add {
			add(all(effect.When, not(j.sets(end.Effects, atom, true))), []ast.Atom{atom}, nil)
		}
		for _, atom := range effect.Drop {
			if !isTrue(j.sets(end.Effects, atom, false)) {
				add(effect.When, nil, []ast.Atom{atom})
			}
		}
	}
	whole.Updates = slices.Clone(whole.Updates)
	for _, update := range end.Updates {
		whole.Updates = j.withUpdate(whole.Updates, update)
	}
	return whole
}

// withUpdate adds one of the end's. Two updates of one value would conflict unless both add, so they become one.
func (j *joiner) withUpdate(updates []ast.Update, update ast.Update) []ast.Update {
	isAdditive := func(u ast.Update) bool { return u.Operation == ast.Increase || u.Operation == ast.Decrease }
	isEarlier := func(other ast.Update) bool { return isSureUpdateOf(other, update.Target) }
	at := slices.IndexFunc(j.start.Updates, isEarlier)
	if at < 0 || !isEarlier(update) || isAdditive(update) && isAdditive(j.start.Updates[at]) {
		return append(updates, update)
	}
	update.Amount = resultOf(update, j.expression(update.Target))
	update.Operation = ast.Assign
	return append(slices.DeleteFunc(updates, isEarlier), update)
}
