package model

import (
	"encoding/binary"

	"github.com/plandem-go/plandem/pddl/ast"
)

// Spell writes a literal of an atom as PDDL does.
func (m *Model) Spell(literal Literal) string {
	key := []byte(m.keys[literal.Place()])
	predicate, size := binary.Varint(key)
	atom := ast.Atom{Predicate: int(predicate)}
	for key = key[size:]; len(key) > 0; key = key[size:] {
		var object uint64
		object, size = binary.Uvarint(key)
		atom.Args = append(atom.Args, ast.Term(object))
	}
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
