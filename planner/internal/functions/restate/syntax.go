package restate

import (
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/pddl/ast"
)

var always, never = &ast.Condition{Kind: ast.And}, &ast.Condition{Kind: ast.Or}

// all takes nil for true.
func all(parts ...*ast.Condition) *ast.Condition { return junction(ast.And, parts) }

func anyOf(parts ...*ast.Condition) *ast.Condition { return junction(ast.Or, parts) }

func junction(kind ast.ConditionKind, parts []*ast.Condition) *ast.Condition {
	joined := &ast.Condition{Kind: kind}
	for _, part := range parts {
		switch {
		case part == nil:
		case part.Kind == kind:
			joined.Parts = append(joined.Parts, part.Parts...)
		case part.Kind == ast.And+ast.Or-kind && len(part.Parts) == 0:
			return part
		default:
			joined.Parts = append(joined.Parts, part)
		}
	}
	if len(joined.Parts) == 1 {
		return joined.Parts[0]
	}
	return joined
}

func isAlways(c *ast.Condition) bool { return c == nil || c.Kind == ast.And && len(c.Parts) == 0 }

func isNever(c *ast.Condition) bool { return c != nil && c.Kind == ast.Or && len(c.Parts) == 0 }

// when is the form that a condition has in an effect.
func when(c *ast.Condition) *ast.Condition {
	if isAlways(c) {
		return nil
	}
	return c
}

func not(c *ast.Condition) *ast.Condition {
	switch {
	case isAlways(c):
		return never
	case isNever(c):
		return always
	case c.Kind == ast.Not:
		return c.Parts[0]
	}
	return &ast.Condition{Kind: ast.Not, Parts: []*ast.Condition{c}}
}

func negatedIf(isNegated bool, c *ast.Condition) *ast.Condition {
	if isNegated {
		return not(c)
	}
	return c
}

func quantified(kind ast.ConditionKind, variables []ast.Variable, body *ast.Condition) *ast.Condition {
	if len(variables) == 0 {
		return body
	}
	return &ast.Condition{Kind: kind, Variables: variables, Parts: []*ast.Condition{body}}
}

func holds(predicate int, args ...ast.Term) *ast.Condition {
	return &ast.Condition{Kind: ast.Holds, Atom: ast.Atom{Predicate: predicate, Args: args}}
}

func compare(left *ast.Expression, relation ast.Relation, right *ast.Expression) *ast.Condition {
	return &ast.Condition{Kind: ast.Compare, Left: left, Relation: relation, Right: right}
}

func number(value *big.Rat) *ast.Expression { return &ast.Expression{Kind: ast.Number, Value: value} }

var zero = number(new(big.Rat))

func call(function int, args ...ast.Term) *ast.Expression {
	return &ast.Expression{Kind: ast.Call, Function: function, Args: args}
}

func combine(kind ast.ExpressionKind, parts ...*ast.Expression) *ast.Expression {
	return &ast.Expression{Kind: kind, Parts: parts, Pos: parts[len(parts)-1].Pos}
}

func termsOf(variables []ast.Variable) (terms []ast.Term) {
	for _, variable := range variables {
		terms = append(terms, ast.VariableTerm(variable.Slot))
	}
	return terms
}

func objectsOf(terms []ast.Term) []int32 {
	objects := make([]int32, len(terms))
	for i, term := range terms {
		objects[i] = int32(term)
	}
	return objects
}

func termsOfObjects(objects []int32) []ast.Term {
	terms := make([]ast.Term, len(objects))
	for i, object := range objects {
		terms[i] = ast.Term(object)
	}
	return terms
}

func mapped[T any](items []T, change func(T) T) (changed []T) {
	for _, item := range items {
		changed = append(changed, change(item))
	}
	return changed
}

// withCalls returns an expression with its calls replaced.
func withCalls(e *ast.Expression, replace func(*ast.Expression) *ast.Expression) *ast.Expression {
	if e.Kind == ast.Call {
		return replace(e)
	}
	changed := *e
	changed.Parts = mapped(e.Parts, func(part *ast.Expression) *ast.Expression { return withCalls(part, replace) })
	return &changed
}

func withDuration(e, duration *ast.Expression) *ast.Expression {
	if e.Kind == ast.Duration {
		return duration
	}
	changed := *e
	changed.Parts = mapped(e.Parts, func(part *ast.Expression) *ast.Expression { return withDuration(part, duration) })
	return &changed
}

// withLeaves returns a condition with its negations pushed down to the atoms,
// equalities and comparisons, and with those replaced. Nil stays nil.
func withLeaves(c *ast.Condition, isNegated bool, replace func(leaf *ast.Condition, isNegated bool) *ast.Condition) *ast.Condition {
	if c == nil {
		return nil
	}
	changed := *c
	switch c.Kind {
	case ast.Not:
		return withLeaves(c.Parts[0], !isNegated, replace)
	case ast.And, ast.Or:
		if isNegated {
			changed.Kind = ast.And + ast.Or - c.Kind
		}
	case ast.AtStart, ast.OverAll: // neither is ever negated
	case ast.Exists, ast.ForAll:
		if isNegated {
			changed.Kind = ast.Exists + ast.ForAll - c.Kind
		}
	default:
		return replace(c, isNegated)
	}
	changed.Parts = mapped(c.Parts, func(part *ast.Condition) *ast.Condition { return withLeaves(part, isNegated, replace) })
	return &changed
}

