package instantiate

import "github.com/plandem-go/plandem/internal/lifted"

// formula is a condition with its negations moved onto the atoms.
type formula struct {
	// kind is never Not.
	kind       lifted.ConditionKind
	negated    bool
	atom       lifted.Atom
	parts      []*formula
	quantifier *quantifier
}

// scope compiles the formulas of one action, axiom or goal.
type scope struct {
	*grounder
	slotTypes []int
}

func (g *grounder) newScope(slots int) scope { return scope{g, make([]int, slots)} }

// declare records the types of variables and returns their slots.
func (s scope) declare(variables []lifted.Variable) []int {
	slots := make([]int, len(variables))
	for i, variable := range variables {
		slots[i], s.slotTypes[variable.Slot] = variable.Slot, variable.Type
	}
	return slots
}

// compile translates a condition, where nil is true.
func (s scope) compile(c *lifted.Condition, negated bool) *formula {
	s.poll.Step(1)
	if c == nil {
		return &formula{kind: lifted.And}
	}
	if c.Kind == lifted.Not {
		return s.compile(c.Parts[0], !negated)
	}
	f := &s.formulas.Make(1)[0]
	f.kind = c.Kind
	if negated {
		f.kind = dual(c.Kind)
	}
	if c.Kind == lifted.Holds || c.Kind == lifted.Equal {
		f.atom, f.negated = c.Atom, negated
		return f
	}
	if c.Kind == lifted.Exists || c.Kind == lifted.ForAll {
		s.declare(c.Variables)
		return s.quantify(f.kind, c.Variables, s.compile(c.Parts[0], negated))
	}
	f.parts = make([]*formula, len(c.Parts))
	for i, part := range c.Parts {
		f.parts[i] = s.compile(part, negated)
	}
	return f
}

func dual(kind lifted.ConditionKind) lifted.ConditionKind {
	switch kind {
	case lifted.And:
		return lifted.Or
	case lifted.Or:
		return lifted.And
	case lifted.Exists:
		return lifted.ForAll
	case lifted.ForAll:
		return lifted.Exists
	default:
		return kind
	}
}

// flatten appends the operands of nested formulas of one kind. A nil formula has none.
func flatten(kind lifted.ConditionKind, f *formula, list []*formula) []*formula {
	if f == nil {
		return list
	}
	if f.kind != kind {
		return append(list, f)
	}
	for _, part := range f.parts {
		list = flatten(kind, part, list)
	}
	return list
}
