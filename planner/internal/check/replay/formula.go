package replay

import (
	"slices"

	"github.com/plandem-go/plandem/pddl/ast"
)

// formula is a condition whose negations stand only at atoms, equalities,
// comparisons and Exists. A ForAll is the negation of the search for a counterexample.
type formula struct {
	kind    ast.ConditionKind
	negated bool
	atom    ast.Atom
	parts   []*formula
	// A Compare has its source in comparison and its terms in atom. Under a not
	// of the PDDL it is opposite, which unlike negated leaves it false where a
	// side is undefined.
	comparison *ast.Condition
	opposite   bool
	// An Exists has variables and its body in parts[0]. Its query is planned
	// when it is first needed.
	variables []ast.Variable
	planned   query
}

func (f *formula) query() query {
	if f.planned == nil {
		f.planned = newQuery(mergeExists(f.variables, f.parts[0]))
	}
	return f.planned
}

// compile translates a condition or its negation. A nil condition is true.
func compile(c *ast.Condition, negated bool) *formula {
	if c == nil {
		return &formula{kind: ast.And}
	}
	switch c.Kind {
	case ast.Holds, ast.Equal:
		return &formula{kind: c.Kind, negated: negated, atom: c.Atom}
	case ast.Compare:
		f := &formula{kind: c.Kind, opposite: negated, comparison: c}
		for _, side := range []*ast.Expression{c.Left, c.Right} {
			side.Calls(func(call *ast.Expression) { f.atom.Args = append(f.atom.Args, call.Args...) })
		}
		return f
	case ast.AtStart, ast.OverAll:
		return &formula{kind: c.Kind, parts: []*formula{compile(c.Parts[0], false)}}
	case ast.Not:
		return compile(c.Parts[0], !negated)
	case ast.Exists, ast.ForAll:
		universal := (c.Kind == ast.ForAll) != negated
		body := compile(c.Parts[0], negated)
		if universal {
			body.complement()
		}
		return &formula{kind: ast.Exists, negated: universal, parts: []*formula{body}, variables: c.Variables}
	}
	f := &formula{kind: ast.Or}
	if (c.Kind == ast.And) != negated {
		f.kind = ast.And
	}
	for _, part := range c.Parts {
		if compiled := compile(part, negated); compiled.kind == f.kind {
			f.parts = append(f.parts, compiled.parts...)
		} else {
			f.parts = append(f.parts, compiled)
		}
	}
	if len(f.parts) == 1 {
		return f.parts[0]
	}
	return f
}

// complement makes a formula true exactly where it was false.
func (f *formula) complement() {
	if f.kind != ast.And && f.kind != ast.Or {
		f.negated = !f.negated
		return
	}
	f.kind = ast.And + ast.Or - f.kind
	for _, part := range f.parts {
		part.complement()
	}
}

// operands lists the parts of an And or an Or, and any other formula by itself.
func (f *formula) operands(kind ast.ConditionKind) []*formula {
	if f.kind == kind {
		return f.parts
	}
	return []*formula{f}
}

// mergeExists lifts the variables of the body's own Exists out of it, so that
// all are bound in one join.
func mergeExists(variables []ast.Variable, body *formula) ([]ast.Variable, *formula) {
	variables = slices.Clone(variables)
	merged := &formula{kind: ast.And}
	for pending := slices.Clone(body.operands(ast.And)); len(pending) > 0; pending = pending[1:] {
		if part := pending[0]; part.kind == ast.Exists && !part.negated {
			variables = append(variables, part.variables...)
			pending = append(pending, part.parts[0].operands(ast.And)...)
		} else {
			merged.parts = append(merged.parts, part)
		}
	}
	return variables, merged
}

// uses returns a variable of the set that the formula reads, if there is one.
func (f *formula) uses(set map[ast.Term]ast.Variable) (ast.Term, bool) {
	for _, term := range f.atom.Args {
		if _, found := set[term]; found {
			return term, true
		}
	}
	for _, part := range f.parts {
		if term, found := part.uses(set); found {
			return term, true
		}
	}
	return 0, false
}
