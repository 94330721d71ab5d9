package pddl

import (
	"slices"

	"github.com/plandem-go/plandem/internal/text/sexpr"
	"github.com/plandem-go/plandem/internal/text/spelling"
	"github.com/plandem-go/plandem/pddl/ast"
)

// effectGroup reads the effects that share the ForAll and When of group.
func (f *file) effectGroup(action *ast.Action, group ast.Effect, n sexpr.Node) {
	f.effect(action, &group, n)
	if len(group.Add)+len(group.Drop) > 0 {
		action.Effects = append(action.Effects, group)
	}
}

func (f *file) effect(action *ast.Action, group *ast.Effect, n sexpr.Node) {
	if n = f.unwrapped(n); f.stopped() || !f.isFormula(n, "an effect") {
		return
	}
	switch operator := f.operator(n); operator {
	case "and":
		for _, part := range f.Items(n)[1:] {
			if f.effect(action, group, part); !part.IsList() && !f.isBareAtom(part) {
				break // what follows a stray word is most likely its arguments
			}
		}
	case "forall":
		f.quantified(n, func(variables []ast.Variable, body sexpr.Node) {
			f.effectGroup(action, ast.Effect{ForAll: slices.Concat(group.ForAll, variables), When: group.When}, body)
		})
	case "when":
		if operands, ok := f.operands(n, 2, "(when CONDITION EFFECT)"); ok {
			when := f.condition(operands[0])
			if group.When != nil {
				when = &ast.Condition{Parts: []*ast.Condition{group.When, when}, Pos: when.Pos}
			}
			f.effectGroup(action, ast.Effect{ForAll: group.ForAll, When: when}, operands[1])
		}
	case "not":
		if operands, ok := f.operands(n, 1, "(not ATOM)"); ok {
			group.Drop = f.appendChanged(group.Drop, operands[0])
		}
	case "increase", "decrease", "assign", "scale-up", "scale-down":
		f.update(action, group, n)
	case "=":
		f.errorf(n, "= belongs in conditions; an effect sets a number with (assign (FUNCTION) AMOUNT)")
	case "or", "exists", "imply", "<", "<=", ">", ">=":
		f.errorf(n, "%s belongs in conditions; an effect is made of atoms, not, and, forall, when and changes of numbers", operator)
	default:
		group.Add = f.appendChanged(group.Add, n)
	}
}

// appendChanged reads an atom that an effect adds or deletes.
func (f *file) appendChanged(atoms []ast.Atom, n sexpr.Node) []ast.Atom {
	if f.isTimed(n) {
		f.misplacedTime(n)
		return atoms
	}
	atom, ok := f.atom(n)
	if !ok {
		return atoms
	}
	name := spelling.Show(f.task.Predicates[atom.Predicate].Name)
	if _, isType := f.typeTests[atom.Predicate]; isType {
		f.errorf(n, "%s is a type, which no effect can change", name)
	} else if f.task.Predicates[atom.Predicate].Derived {
		f.errorf(n, "%s is a derived predicate, which no effect can change", name)
	}
	return append(atoms, atom)
}
