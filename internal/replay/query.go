package replay

import (
	"slices"

	"github.com/plandem-go/plandem/internal/lifted"
)

// query finds the bindings of some variables that make a formula true. It is
// a nest of loops, outermost first.
type query []loop

// loop binds variables, then makes the tests that need no later ones. With a
// pattern it runs through the true atoms that match. Otherwise it runs through
// the objects of its one variable, or just once if it has none.
type loop struct {
	variables []lifted.Variable
	pattern   *lifted.Atom
	// positions says where in the pattern each variable first stands, and key
	// is a position whose object is known beforehand, or -1.
	positions []int
	key       int
	tests     []*formula
}

// newQuery takes all other variables of the body as bound.
func newQuery(variables []lifted.Variable, body *formula) query {
	unbound := map[lifted.Term]lifted.Variable{}
	for _, variable := range variables {
		unbound[lifted.VariableTerm(variable.Slot)] = variable
	}
	pending := slices.Clone(body.operands(lifted.And))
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
		} else {
			term, _ := pending[0].uses(unbound)
			q = append(q, loop{variables: []lifted.Variable{unbound[term]}})
			delete(unbound, term)
		}
	}
	for _, variable := range variables {
		if _, unused := unbound[lifted.VariableTerm(variable.Slot)]; unused {
			q = append(q, loop{variables: []lifted.Variable{variable}})
		}
	}
	return q
}

// bestPattern picks the atom with the most known arguments, or returns -1.
func bestPattern(parts []*formula, unbound map[lifted.Term]lifted.Variable) int {
	best, most := -1, -1
	for i, part := range parts {
		if part.kind != lifted.Holds || part.negated {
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

// matchLoop binds the unbound variables of a pattern, and takes them off that set.
func matchLoop(pattern *lifted.Atom, unbound map[lifted.Term]lifted.Variable) loop {
	l := loop{pattern: pattern, key: slices.IndexFunc(pattern.Args, func(term lifted.Term) bool {
		_, open := unbound[term]
		return !open
	})}
	for position, term := range pattern.Args {
		if variable, open := unbound[term]; open {
			l.variables, l.positions = append(l.variables, variable), append(l.positions, position)
			delete(unbound, term)
		}
	}
	return l
}
