package join

import "github.com/plandem-go/plandem/pddl/ast"

// stepSet has a bit for each step of a plan. Steps past the 62nd share one.
type stepSet uint64

const (
	deepSteps stepSet = 1 << 62
	// stopped is no step, so it jumps over all of them.
	stopped stepSet = 1 << 63
)

// plan is an order in which to join a query's sources.
type plan struct {
	// before has the filters that need no unknown.
	before []filter
	steps  []step
	// outputs has the steps that bind the query's outputs.
	outputs stepSet
	// sizes are those of the sources when the order was chosen.
	sizes []int32
}

// step matches one source: by lookup if all its variables are bound, else
// through an index if some are, else by a scan.
type step struct {
	source       *source
	isLookup     bool
	index        *index
	key          []ast.Term
	binds        []bind
	filters      []filter
	self, inputs stepSet
}

type bind struct{ column, slot int }

type filter struct {
	Exclusion
	inputs stepSet
}

// Values of planner.boundAt other than a step's number.
const (
	boundByCaller = -1
	unbound       = -2
)

type planner struct {
	plan
	boundAt []int
}

// newPlan starts from the driver, if there is one, and then greedily takes the
// source that is expected to multiply the partial answers least.
func newPlan(q *Query, driver int) *plan {
	p := planner{boundAt: make([]int, len(q.slotTypes))}
	p.steps = make([]step, 0, len(q.sources))
	p.sizes = make([]int32, len(q.sources))
	for slot := range p.boundAt {
		p.boundAt[slot] = boundByCaller
	}
	for _, slot := range q.Unknowns {
		p.boundAt[slot] = unbound
	}
	for next := driver; len(p.steps) < len(q.sources); next = -1 {
		q.db.poll.Step(len(q.sources))
		if next < 0 {
			next = p.cheapest(q.sources)
		}
		p.addStep(&q.sources[next])
		p.sizes[next] = q.sources[next].now
	}
	for _, exclusion := range q.Exclusions {
		p.addFilter(exclusion)
	}
	for _, slot := range q.outputs {
		p.outputs |= stepBit(p.boundAt[slot])
	}
	return &p.plan
}

// isStale reports whether a source has outgrown the estimate that placed it.
func (p *plan) isStale(q *Query) bool {
	for i, size := range p.sizes {
		if q.sources[i].now/4 > size+4 {
			return true
		}
	}
	return false
}

func (p *planner) cheapest(sources []source) int {
	best, least := -1, 0.0
	for i := range sources {
		if p.sizes[i] > 0 {
			continue
		}
		if cost := p.fanOut(&sources[i]); best < 0 || cost < least {
			best, least = i, cost
		}
	}
	return best
}

// fanOut estimates how many rows of the source fit one partial answer.
func (p *planner) fanOut(s *source) float64 {
	const crossProductPenalty = 4
	rows, known, unknown := float64(s.now), 0, 0
	for i, term := range s.args {
		switch c := &s.view.columns[i]; {
		case c.typ < 0:
		case p.boundAt[term.Slot()] == unbound:
			unknown++
		default:
			known++
			rows /= float64(c.distinct)
		}
	}
	switch {
	case unknown == 0:
		return 0
	case known == 0 && s.now > 1:
		return rows * crossProductPenalty
	}
	return rows
}

func (p *planner) addStep(from *source) {
	s := step{source: from, self: stepBit(len(p.steps))}
	var keyColumns []int
	for i, term := range from.args {
		if from.view.columns[i].typ >= 0 && p.boundAt[term.Slot()] == unbound {
			s.binds = append(s.binds, bind{i, term.Slot()})
		}
	}
	s.isLookup = len(s.binds) == 0
	for i, term := range from.args {
		if from.view.columns[i].typ < 0 || p.boundAt[term.Slot()] == unbound {
			continue
		}
		s.inputs |= stepBit(p.boundAt[term.Slot()])
		if !s.isLookup {
			keyColumns = append(keyColumns, i)
			s.key = append(s.key, term)
		}
	}
	if keyColumns != nil {
		s.index = from.view.indexOn(keyColumns)
	}
	for _, b := range s.binds {
		p.boundAt[b.slot] = len(p.steps)
	}
	p.steps = append(p.steps, s)
}

// addFilter tests an exclusion as soon as its variables are bound.
func (p *planner) addFilter(exclusion Exclusion) {
	f, last := filter{Exclusion: exclusion}, boundByCaller
	for _, term := range exclusion.Args {
		if term.IsVariable() {
			f.inputs |= stepBit(p.boundAt[term.Slot()])
			last = max(last, p.boundAt[term.Slot()])
		}
	}
	if last == boundByCaller {
		p.before = append(p.before, f)
	} else {
		p.steps[last].filters = append(p.steps[last].filters, f)
	}
}

func stepBit(step int) stepSet {
	if step < 0 {
		return 0
	}
	return 1 << min(step, 62)
}
