package model

import (
	"encoding/binary"
	"slices"
	"strings"

	"github.com/plandem-go/plandem/pddl/ast"
)

func (m *Model) atomAt(place int32) ast.Atom {
	key := []byte(m.keys[place])
	predicate, size := binary.Varint(key)
	atom := ast.Atom{Predicate: int(predicate)}
	for key = key[size:]; len(key) > 0; key = key[size:] {
		var object uint64
		object, size = binary.Uvarint(key)
		atom.Args = append(atom.Args, ast.Term(object))
	}
	return atom
}

// Spell writes a literal of an atom as PDDL does.
func (m *Model) Spell(literal Literal) string {
	atom := m.atomAt(literal.Place())
	if literal.Negated() {
		return "(not " + (ast.Printer{Task: m.Lifted}).Atom(atom) + ")"
	}
	return ast.Printer{Task: m.Lifted}.Atom(atom)
}

// SpellAction writes an action as a plan does.
func (m *Model) SpellAction(action *Action) string {
	args := make([]ast.Term, len(action.Args))
	for i, object := range action.Args {
		args[i] = ast.Term(object)
	}
	return ast.Printer{Task: m.Lifted}.Apply(m.Lifted.Actions[action.Schema].Name, args)
}

// SpellDurationless names an action that would set a literal if any duration kept its bounds, and those. Both are "" if there is none.
func (m *Model) SpellDurationless(literal Literal) (action, bounds string) {
	atom := m.atomAt(literal.Place())
	at := slices.IndexFunc(m.durationless, func(d durationless) bool { return m.maySet(d.Instance, atom, literal.Negated()) })
	if at < 0 {
		return "", ""
	}
	var parts []string
	for _, bound := range m.durationless[at].bounds {
		parts = append(parts, "("+bound.Relation.String()+" ?duration "+ast.FormatNumber(bound.Value.value.Rat())+")")
	}
	return m.SpellAction(&Action{Instance: m.durationless[at].Instance}), strings.Join(parts, " and ")
}

func (m *Model) maySet(instance Instance, atom ast.Atom, negated bool) bool {
	mayBe := func(term, object ast.Term) bool {
		if !term.IsVariable() {
			return term == object
		}
		return term.Slot() >= len(instance.Args) || instance.Args[term.Slot()] == int32(object)
	}
	schema := &m.Lifted.Actions[instance.Schema]
	return slices.ContainsFunc(slices.Concat(schema.Effects, schema.Durative.End.Effects), func(effect ast.Effect) bool {
		written := effect.Add
		if negated {
			written = effect.Drop
		}
		return slices.ContainsFunc(written, func(other ast.Atom) bool {
			return other.Predicate == atom.Predicate && slices.EqualFunc(other.Args, atom.Args, mayBe)
		})
	})
}
