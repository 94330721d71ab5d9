package instantiate

import (
	"encoding/binary"
	"slices"

	"github.com/plandem-go/plandem/grounding/internal/join"
	"github.com/plandem-go/plandem/grounding/internal/propositional"
	"github.com/plandem-go/plandem/pddl/ast"
)

type literal = propositional.Literal

// The two literals with no atom. Each is the Not of the other.
const (
	always literal = -2
	never  literal = -1
)

// atomOf returns the literal that asserts an atom under the current binding.
func (g *grounder) atomOf(atom *ast.Atom) literal {
	r := &g.relations[atom.Predicate]
	switch row := r.Find(g.db.Tuple(atom.Args, g.binding)); {
	case row < 0:
		return never
	case row < r.permanent:
		return always
	default:
		return propositional.Positive(r.firstAtom + row)
	}
}

// literalOf instantiates an atom or an equality.
func (g *grounder) literalOf(f *formula) literal {
	result := never
	if f.kind == ast.Holds {
		result = g.atomOf(&f.atom)
	} else if join.Resolve(f.atom.Args[0], g.binding) == join.Resolve(f.atom.Args[1], g.binding) {
		result = always
	}
	if f.negated {
		return result.Not()
	}
	return result
}

// condition instantiates a formula, and reports whether it can hold.
func (g *grounder) condition(f *formula) ([]literal, bool) {
	start := len(g.stack)
	var conjunction []literal
	possible := g.conjoin(f)
	if possible {
		conjunction = g.literals.Clone(g.stack[start:])
	}
	g.stack = g.stack[:start]
	return conjunction, possible
}

// conjoin pushes the literals of a formula on the stack, or returns false if it never holds.
func (g *grounder) conjoin(f *formula) bool {
	g.poll.Step(1)
	switch f.kind {
	case ast.And:
		for _, part := range f.parts {
			if !g.conjoin(part) {
				return false
			}
		}
		return true
	case ast.ForAll:
		return g.pushOnce(g.memoIn(f.cache), func() bool {
			return f.quantifier.each(g.binding, func() bool { return g.conjoin(f.parts[0]) })
		})
	case ast.Exists:
		return g.pushOnce(g.memoIn(f.cache), func() bool { return g.conjoinAlternatives(f) })
	case ast.Compare:
		return g.pushComparison(f)
	case ast.Or:
		return g.conjoinAlternatives(f)
	default:
		l := g.literalOf(f)
		if l >= 0 {
			g.stack = append(g.stack, l)
		}
		return l != never
	}
}

func (g *grounder) conjoinAlternatives(f *formula) bool {
	var options [][]literal
	return !g.disjoin(f, &options) || g.pushAnyOf(options)
}

// disjoin appends the alternatives of a formula, or returns false if it always holds.
func (g *grounder) disjoin(f *formula, options *[][]literal) bool {
	switch f.kind {
	case ast.Or:
		return !slices.ContainsFunc(f.parts, func(part *formula) bool { return !g.disjoin(part, options) })
	case ast.Exists:
		return f.quantifier.each(g.binding, func() bool { return g.disjoin(f.parts[0], options) })
	default:
		option, possible := g.condition(f)
		if possible {
			option, possible = propositional.Normalize(option)
		}
		if possible {
			*options = append(*options, option)
		}
		return !possible || len(option) > 0
	}
}

// pushAnyOf pushes what the sorted options share, and an atom for the rest.
func (g *grounder) pushAnyOf(options [][]literal) bool {
	if len(options) == 0 {
		return false
	}
	start := len(g.stack)
	for _, l := range options[0] {
		g.poll.Step(1)
		if !slices.ContainsFunc(options[1:], func(option []literal) bool { return !contains(option, l) }) {
			g.stack = append(g.stack, l)
		}
	}
	shared := g.stack[start:]
	for i := range options {
		options[i] = slices.DeleteFunc(options[i], func(l literal) bool { return contains(shared, l) })
		if len(options[i]) == 0 {
			return true
		}
	}
	g.stack = append(g.stack, g.disjunction(options))
	return true
}

func contains(sorted []literal, l literal) bool {
	_, found := slices.BinarySearch(sorted, l)
	return found
}

// disjunction returns the derived atom that holds where one of the options does.
func (g *grounder) disjunction(options [][]literal) literal {
	slices.SortFunc(options, func(a, b []literal) int {
		g.poll.Step(1)
		return slices.Compare(a, b)
	})
	options = slices.CompactFunc(options, slices.Equal)
	key := make([]byte, 0, 128)
	for _, option := range options {
		key = binary.AppendUvarint(key, uint64(len(option)))
		for _, l := range option {
			key = binary.AppendUvarint(key, uint64(l))
		}
	}
	atom, known := g.disjunctions[string(key)]
	if !known {
		atom = g.addAtom(propositional.Atom{Predicate: propositional.Unnamed, Derived: true})
		g.disjunctions[string(key)] = atom
		for _, option := range options {
			g.out.Rules = append(g.out.Rules, propositional.Rule{Head: atom, Body: option})
		}
	}
	return propositional.Positive(atom)
}
