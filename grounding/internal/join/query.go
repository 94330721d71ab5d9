package join

import (
	"slices"

	"github.com/plandem-go/plandem/pddl/ast"
)

// Pattern asks for a tuple of a table.
type Pattern struct {
	Table *Table
	Args  []ast.Term
}

// Exclusion forbids a tuple among the first Rows of a table. With no Table, it
// forbids its two Args to be equal.
type Exclusion struct {
	Pattern
	Rows int32
}

// Conjunction is the body of a query.
type Conjunction struct {
	// Unknowns are the slots to fill. The caller binds all others.
	Unknowns   []int
	Patterns   []Pattern
	Exclusions []Exclusion
}

// Query finds the bindings that satisfy a Conjunction.
type Query struct {
	db *Database
	Conjunction
	slotTypes []int
	outputs   []int
	// guards are the patterns without variables that have not been seen to hold.
	guards []Pattern
	// sources has the other patterns, once the guards hold.
	sources  []source
	prepared bool
	// plans[0] starts anywhere, and plans[i+1] from the new rows of source i.
	plans   []*plan
	started bool

	// binding is private, as yield may run other queries over the same slots.
	binding, answer []int32
	yield           func() bool
}

// source is a pattern with the range of view rows that the running join may use.
type source struct {
	args     []ast.Term
	view     *view
	from, to int32
	// old and now count the view's rows at the last Update and at this one.
	old, now int32
}

// NewQuery prepares a query, given the type of each slot. Of several answers
// that agree on the outputs, it may report only one.
func (db *Database) NewQuery(body Conjunction, slotTypes, outputs []int) *Query {
	q := &Query{db: db, Conjunction: body, slotTypes: slotTypes, outputs: outputs}
	for _, pattern := range body.Patterns {
		if !slices.ContainsFunc(pattern.Args, ast.Term.IsVariable) {
			q.guards = append(q.guards, pattern)
		}
	}
	return q
}

// Each writes the outputs of every answer into binding and calls yield, until
// that returns false. It reports whether it reached the end.
func (q *Query) Each(binding []int32, yield func() bool) bool {
	if !q.refresh() {
		return true
	}
	for i := range q.sources {
		q.sources[i].from, q.sources[i].to = 0, q.sources[i].now
	}
	return q.execute(-1, binding, yield)
}

// Witness has, during a call of yield, the answer's objects for all slots, not only the outputs.
func (q *Query) Witness() []int32 { return q.binding }

// Update is like Each, but skips the answers that rest only on rows that an
// earlier Update saw. The yield function must return true.
func (q *Query) Update(binding []int32, yield func() bool) {
	if !q.refresh() {
		return
	}
	if !q.started {
		q.started = true
		q.Each(binding, yield)
	} else {
		for i := range q.sources {
			if q.sources[i].old < q.sources[i].now {
				q.restrictToNewRowsOf(i)
				q.execute(i, binding, yield)
			}
		}
	}
	for i := range q.sources {
		q.sources[i].old = q.sources[i].now
	}
}

// Awaited returns a pattern without variables that the last Update found false, if there is one.
func (q *Query) Awaited() (Pattern, bool) {
	if len(q.guards) == 0 {
		return Pattern{}, false
	}
	return q.guards[0], true
}

// IsExhausted reports whether no Update can find anything more.
func (q *Query) IsExhausted() bool { return q.started && len(q.sources) == 0 }

// restrictToNewRowsOf keeps earlier sources to their old rows, so that an
// answer with several new rows is found once.
func (q *Query) restrictToNewRowsOf(driver int) {
	for i := range q.sources {
		s := &q.sources[i]
		s.from, s.to = 0, s.now
		if i < driver {
			s.to = s.old
		} else if i == driver {
			s.from = s.old
		}
	}
}

// refresh brings the sources up to date, and reports whether each has a row.
func (q *Query) refresh() bool {
	q.db.poll.Step(1)
	for ; len(q.guards) > 0; q.guards = q.guards[1:] {
		if q.guards[0].Table.Find(q.db.Tuple(q.guards[0].Args, nil)) < 0 {
			return false
		}
	}
	if !q.prepared {
		q.prepare()
	}
	for i := range q.sources {
		s := &q.sources[i]
		s.view.refresh(q.db)
		s.now = int32(len(s.view.rows))
		if s.now == 0 {
			return false
		}
	}
	return true
}

func (q *Query) prepare() {
	covered := make([]bool, len(q.slotTypes))
	add := func(pattern Pattern) {
		q.db.poll.Step(len(pattern.Args))
		q.sources = append(q.sources, source{args: pattern.Args, view: q.db.viewOf(pattern, q.slotTypes)})
		for _, term := range pattern.Args {
			if term.IsVariable() {
				covered[term.Slot()] = true
			}
		}
	}
	for _, pattern := range q.Patterns {
		if slices.ContainsFunc(pattern.Args, ast.Term.IsVariable) {
			add(pattern)
		}
	}
	for _, slot := range q.Unknowns {
		if !covered[slot] {
			add(Pattern{q.db.extent(q.slotTypes[slot]), []ast.Term{ast.VariableTerm(slot)}})
		}
	}
	q.binding = make([]int32, len(q.slotTypes))
	q.plans = make([]*plan, len(q.sources)+1)
	q.prepared = true
}
