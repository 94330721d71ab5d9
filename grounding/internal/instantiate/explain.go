package instantiate

import (
	"fmt"
	"slices"

	"github.com/plandem-go/plandem/grounding/internal/join"
	"github.com/plandem-go/plandem/pddl/ast"
)

// maxCauses bounds the chain of blocked preconditions that an explanation follows.
const maxCauses = 4

// explain says why the goal cannot hold even if nothing is ever deleted.
func (g *grounder) explain(goal *formula) string {
	blocked := g.falsePart(goal)
	if blocked == nil {
		return "the goal contradicts itself"
	}
	text := "the goal " + g.spell(blocked) + " is unreachable" + g.missingIn(blocked)
	var seen []string
	for separator := ": "; blocked != nil && isAtomic(blocked) && len(seen) < maxCauses; separator = "; " {
		name := g.spell(blocked)
		if slices.Contains(seen, name) {
			break
		}
		seen = append(seen, name)
		var cause string
		cause, blocked = g.causeOf(blocked, name)
		text += separator + cause
	}
	return text
}

func isAtomic(f *formula) bool { return f.kind == ast.Holds }

// falsePart binds and returns a conjunct of f that cannot hold, or nil.
func (g *grounder) falsePart(f *formula) (blocked *formula) {
	switch {
	case f.kind == ast.And && len(f.parts) > 0:
		for _, part := range f.parts {
			blocked = g.falsePart(part)
			if blocked != nil {
				break
			}
		}
	case f.kind == ast.ForAll:
		f.quantifier.each(g.binding, func() bool {
			blocked = g.falsePart(f.parts[0])
			return blocked == nil
		})
	case !g.mayHold(f):
		blocked = f
	}
	return blocked
}

// causeOf says why a literal is unreachable, and binds and returns what blocks it in turn, if anything.
func (g *grounder) causeOf(f *formula, name string) (string, *formula) {
	if f.negated {
		atom := *f
		atom.negated = false
		return g.spell(&atom) + " holds initially and no action deletes it", nil
	}
	args := slices.Clone(g.db.Tuple(f.atom.Args, g.binding))
	for _, s := range g.schemas {
		for i, effect := range s.source.Effects {
			for _, added := range effect.Add {
				if added.Predicate != f.atom.Predicate {
					continue
				}
				slots := slices.Concat(s.parameters, s.declare(effect.ForAll))
				if unknowns, fits := s.unify(added.Args, args, slots); fits {
					return s.blame(name, unknowns, flatten(ast.And, s.effects[i].when, flatten(ast.And, s.precondition, nil)))
				}
			}
		}
	}
	for _, a := range g.axioms {
		if a.source.Predicate == f.atom.Predicate && slices.Equal(a.typedPrefix(args), args) {
			copy(g.binding, args)
			if blocked := g.falsePart(a.body); blocked != nil {
				return "a rule for " + name + " needs " + g.spell(blocked) + g.missingIn(blocked), blocked
			}
		}
	}
	cause := name + " is false initially and no action adds it"
	if predicate := g.task.Predicates[f.atom.Predicate]; predicate.Arity > 0 && !predicate.Derived && g.relations[f.atom.Predicate].Len() == 0 {
		cause += " (:init has no " + predicate.Name + " at all)"
	}
	return cause, nil
}

// typedPrefix returns the leading arguments that fit the axiom's parameters.
func (a *axiom) typedPrefix(args []int32) []int32 {
	for slot, object := range args {
		if !a.db.IsOfType(object, a.slotTypes[slot]) {
			return args[:slot]
		}
	}
	return args
}

// unify binds terms to objects, and returns the slots that are still unknown.
func (s scope) unify(terms []ast.Term, objects []int32, slots []int) (unknowns []int, fits bool) {
	for i, term := range terms {
		if term.IsVariable() && slices.Contains(slots, term.Slot()) && s.db.IsOfType(objects[i], s.slotTypes[term.Slot()]) {
			s.binding[term.Slot()] = objects[i]
			slots = slices.DeleteFunc(slots, func(slot int) bool { return slot == term.Slot() })
		} else if term.IsVariable() && slices.Contains(slots, term.Slot()) || join.Resolve(term, s.binding) != objects[i] {
			return nil, false
		}
	}
	return slots, true
}

