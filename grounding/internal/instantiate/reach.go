package instantiate

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/internal/join"
	"github.com/plandem-go/plandem/pddl/ast"
)

// rule fires once for each binding under which its condition becomes reachable.
type rule struct {
	*domain
	condition *formula
	// subject names the action or the derived predicate that it is for.
	subject string
	// fire is called with the slots bound, and their row of found.
	fire func(row int32)
	// found has the answers of the queries. Those from tested on are new, and
	// those in waiting have failed the test of the whole condition so far.
	found   *join.Table
	tested  int32
	waiting []int32
	// record adds the current binding to found.
	record func() bool
}

// sleepers has the rules that wait for atoms of one relation, row for row.
type sleepers struct {
	atoms *join.Table
	rules [][]*rule
}

func (g *grounder) addRule(d *domain, condition *formula, fire func(row int32)) (found *join.Table) {
	found = join.NewTable(len(d.slots), g.poll)
	record := func() bool {
		found.Insert(g.project(d.slots))
		return true
	}
	g.rules = append(g.rules, rule{domain: d, condition: condition, subject: g.poll.Subject, fire: fire, found: found, record: record})
	return found
}

// project returns the objects in some slots. The result lasts until the next call.
func (g *grounder) project(slots []int) []int32 {
	g.tuple = g.tuple[:0]
	for _, slot := range slots {
		g.tuple = append(g.tuple, g.binding[slot])
	}
	return g.tuple
}

// reach fills the relations with every atom that could hold if nothing were deleted.
func (g *grounder) reach() {
	for i := range g.rules {
		g.awake = append(g.awake, &g.rules[i])
	}
	for progress := true; progress; {
		progress = false
		kept := 0
		// Firing a rule may wake others, which join the end of the list.
		for i := 0; i < len(g.awake); i++ {
			r := g.awake[i]
			progress = g.advance(r) || progress
			if !g.putToSleep(r) {
				g.awake[kept] = r
				kept++
			}
		}
		g.awake = g.awake[:kept]
		progress = progress || g.retryWaiting()
	}
}

// advance reports whether the rule fired on the atoms that are new to it.
func (g *grounder) advance(r *rule) (fired bool) {
	g.poll.Subject = r.subject
	for _, query := range r.queries {
		query.Update(g.binding, r.record)
	}
	for ; r.tested < r.found.Len(); r.tested++ {
		if g.tryToFire(r, r.tested) {
			fired = true
		} else {
			r.waiting = append(r.waiting, r.tested)
		}
	}
	return fired
}

// putToSleep sets a rule aside if it is done or waits for one atom, so that a
// domain of many thousand ground actions does not cost that much each round.
func (g *grounder) putToSleep(r *rule) bool {
	if len(r.queries) != 1 {
		return false
	}
	awaited, waits := r.queries[0].Awaited()
	if !waits {
		return r.queries[0].IsExhausted()
	}
	tuple := g.db.Tuple(awaited.Args, nil)
	room := g.sleepers[awaited.Table]
	if room == nil {
		room = &sleepers{atoms: join.NewTable(len(awaited.Args), g.poll)}
		g.sleepers[awaited.Table] = room
	}
	row, added := room.atoms.Insert(tuple)
	if added {
		room.rules = append(room.rules, nil)
	}
	room.rules[row] = append(room.rules[row], r)
	return true
}

func (g *grounder) retryWaiting() (progress bool) {
	for i := range g.rules {
		r := &g.rules[i]
		before := len(r.waiting)
		g.poll.Subject = r.subject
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
	case ast.And:
		return !slices.ContainsFunc(f.parts, func(part *formula) bool { return !g.mayHold(part) })
	case ast.Or:
		return slices.ContainsFunc(f.parts, g.mayHold)
	case ast.Exists, ast.ForAll:
		memo, universal := g.memoIn(f.cache), f.kind == ast.ForAll
		if !memo.mayHold {
			memo.mayHold = f.quantifier.each(g.binding, func() bool { return g.mayHold(f.parts[0]) == universal }) == universal
		}
		return memo.mayHold
	case ast.Compare:
		return g.mayCompare(f)
	default:
		return g.literalOf(f) != never
	}
}

func (g *grounder) addAtoms(atoms []ast.Atom) {
	for _, atom := range atoms {
		g.insert(g.relations[atom.Predicate].Table, g.db.Tuple(atom.Args, g.binding))
	}
}

// insert adds a tuple, and wakes the rules that wait for it.
func (g *grounder) insert(table *join.Table, tuple []int32) {
	if _, added := table.Insert(tuple); !added {
		return
	}
	if room := g.sleepers[table]; room != nil {
		if row := room.atoms.Find(tuple); row >= 0 {
			g.awake = append(g.awake, room.rules[row]...)
		}
	}
}