// renamer replaces the terms, variables and calls of an action or a condition.
type renamer struct {
	// slot may be nil, and so may call.
	slot func(int) int
	call func(*ast.Expression) *ast.Expression
	// duration, unless nil, replaces ?duration.
	duration *ast.Expression
}

func (r renamer) term(term ast.Term) ast.Term {
	if term.IsVariable() && r.slot != nil {
		return ast.VariableTerm(r.slot(term.Slot()))
	}
	return term
}

func (r renamer) variable(variable ast.Variable) ast.Variable {
	variable.Slot = r.term(ast.VariableTerm(variable.Slot)).Slot()
	return variable
}

func (r renamer) atom(atom ast.Atom) ast.Atom {
	return ast.Atom{Predicate: atom.Predicate, Args: mapped(atom.Args, r.term)}
}

func (r renamer) expression(e *ast.Expression) *ast.Expression {
	if r.duration != nil {
		e = withDuration(e, r.duration)
	}
	return withCalls(e, func(old *ast.Expression) *ast.Expression {
		changed := *old
		changed.Args = mapped(old.Args, r.term)
		if r.call != nil {
			return r.call(&changed)
		}
		return &changed
	})
}

func (r renamer) condition(c *ast.Condition) *ast.Condition {
	if c == nil {
		return nil
	}
	changed := *c
	changed.Atom = r.atom(c.Atom)
	changed.Variables = mapped(c.Variables, r.variable)
	changed.Parts = mapped(c.Parts, r.condition)
	if c.Kind == ast.Compare {
		changed.Left, changed.Right = r.expression(c.Left), r.expression(c.Right)
	}
	return &changed
}

func (r renamer) update(u ast.Update) ast.Update {
	u.ForAll = mapped(u.ForAll, r.variable)
	u.When = r.condition(u.When)
	u.Target, u.Amount = r.expression(u.Target), r.expression(u.Amount)
	return u
}

// action leaves the parameters as they are.
func (r renamer) action(a ast.Action) ast.Action {
	a.Precondition = r.condition(a.Precondition)
	a.Effects = mapped(a.Effects, func(e ast.Effect) ast.Effect {
		return ast.Effect{ForAll: mapped(e.ForAll, r.variable), When: r.condition(e.When), Add: mapped(e.Add, r.atom), Drop: mapped(e.Drop, r.atom)}
	})
	a.Updates, a.Tallies = mapped(a.Updates, r.update), mapped(a.Tallies, r.update)
	a.Costs = mapped(a.Costs, func(c ast.CostEffect) ast.CostEffect {
		return ast.CostEffect{ForAll: mapped(c.ForAll, r.variable), When: r.condition(c.When), Amount: r.expression(c.Amount), Of: c.Of}
	})
	if d := a.Durative; d != nil {
		a.Durative = &ast.Durative{Invariant: r.condition(d.Invariant), End: r.action(d.End), Recalls: d.Recalls}
		for _, constraint := range d.Constraints {
			constraint.Value = r.expression(constraint.Value)
			a.Durative.Constraints = append(a.Durative.Constraints, constraint)
		}
	}
	return a
}

// draft is a task that is being restated. Its lists are its own.
type draft struct{ *ast.Task }

func newDraft(original *ast.Task) draft {
	task := *original
	task.Objects, task.Types = slices.Clone(task.Objects), slices.Clone(task.Types)
	task.Predicates, task.Functions = slices.Clone(task.Predicates), slices.Clone(task.Functions)
	task.Actions, task.Axioms = slices.Clone(task.Actions), slices.Clone(task.Axioms)
	task.Init, task.Preferences = slices.Clone(task.Init), slices.Clone(task.Preferences)
	task.Timed = slices.Clone(task.Timed)
	for i, action := range task.Actions {
		if action.Durative != nil {
			task.Actions[i].Durative = new(*action.Durative)
		}
	}
	return draft{&task}
}

// Mark is in every name that restating adds. It starts a comment in PDDL, so no name of the user's has it.
const Mark = ";"

func (d draft) addPredicate(name string, arity int) int {
	d.Predicates = append(d.Predicates, ast.Predicate{Name: Mark + name, Arity: arity})
	return len(d.Predicates) - 1
}

func (d draft) addFunction(function ast.Function) int {
	d.Functions = append(d.Functions, function)
	return len(d.Functions) - 1
}

func (d draft) assert(predicate int, args ...ast.Term) {
	d.Init = append(d.Init, ast.Atom{Predicate: predicate, Args: args})
}
