package bdd

import "errors"

// Bit is the set in which a bit is 1.
func (m *Store) Bit(bit int) Set { return m.make(2*uint32(bit), None, All) }

// branches returns a set where a level, which is not below its first, is 0 and 1.
func branches(s Set, n node, level uint32) (low, high Set) {
	if n.level != level {
		return s, s
	}
	return n.low ^ s&1, n.high ^ s&1
}

// And is the intersection.
func (m *Store) And(a, b Set) Set {
	if a > b {
		a, b = b, a
	}
	switch {
	case a == All || a == b:
		return b
	case a == None || a == b.Not():
		return None
	}
	x, y := m.nodes.Items[a>>1], m.nodes.Items[b>>1]
	if e := m.entry(opAnd, uint32(a), uint32(b)); e.a == uint32(a) && e.b == uint32(b) && e.operation == opAnd {
		return e.result
	}
	m.step()
	level := min(x.level, y.level)
	a0, a1 := branches(a, x, level)
	b0, b1 := branches(b, y, level)
	var result Set
	switch low, high := m.And(a0, b0), m.And(a1, b1); {
	case low == a0 && high == a1:
		result = a
	case low == b0 && high == b1:
		result = b
	default:
		result = m.make(level, low, high)
	}
	*m.entry(opAnd, uint32(a), uint32(b)) = memoEntry{opAnd, uint32(a), uint32(b), result}
	return result
}

// Or is the union.
func (m *Store) Or(a, b Set) Set { return m.And(a.Not(), b.Not()).Not() }

// If is then where the condition holds, and otherwise elsewhere.
func (m *Store) If(condition, then, otherwise Set) Set {
	return m.Or(m.And(condition, then), m.And(condition.Not(), otherwise))
}

// Meets reports whether two sets share a vector. It makes no node.
func (m *Store) Meets(a, b Set) bool {
	if a > b {
		a, b = b, a
	}
	switch {
	case a == None || a == b.Not():
		return false
	case a == All || a == b:
		return true
	}
	x, y := m.nodes.Items[a>>1], m.nodes.Items[b>>1]
	if e := m.entry(opMeets, uint32(a), uint32(b)); e.a == uint32(a) && e.b == uint32(b) && e.operation == opMeets {
		return false
	}
	m.step()
	level := min(x.level, y.level)
	a0, a1 := branches(a, x, level)
	b0, b1 := branches(b, y, level)
	if m.Meets(a0, b0) || m.Meets(a1, b1) {
		return true
	}
	*m.entry(opMeets, uint32(a), uint32(b)) = memoEntry{opMeets, uint32(a), uint32(b), None}
	return false
}

// Pick returns one vector, of so many bits, of a set that is not empty.
func (m *Store) Pick(s Set, bits int) []bool {
	vector := make([]bool, bits)
	for s != All {
		n := m.nodes.Items[s>>1]
		low, high := branches(s, n, n.level)
		s = low
		if low == None {
			s, vector[n.level/2] = high, true
		}
	}
	return vector
}

// Only is the set of one vector.
func (m *Store) Only(vector []bool) Set {
	s := All
	for bit := len(vector) - 1; bit >= 0; bit-- {
		if vector[bit] {
			s = m.make(2*uint32(bit), None, s)
		} else {
			s = m.make(2*uint32(bit), s, None)
		}
	}
	return s
}

// Size counts a set's nodes.
func (m *Store) Size(s Set) int {
	seen := make([]uint64, s>>7+1)
	var count func(id Set) int
	count = func(id Set) int {
		if id == 0 || seen[id/64]>>(id%64)&1 != 0 {
			return 0
		}
		seen[id/64] |= 1 << (id % 64)
		return 1 + count(m.nodes.Items[id].low>>1) + count(m.nodes.Items[id].high>>1)
	}
	size := count(s >> 1)
	m.Work += int64(15*size + len(seen))
	return size
}

// IsWithin reports whether a set has at most so many nodes. Unlike Size, it
// takes no time for the nodes of other sets.
func (m *Store) IsWithin(s Set, nodes int) bool {
	seen := map[Set]bool{0: true}
	var visit func(id Set)
	visit = func(id Set) {
		if !seen[id] && len(seen) <= nodes+1 {
			seen[id] = true
			visit(m.nodes.Items[id].low >> 1)
			visit(m.nodes.Items[id].high >> 1)
		}
	}
	visit(s >> 1)
	m.Spend(60 * int64(len(seen)))
	return len(seen) <= nodes+1
}

var errTooManySteps = errors.New("too many steps")

// AndWithin is And, unless that takes many more than so many steps.
func (m *Store) AndWithin(a, b Set, steps int) (both Set, ok bool) {
	tick, limit := m.Tick, m.steps+int64(steps)
	m.Tick = func() error {
		if m.steps > limit {
			return errTooManySteps
		}
		return tick()
	}
	err := m.Try(func() { both = m.And(a, b) })
	m.Tick = tick
	if !errors.Is(err, errTooManySteps) {
		must(err)
	}
	return both, err == nil
}
