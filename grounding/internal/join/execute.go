package join

func (q *Query) execute(driver int, binding []int32, yield func() bool) bool {
	p := q.plans[driver+1]
	if p == nil || p.isStale(q) {
		p = newPlan(q, driver)
		q.plans[driver+1] = p
	}
	q.answer, q.yield = binding, yield
	copy(q.binding, binding)
	for i := range p.before {
		if q.violates(&p.before[i].Exclusion) {
			return true
		}
	}
	return q.extend(p, 0)&stopped == 0
}

// extend runs the plan from a step on. It returns the earlier steps whose
// choices could change the outcome: the others are jumped over, which prunes
// both repeated failures and repeated outputs.
func (q *Query) extend(p *plan, depth int) stepSet {
	if depth == len(p.steps) {
		for _, slot := range q.outputs {
			q.answer[slot] = q.binding[slot]
		}
		if q.yield() {
			return p.outputs
		}
		return stopped
	}
	s := &p.steps[depth]
	culprits := s.inputs
	q.db.poll.Step(1)
	if s.isLookup {
		row := s.source.view.table.Find(q.db.Tuple(s.source.args, q.binding))
		if row < 0 || s.source.to == 0 || row > s.source.view.rows[s.source.to-1] {
			return culprits
		}
		return q.extend(p, depth+1)
	}
	for entry := q.firstEntry(s); entry >= 0 && entry < s.source.to; entry = s.nextEntry(entry) {
		q.db.poll.Step(1)
		tuple := s.source.view.table.Row(s.source.view.rows[entry])
		for _, b := range s.binds {
			q.binding[b.slot] = tuple[b.column]
		}
		blame := q.firstViolation(s.filters)
		if blame == 0 {
			blame = q.extend(p, depth+1)
			if blame&s.self == 0 {
				return blame
			}
		}
		culprits |= blame
	}
	return culprits &^ (s.self &^ deepSteps)
}

func (q *Query) firstEntry(s *step) int32 {
	if s.index == nil {
		return s.source.from
	}
	s.index.refresh(q.db, s.source.view)
	key := s.index.keys.Find(q.db.Tuple(s.key, q.binding))
	if key < 0 {
		return -1
	}
	return s.index.first[key]
}

func (s *step) nextEntry(entry int32) int32 {
	if s.index == nil {
		return entry + 1
	}
	return s.index.next[entry]
}

// firstViolation returns the steps behind the first filter that fails, or none.
func (q *Query) firstViolation(filters []filter) stepSet {
	for i := range filters {
		if q.violates(&filters[i].Exclusion) {
			return filters[i].inputs
		}
	}
	return 0
}

func (q *Query) violates(e *Exclusion) bool {
	if e.Table == nil {
		return Resolve(e.Args[0], q.binding) == Resolve(e.Args[1], q.binding)
	}
	row := e.Table.Find(q.db.Tuple(e.Args, q.binding))
	return row >= 0 && row < e.Rows
}
