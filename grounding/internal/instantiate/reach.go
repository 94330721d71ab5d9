package instantiate

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/internal/join"
	"github.com/plandem-go/plandem/internal/lifted"
)

// rule fires once for each binding under which its condition becomes reachable.
type rule struct {
	*domain
	condition *formula
	// fire is called with the slots bound, and their row of found.
	fire func(row int32)
	// found has the answers of the queries. Those from tested on are new, and
	// those in waiting have failed the test of the whole condition so far.
	found   *join.Table
	tested  int32
	waiting []int32
}

func (g *grounder) addRule(d *domain, condition *formula, fire func(row int32)) (found *join.Table) {
	found = join.NewTable(len(d.slots), g.poll)
	g.rules = append(g.rules, rule{domain: d, condition: condition, fire: fire, found: found})
	return found
}

// reach fills the relations with every atom that could hold if nothing were deleted.
func (g *grounder) reach() {
	var current *rule
	var tuple []int32
	record := func() bool {
		tuple = tuple[:0]
		for _, slot := range current.slots {
			tuple = append(tuple, g.binding[slot])
		}
		current.found.Insert(tuple)
		return true
	}
	for progress := true; progress; {
		progress = false
		for i := range g.rules {
			current = &g.rules[i]
			for _, query := range current.queries {
				query.Update(g.binding, record)
			}
			for ; current.tested < current.found.Len(); current.tested++ {
				if g.tryToFire(current, current.tested) {
					progress = true
				} else {
					current.waiting = append(current.waiting, current.tested)
				}
			}
		}
		progress = progress || g.retryWaiting()
	}
}

func (g *grounder) retryWaiting() (progress bool) {
	for i := range g.rules {
		r := &g.rules[i]
		before := len(r.waiting)
		r.waiting = slices.DeleteFunc(r.waiting, func(row int32) bool { return g.tryToFire(r, row) })
		progress = progress || len(r.waiting) < before
	}
	return progress
}

func (g *grounder) tryToFire(r *rule, row int32) bool {
	g.poll.Step(1)
	tuple := r.found.Row(row)
	for i, slot := range r.slots {
		g.binding[slot] = tuple[i]
	}
	if !r.exact && !g.mayHold(r.condition) {
		return false
	}
	r.fire(row)
	return true
}

// mayHold evaluates a formula as if every atom found so far could be true or,
// unless it is permanent, false.
func (g *grounder) mayHold(f *formula) bool {
	g.poll.Step(1)
	switch f.kind {
	case lifted.And:
		return !slices.ContainsFunc(f.parts, func(part *formula) bool { return !g.mayHold(part) })
	case lifted.Or:
		return slices.ContainsFunc(f.parts, g.mayHold)
	case lifted.Exists, lifted.ForAll:
		memo, universal := g.memoOf(f), f.kind == lifted.ForAll
		if !memo.mayHold {
			memo.mayHold = f.quantifier.each(g.binding, func() bool { return g.mayHold(f.parts[0]) == universal }) == universal
		}
		return memo.mayHold
	default:
		return g.literalOf(f) != never
	}
}

func (g *grounder) addAtoms(atoms []lifted.Atom) {
	for _, atom := range atoms {
		g.relations[atom.Predicate].Insert(g.db.Tuple(atom.Args, g.binding))
	}
}
