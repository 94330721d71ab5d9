package h2

import (
	"math/bits"
	"slices"

	"github.com/plandem-go/plandem/internal/heuristic"
)

// pass fills the reached table with the allowed pairs that operators lead to,
// in one direction.
type pass struct {
	*pruner
	backwards bool
	// facts has those that are paired with themselves.
	facts set
	// The clock ticks once per operator tried. An operator is tried again only
	// if a set that it reads grew since.
	clock, factsGrew, anyGrew int64
	grew                      []int64
	gained                    []int32
}

// forward finds the pairs that can be reached from the initial state.
func (p *pruner) forward() error {
	p.after.assign(p.init)
	return p.explore(false)
}

// backward finds the pairs from which a goal can be reached.
func (p *pruner) backward() error {
	p.surroundings(&p.goal)
	return p.explore(true)
}

// explore starts from the allowed pairs of the facts in after. When it ends,
// the operators that it never applied are useless.
func (p *pruner) explore(backwards bool) error {
	s := pass{pruner: p, backwards: backwards, facts: slices.Clone(p.after), grew: make([]int64, p.count)}
	clear(p.reached.bits)
	for fact := range s.facts.all() {
		copy(p.reached.row(fact), s.facts)
		p.reached.row(fact).intersect(p.allowed.row(fact))
	}
	p.chargeRows(2 * p.count)

	tried, applied := make([]int64, len(p.operators)), make([]bool, len(p.operators))
	for last := int64(-1); last != s.clock; {
		last = s.clock
		for i := range p.operators {
			if o := &p.operators[i]; !o.useless && s.hasNews(o, tried[i]) {
				s.clock++
				tried[i], applied[i] = s.clock, s.apply(o)
			}
			p.work += 6
			if err := p.check(); err != nil {
				return err
			}
		}
	}
	for i := range p.operators {
		p.operators[i].useless = !applied[i]
	}
	p.possible = s.facts
	return nil
}

// ends returns what holds where the pass enters the operator and leaves it.
func (s *pass) ends(o *operator) (entry, exit []int32) {
	if s.backwards {
		return o.post, o.pre
	}
	return o.pre, o.post
}

func (s *pass) hasNews(o *operator, since int64) bool {
	entry, _ := s.ends(o)
	for _, fact := range entry {
		if s.grew[fact] >= since {
			return true
		}
	}
	if len(o.conditional) > 0 && !s.backwards {
		return s.anyGrew >= since
	}
	return len(entry) == 0 && s.factsGrew >= since
}

// apply reports whether the operator is reached, and if so pairs the values it
// leaves in the written variables with all that can hold beside them.
func (s *pass) apply(o *operator) bool {
	entry, exit := s.ends(o)
	s.work += heuristic.Work(10 + 2*len(entry))
	if !s.facts.hasAll(entry) {
		return false
	}
	copy(s.before, s.facts)
	s.reached.restrict(s.before, entry)
	if s.chargeRows(len(entry) + 1); !s.before.hasAll(entry) {
		return false
	}

	copy(s.after, s.before)
	s.gained = s.gained[:0]
	if s.backwards {
		s.unwrite(o)
	} else {
		s.write(o)
	}
	for _, fact := range s.gained {
		s.after.add(fact)
	}
	s.allowed.restrict(s.after, exit)
	if s.chargeRows(len(exit) + 1); !s.after.hasAll(exit) {
		return false
	}
	for _, fact := range s.gained {
		if s.after.has(fact) {
			s.pair(fact)
		}
	}
	return true
}

// write gains the effects that can fire. The old values of variables that are
// surely written go later, since they are not allowed beside the new ones.
func (s *pass) write(o *operator) {
	for _, fact := range o.post {
		if o.writes(s.variable[fact]) {
			s.gained = append(s.gained, fact)
		}
	}
	for _, effect := range o.conditional {
		if s.before.hasAll(effect.when) && s.reached.hasAll(effect.when) {
			s.gained = append(s.gained, effect.fact)
		}
	}
	s.work += heuristic.Work(5*len(o.post) + 8*len(o.conditional))
}

// unwrite gains every value that a written variable can have had.
func (s *pass) unwrite(o *operator) {
	s.extra.assign(o.pre)
	for _, v := range o.written {
		values := s.spans[v]
		if members, only := s.extra.census(values); members > 0 {
			s.gained = append(s.gained, only)
			continue
		}
		for fact := values.first; fact < values.end; fact++ {
			s.gained = append(s.gained, fact)
		}
	}
	s.work += heuristic.Work(len(s.extra) + 5*len(s.gained))
}

// pair joins a fact with those in after.
func (s *pass) pair(fact int32) {
	row, allowed := s.reached.row(fact), s.allowed.row(fact)
	for i, word := range s.after[:len(row)] {
		fresh := word & allowed[i] &^ row[i]
		if fresh == 0 {
			continue
		}
		row[i] |= fresh
		s.grew[fact], s.anyGrew = s.clock, s.clock
		s.work += heuristic.Work(4 * bits.OnesCount64(fresh))
		for ; fresh != 0; fresh &= fresh - 1 {
			other := int32(i*64 + bits.TrailingZeros64(fresh))
			s.reached.row(other).add(fact)
			s.grew[other] = s.clock
		}
	}
	if s.chargeRows(1); !s.facts.has(fact) && row.has(fact) {
		s.facts.add(fact)
		s.factsGrew = s.clock
	}
}
