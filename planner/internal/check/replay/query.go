package replay

import (
	"slices"

	"github.com/plandem-go/plandem/pddl/ast"
)

// query finds the bindings of some variables that make a formula true, perhaps
// more than once. It is a nest of loops, outermost first.
type query []loop

// loop binds variables, then makes the tests that need no later ones. It runs
// through the true atoms that match its pattern, or the answers to each of its
// branches, or the objects of its one variable, or else just once.
type loop struct {
	variables []ast.Variable
	branches  []query
	pattern   *ast.Atom
	// positions says where in the pattern each variable first stands, and known
	// where the objects are known beforehand.
	positions []int
	known     positionSet
	tests     []*formula
}

// newQuery takes all other variables of the body as bound.
func newQuery(variables []ast.Variable, body *formula) query {
	unbound := map[ast.Term]ast.Variable{}
	for _, variable := range variables {
		unbound[ast.VariableTerm(variable.Slot)] = variable
	}
	pending := slices.Clone(body.operands(ast.And))
	q := query{{}}
	for {
		last := &q[len(q)-1]
		pending = slices.DeleteFunc(pending, func(part *formula) bool {
			_, waits := part.uses(unbound)
			if !waits {
				last.tests = append(last.tests, part)
			}
			return !waits
		})
		if len(pending) == 0 {
			break
		}
		if best := bestPattern(pending, unbound); best >= 0 {
			q = append(q, matchLoop(&pending[best].atom, unbound))
			pending = slices.Delete(pending, best, best+1)
		} else if i := slices.IndexFunc(pending, (*formula).canBranch); i >= 0 {
			q = append(q, branchLoop(pending[i], unbound))
			pending = slices.Delete(pending, i, i+1)
		} else {
			term, _ := pending[0].uses(unbound)
			q = append(q, loop{variables: []ast.Variable{unbound[term]}})
			delete(unbound, term)
		}
	}
	for _, variable := range variables {
		if _, unused := unbound[ast.VariableTerm(variable.Slot)]; unused {
			q = append(q, loop{variables: []ast.Variable{variable}})
		}
	}
	return q
}

// bestPattern picks the atom with the most known arguments, or returns -1.
func bestPattern(parts []*formula, unbound map[ast.Term]ast.Variable) int {
	best, most := -1, -1
	for i, part := range parts {
		if part.kind != ast.Holds || part.negated {
			continue
		}
		known := 0
		for _, term := range part.atom.Args {
			if _, open := unbound[term]; !open {
				known++
			}
		}
		if known > most {
			best, most = i, known
		}
	}
	return best
}

func (f *formula) canBranch() bool {
	return f.kind == ast.Or || f.kind == ast.Exists && !f.negated
}

// branchLoop binds the unbound variables of a formula in each of its
// alternatives, and takes them off that set.
func branchLoop(f *formula, unbound map[ast.Term]ast.Variable) loop {
	var l loop
	for term, found := f.uses(unbound); found; term, found = f.uses(unbound) {
		l.variables = append(l.variables, unbound[term])
		delete(unbound, term)
	}
	for _, alternative := range f.operands(ast.Or) {
		l.branches = append(l.branches, newQuery(mergeExists(l.variables, alternative)))
	}
	return l
}

// matchLoop binds the unbound variables of a pattern, and takes them off that set.
func matchLoop(pattern *ast.Atom, unbound map[ast.Term]ast.Variable) loop {
	l := loop{pattern: pattern}
	for position, term := range pattern.Args {
		if _, open := unbound[term]; !open {
			l.known |= 1 << position
		}
	}
	for position, term := range pattern.Args {
		if variable, open := unbound[term]; open {
			l.variables, l.positions = append(l.variables, variable), append(l.positions, position)
			delete(unbound, term)
		}
	}
	return l
}
