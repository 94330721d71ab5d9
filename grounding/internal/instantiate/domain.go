package instantiate

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/internal/join"
	"github.com/plandem-go/plandem/pddl/ast"
)

// maxQueries bounds the joins that the disjunctions of one formula are split into.
const maxQueries = 16

// domain enumerates bindings of some slots, among them all under which a formula can hold.
type domain struct {
	slots   []int
	queries []*join.Query
	// exact says that relaxed reachability needs no further test of the bindings.
	exact bool
}

// each calls visit, perhaps more than once for a binding, until it returns false.
func (d *domain) each(binding []int32, visit func() bool) bool {
	for _, query := range d.queries {
		if !query.Each(binding, visit) {
			return false
		}
	}
	return true
}

// newDomain covers the bindings under which f, or its negation, can hold, and the patterns do.
func (s scope) newDomain(slots []int, f *formula, negated bool, patterns ...join.Pattern) *domain {
	r := relaxer{grounder: s.grounder, negated: negated, exact: true}
	d := &domain{slots: slots}
	for _, body := range r.conjoin([]join.Conjunction{{Unknowns: slices.Clone(slots), Patterns: patterns}}, f) {
		d.queries = append(d.queries, s.db.NewQuery(body, s.slotTypes, slots))
	}
	d.exact = r.exact
	return d
}

// relaxer weakens a formula, or its negation, to a few conjunctive queries.
type relaxer struct {
	*grounder
	negated, exact bool
}

func (r *relaxer) kindOf(f *formula) ast.ConditionKind {
	if r.negated {
		return dual(f.kind)
	}
	return f.kind
}

// conjoin adds a formula to each of the bodies.
func (r *relaxer) conjoin(bodies []join.Conjunction, f *formula) []join.Conjunction {
	r.poll.Step(1)
	switch r.kindOf(f) {
	case ast.Holds, ast.Equal:
		for i := range bodies {
			r.addLiteral(&bodies[i], f)
		}
	case ast.Exists:
		for i := range bodies {
			bodies[i].Unknowns = append(bodies[i].Unknowns, f.quantifier.slots...)
		}
		return r.conjoin(bodies, f.parts[0])
	case ast.And:
		for _, part := range f.parts {
			bodies = r.conjoin(bodies, part)
		}
	case ast.Or:
		return r.split(bodies, f)
	default:
		r.exact = false
	}
	return bodies
}

// split makes a query of each alternative, if they are few and each narrows the join.
func (r *relaxer) split(bodies []join.Conjunction, f *formula) []join.Conjunction {
	var options, product []join.Conjunction
	for _, part := range f.parts {
		options = append(options, r.conjoin([]join.Conjunction{{}}, part)...)
	}
	isLoose := func(c join.Conjunction) bool { return len(c.Patterns) == 0 }
	if len(options)*len(bodies) > maxQueries || len(options) > 1 && slices.ContainsFunc(options, isLoose) {
		r.exact = false
		return bodies
	}
	for _, body := range bodies {
		for _, option := range options {
			product = append(product, join.Conjunction{
				Unknowns:   slices.Concat(body.Unknowns, option.Unknowns),
				Patterns:   slices.Concat(body.Patterns, option.Patterns),
				Exclusions: slices.Concat(body.Exclusions, option.Exclusions),
			})
		}
	}
	return product
}

func (r *relaxer) addLiteral(body *join.Conjunction, f *formula) {
	pattern, positive := join.Pattern{Args: f.atom.Args}, f.negated == r.negated
	switch {
	case f.kind == ast.Equal && positive:
		pattern.Table = r.db.Identity()
		body.Patterns = append(body.Patterns, pattern)
	case f.kind == ast.Equal:
		body.Exclusions = append(body.Exclusions, join.Exclusion{Pattern: pattern})
	case positive:
		pattern.Table = r.relations[f.atom.Predicate].Table
		body.Patterns = append(body.Patterns, pattern)
	case r.relations[f.atom.Predicate].permanent > 0:
		relation := &r.relations[f.atom.Predicate]
		pattern.Table = relation.Table
		body.Exclusions = append(body.Exclusions, join.Exclusion{Pattern: pattern, Rows: relation.permanent})
	}
}
