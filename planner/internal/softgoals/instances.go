package softgoals

import (
	"context"
	"slices"

	"github.com/plandem-go/plandem/internal/memory/atomset"
	"github.com/plandem-go/plandem/pddl/ast"
)

// Expander lists the instances of a task's quantified goals.
type Expander struct {
	task    *ast.Task
	changes []bool
	initial atomset.Set
	// binding has, by slot, an object or the variable itself.
	binding []ast.Term
}

// NewExpander prepares a task.
func NewExpander(task *ast.Task) *Expander {
	x := &Expander{task: task, changes: make([]bool, len(task.Predicates))}
	for i, predicate := range task.Predicates {
		x.changes[i] = predicate.Derived
	}
	for _, action := range task.Actions {
		for _, effect := range action.Effects {
			for _, atom := range slices.Concat(effect.Add, effect.Drop) {
				x.changes[atom.Predicate] = true
			}
		}
	}
	for _, atom := range task.Init {
		x.initial.Add(atom)
	}
	for slot := range task.GoalSlots {
		x.binding = append(x.binding, ast.VariableTerm(slot))
	}
	return x
}

// Instances visits a condition with each binding of some variables, except where
// the facts that never change make it true. The error is that of the context.
func (x *Expander) Instances(ctx context.Context, variables []ast.Variable, c *ast.Condition, visit func(*ast.Condition)) error {
	if err := ctx.Err(); err != nil || x.isAlways(c, true) {
		return err
	}
	if len(variables) == 0 {
		visit(x.condition(c))
		return nil
	}
	slot := variables[0].Slot
	defer func() { x.binding[slot] = ast.VariableTerm(slot) }()
	for _, object := range x.task.Types[variables[0].Type].Objects {
		x.binding[slot] = ast.Term(object)
		if err := x.Instances(ctx, variables[1:], c, visit); err != nil {
			return err
		}
	}
	return nil
}

// isAlways reports whether a condition plainly has one truth value in every
// state, whatever the variables that are still free stand for.
func (x *Expander) isAlways(c *ast.Condition, truth bool) bool {
	switch c.Kind {
	case ast.Not:
		return x.isAlways(c.Parts[0], !truth)
	case ast.And, ast.Or:
		if oneDecides := (c.Kind == ast.Or) == truth; oneDecides {
			return slices.ContainsFunc(c.Parts, func(part *ast.Condition) bool { return x.isAlways(part, truth) })
		}
		return !slices.ContainsFunc(c.Parts, func(part *ast.Condition) bool { return !x.isAlways(part, truth) })
	case ast.Holds, ast.Equal:
		args := x.terms(c.Atom.Args)
		if slices.ContainsFunc(args, ast.Term.IsVariable) {
			return false
		}
		if c.Kind == ast.Equal {
			return (args[0] == args[1]) == truth
		}
		return !x.changes[c.Atom.Predicate] && (x.initial.Find(ast.Atom{Predicate: c.Atom.Predicate, Args: args}) >= 0) == truth
	}
	return false
}

func (x *Expander) terms(terms []ast.Term) []ast.Term {
	bound := slices.Clone(terms)
	for i, term := range terms {
		if term.IsVariable() {
			bound[i] = x.binding[term.Slot()]
		}
	}
	return bound
}

func (x *Expander) condition(c *ast.Condition) *ast.Condition {
	bound := *c
	bound.Atom.Args, bound.Parts = x.terms(c.Atom.Args), nil
	if c.Kind == ast.Compare {
		bound.Left, bound.Right = x.expression(c.Left), x.expression(c.Right)
	}
	for _, part := range c.Parts {
		bound.Parts = append(bound.Parts, x.condition(part))
	}
	return &bound
}

func (x *Expander) expression(e *ast.Expression) *ast.Expression {
	bound := *e
	bound.Args, bound.Parts = x.terms(e.Args), nil
	for _, part := range e.Parts {
		bound.Parts = append(bound.Parts, x.expression(part))
	}
	return &bound
}
