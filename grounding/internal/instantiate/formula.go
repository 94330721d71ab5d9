package instantiate

import "github.com/plandem-go/plandem/pddl/ast"

// formula is a condition with its negations moved onto the atoms and comparisons.
type formula struct {
	// kind is never Not.
	kind       ast.ConditionKind
	negated    bool
	atom       ast.Atom
	parts      []*formula
	quantifier *quantifier
	comparison *ast.Condition
	// cache is for a quantifier.
	cache *cache
}

// scope compiles the formulas of one action, axiom or goal.
type scope struct {
	*grounder
	slotTypes []int
}

func (g *grounder) newScope(slots int) scope { return scope{g, make([]int, slots)} }

// declare records the types of variables and returns their slots.
func (s scope) declare(variables []ast.Variable) []int {
	slots := make([]int, len(variables))
	for i, variable := range variables {
		slots[i], s.slotTypes[variable.Slot] = variable.Slot, variable.Type
	}
	return slots
}

// compile translates a condition, where nil is true.
func (s scope) compile(c *ast.Condition, negated bool) *formula {
	s.poll.Step(1)
	if c == nil {
		return &formula{kind: ast.And}
	}
	if c.Kind == ast.Not {
		return s.compile(c.Parts[0], !negated)
	}
	f := &s.formulas.Make(1)[0]
	f.kind = c.Kind
	if negated {
		f.kind = dual(c.Kind)
	}
	if c.Kind == ast.Holds || c.Kind == ast.Equal {
		f.atom, f.negated = c.Atom, negated
		return f
	}
	if c.Kind == ast.Compare {
		f.comparison, f.negated = c, negated
		return f
	}
	if c.Kind == ast.Exists || c.Kind == ast.ForAll {
		s.declare(c.Variables)
		return s.quantify(f.kind, c.Variables, s.compile(c.Parts[0], negated))
	}
	f.parts = make([]*formula, len(c.Parts))
	for i, part := range c.Parts {
		f.parts[i] = s.compile(part, negated)
	}
	return f
}

func dual(kind ast.ConditionKind) ast.ConditionKind {
	switch kind {
	case ast.And:
		return ast.Or
	case ast.Or:
		return ast.And
	case ast.Exists:
		return ast.ForAll
	case ast.ForAll:
		return ast.Exists
	default:
		return kind
	}
}

// flatten appends the operands of nested formulas of one kind. A nil formula has none.
func flatten(kind ast.ConditionKind, f *formula, list []*formula) []*formula {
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
