package pddl

import (
	"slices"

	"github.com/plandem-go/plandem/internal/text/sexpr"
	"github.com/plandem-go/plandem/internal/text/spelling"
	"github.com/plandem-go/plandem/pddl/ast"
)

func (f *file) actions() {
	defined := map[string]sexpr.Node{}
	f.each(":action", func(section sexpr.Node, body []sexpr.Node) {
		if len(body) == 0 {
			f.errorf(section, "the action has no name")
			return
		}
		if !f.isName(body[0], "an action") {
			return
		}
		switch first, repeated := defined[f.Word(body[0])]; {
		case !repeated:
			defined[f.Word(body[0])] = section
			f.action(body[0], body[1:])
		case f.Same(first, section):
			f.warnf(body[0], "action %s repeats the one on line %d", f.show(body[0]), first.Line)
		default:
			f.errorf(body[0], "action %s is already defined on line %d; a plan could not tell the two apart", f.show(body[0]), first.Line)
		}
	})
}

func (f *file) action(name sexpr.Node, body []sexpr.Node) {
	parts, ok := f.actionParts(body)
	if !ok {
		return
	}
	pos := f.pos(name.Token)
	action := ast.Action{Name: f.Word(name), Precondition: &ast.Condition{Pos: pos}, Pos: pos}
	f.resetScope()
	if n, given := parts[":parameters"]; given {
		action.Parameters = f.bind(f.Items(n))
	}
	if n, given := parts[":precondition"]; given {
		action.Precondition = f.condition(n)
	}
	if n, given := parts[":effect"]; given {
		f.effectGroup(&action, ast.Effect{}, n)
	}
	action.Slots = f.slots
	f.task.Actions = append(f.task.Actions, action)
}

// actionParts pairs keywords with their lists. Any may be left out or empty.
func (f *file) actionParts(body []sexpr.Node) (map[string]sexpr.Node, bool) {
	keywords := []string{":parameters", ":precondition", ":effect"}
	parts := map[string]sexpr.Node{}
	for i := 0; i < len(body); i++ {
		key := f.Word(body[i])
		_, repeated := parts[key]
		switch {
		case unsupportedSection(key) != "":
			f.refuse(body[i], unsupportedSection(key), key)
		case body[i].IsList() && len(parts) > 0:
			f.errorf(body[i], "unexpected %s; check the parentheses, or join several parts with (and ...)", f.show(body[i]))
		case !slices.Contains(keywords, key):
			f.errorf(body[i], "expected :parameters, :precondition or :effect, found %s%s",
				f.show(body[i]), spelling.Hint(key, slices.Values(keywords)))
		case repeated:
			f.errorf(body[i], "the action has a second %s", key)
		case i+1 == len(body) || f.Word(body[i+1])[0] == ':':
			continue
		case !body[i+1].IsList():
			f.expected("a list in parentheses after "+key, body[i+1])
		default:
			i++
			parts[key] = body[i]
			continue
		}
		return nil, false
	}
	return parts, true
}

// effectGroup reads the effects that share the ForAll and When of group.
func (f *file) effectGroup(action *ast.Action, group ast.Effect, n sexpr.Node) {
	f.effect(action, &group, n)
	if len(group.Add)+len(group.Drop) > 0 {
		action.Effects = append(action.Effects, group)
	}
}

func (f *file) effect(action *ast.Action, group *ast.Effect, n sexpr.Node) {
	if f.stopped() || !f.isFormula(n, "an effect") {
		return
	}
	switch operator := f.operator(n); operator {
	case "and":
		for _, part := range f.Items(n)[1:] {
			f.effect(action, group, part)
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
	case "increase":
		if amount := f.cost(n); amount != nil && f.task.Metric != nil {
			action.Costs = append(action.Costs, ast.CostEffect{ForAll: group.ForAll, When: group.When, Amount: amount})
		}
	case "or", "exists", "imply", "=":
		f.errorf(n, "%s belongs in conditions; an effect is made of atoms, not, and, forall, when and increase", operator)
	default:
		group.Add = f.appendChanged(group.Add, n)
	}
}

// appendChanged reads an atom that an effect adds or deletes.
func (f *file) appendChanged(atoms []ast.Atom, n sexpr.Node) []ast.Atom {
	if f.isTimed(n) {
		f.refuse(n, "timed effects", f.show(n))
		return atoms
	}
	atom, ok := f.atom(n)
	if !ok {
		return atoms
	}
	if _, isType := f.typeTests[atom.Predicate]; isType {
		f.errorf(n, "%s is a type, which no effect can change", spelling.Show(f.Head(n)))
	} else if f.task.Predicates[atom.Predicate].Derived {
		f.errorf(n, "%s is a derived predicate, which no effect can change", spelling.Show(f.Head(n)))
	}
	return append(atoms, atom)
}
