// Package restate writes a task with time as tasks without, for the one grounder.
// Relaxed lists the ground actions. Sequential guides the plan finders, whose
// plans are then scheduled on the exact model; so it may err, and proves nothing.
package restate

import (
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/pddl/ast"
	"github.com/plandem-go/plandem/planner/internal/softgoals"
	"github.com/plandem-go/plandem/planner/internal/temporal/model"
)

// writer builds one restated task.
type writer struct {
	source, out *ast.Task
	changing    model.Changing
	isWindowed  []bool
}

func newWriter(source *ast.Task) *writer {
	out := *source
	out.Actions, out.Timed, out.Preferences, out.Metric, out.InitialCost = nil, nil, nil, nil, new(big.Rat)
	out.Predicates, out.Init = slices.Clone(source.Predicates), slices.Clone(source.Init)
	return &writer{source: source, out: &out, changing: model.NewChanging(source), isWindowed: model.Windowed(source)}
}

func (w *writer) newPredicate(name string, arity int) int {
	w.out.Predicates = append(w.out.Predicates, ast.Predicate{Name: softgoals.Mark + name, Arity: arity})
	return len(w.out.Predicates) - 1
}

// isStatic reports that a condition is the same in all states, and for any duration.
func (w *writer) isStatic(c *ast.Condition) bool {
	isStatic := true
	model.Walk(c, func(part *ast.Condition) {
		switch part.Kind {
		case ast.Holds:
			isStatic = isStatic && !w.changing[part.Atom.Predicate]
		case ast.Compare:
			isStatic = isStatic && w.isConstant(part.Left) && w.isConstant(part.Right)
		case ast.AtStart, ast.OverAll:
			isStatic = false
		}
	})
	return isStatic
}

func (w *writer) isConstant(e *ast.Expression) bool {
	if e.Kind == ast.Duration || e.Kind == ast.Call && w.source.Functions[e.Function].Changes {
		return false
	}
	return !slices.ContainsFunc(e.Parts, func(part *ast.Expression) bool { return !w.isConstant(part) })
}

// keep returns the conjunction of those parts of a condition that pass a test.
func keep(c *ast.Condition, isKept func(*ast.Condition) bool) *ast.Condition {
	return all(slices.DeleteFunc(model.Conjuncts(c), func(part *ast.Condition) bool { return !isKept(part) })...)
}

func isTrue(c *ast.Condition) bool  { return c == nil || c.Kind == ast.And && len(c.Parts) == 0 }
func isFalse(c *ast.Condition) bool { return c != nil && c.Kind == ast.Or && len(c.Parts) == 0 }

// all is a conjunction, with no other directly inside.
func all(parts ...*ast.Condition) *ast.Condition {
	result := &ast.Condition{Kind: ast.And}
	for _, part := range parts {
		result.Parts = append(result.Parts, model.Conjuncts(part)...)
	}
	if slices.ContainsFunc(result.Parts, isFalse) {
		return either()
	}
	return result
}

func either(parts ...*ast.Condition) *ast.Condition {
	if slices.ContainsFunc(parts, isTrue) {
		return all()
	}
	parts = slices.DeleteFunc(parts, isFalse)
	if len(parts) == 1 {
		return parts[0]
	}
	return &ast.Condition{Kind: ast.Or, Parts: parts}
}

func not(c *ast.Condition) *ast.Condition {
	switch {
	case isTrue(c):
		return either()
	case isFalse(c):
		return all()
	}
	return &ast.Condition{Kind: ast.Not, Parts: []*ast.Condition{c}, Pos: c.Pos}
}

func quantified(kind ast.ConditionKind, variables []ast.Variable, c *ast.Condition) *ast.Condition {
	if len(variables) == 0 || kind == ast.Exists && isFalse(c) {
		return c
	}
	return &ast.Condition{Kind: kind, Variables: variables, Parts: []*ast.Condition{c}, Pos: c.Pos}
}

func holds(atom ast.Atom) *ast.Condition { return &ast.Condition{Kind: ast.Holds, Atom: atom} }

// asWhen is nil for a condition that always holds.
func asWhen(c *ast.Condition) *ast.Condition {
	if isTrue(c) {
		return nil
	}
	return c
}

func number(value *big.Rat) *ast.Expression { return &ast.Expression{Kind: ast.Number, Value: value} }

func arithmetic(kind ast.ExpressionKind, parts ...*ast.Expression) *ast.Expression {
	return &ast.Expression{Kind: kind, Parts: parts, Pos: parts[0].Pos}
}