// blame finds the first of the needs, the most selective kinds first, that cannot hold
// together with those before it, and binds the unknowns to satisfy those.
func (s *schema) blame(name string, unknowns []int, needs []*formula) (string, *formula) {
	rank := func(f *formula) int {
		switch {
		case !isAtomic(f) || f.negated:
			return 2 + min(1, len(f.parts))
		case s.relations[f.atom.Predicate].isStatic():
			return 0
		default:
			return 1
		}
	}
	slices.SortStableFunc(needs, func(a, b *formula) int { return rank(a) - rank(b) })
	witness := slices.Clone(s.binding)
	for count := 0; count <= len(needs); count++ {
		met := &formula{kind: ast.And, parts: needs[:count]}
		if !s.newDomain(unknowns, met, false).each(s.binding, func() bool { return !s.mayHold(met) }) {
			copy(witness, s.binding)
			continue
		}
		if count == 0 {
			return fmt.Sprintf("%s would add %s, but has a variable whose type has no objects", s.source.Name, name), nil
		}
		copy(s.binding, witness)
		action, blocked := s.boundName(), s.falsePart(needs[count-1])
		return fmt.Sprintf("%s would add %s, but needs %s%s", action, name, s.spell(blocked), s.missingIn(blocked)), blocked
	}
	var costs []*ast.Expression
	for i := range s.costs {
		if s.costs[i].isBase() {
			costs = append(costs, s.costs[i].value)
		}
	}
	return fmt.Sprintf("%s would add %s, but its cost has no value%s", s.boundName(), name, s.missing(costs...)), nil
}

// missingIn is missing for the comparisons of a formula, outside its quantifiers.
func (g *grounder) missingIn(f *formula) string {
	if f.comparison != nil {
		return g.missing(f.comparison.Left, f.comparison.Right)
	}
	if f.quantifier != nil {
		return ""
	}
	for _, part := range f.parts {
		if text := g.missingIn(part); text != "" {
			return text
		}
	}
	return ""
}

// missing names, as the end of a sentence, the first static call that has no value, or returns "".
func (g *grounder) missing(expressions ...*ast.Expression) string {
	if call := g.undefinedCall(expressions...); call != nil {
		return "; " + g.spellUndefined(call)
	}
	return ""
}

// undefinedCall returns the first static call that has no value, or nil.
func (g *grounder) undefinedCall(expressions ...*ast.Expression) (found *ast.Expression) {
	for _, e := range expressions {
		e.Calls(func(call *ast.Expression) {
			if found == nil && g.isStatic(call) && g.entryOf(call) == nil {
				found = call
			}
		})
	}
	return found
}

func (g *grounder) spellUndefined(call *ast.Expression) string {
	return g.printer().Expression(call) + " is undefined, since :init gives it no value"
}

// spell writes a formula under the current binding.
func (g *grounder) spell(f *formula) string {
	const longest = 240
	text := []rune(g.printer().Condition(f.asCondition()))
	if len(text) > longest {
		return string(text[:longest]) + " ..."
	}
	return string(text)
}

func (g *grounder) printer() ast.Printer {
	printer := ast.Printer{Task: g.task}
	for _, object := range g.binding {
		printer.Binding = append(printer.Binding, ast.Term(object))
	}
	return printer
}

func (f *formula) asCondition() *ast.Condition {
	c := &ast.Condition{Kind: f.kind, Atom: f.atom}
	if f.comparison != nil {
		c = f.comparison
	} else if f.quantifier != nil {
		c.Variables = f.quantifier.variables
	}
	for _, part := range f.parts {
		c.Parts = append(c.Parts, part.asCondition())
	}
	if f.negated {
		return &ast.Condition{Kind: ast.Not, Parts: []*ast.Condition{c}}
	}
	return c
}
