package bdd

// Relation is a set of steps from one vector to another. A bit that it does not
// mention keeps its value, so it is as large as what it reads and writes.
// Relations are never collected.
type Relation uint32

const (
	noStep Relation = iota
	identity
)

// relationNode has a branch for each value of a bit before and after a step.
type relationNode struct {
	level uint32
	next  [2][2]Relation
	// beside has further steps, which neither read nor write the bit.
	beside Relation
}

type relationTable struct {
	nodes []relationNode
	index map[relationNode]Relation
}

// workPerRelationNode covers a few look-ups in maps.
const workPerRelationNode = 150

func (m *Store) makeRelation(n relationNode) Relation {
	t := &m.relations
	if same := n.next[0][0]; n.next == [2][2]Relation{{same, noStep}, {noStep, same}} && n.beside == noStep {
		return same
	}
	m.step()
	m.Work += workPerRelationNode
	r, known := t.index[n]
	if !known {
		r = Relation(len(t.nodes))
		t.nodes, t.index[n] = append(t.nodes, n), r
	}
	return r
}

// Write gives a bit the value 1 after a step from the vectors in One, and else 0.
type Write struct {
	Bit int
	One Set
}

// Step is the relation that makes some writes, sorted by bit, where a condition holds.
func (m *Store) Step(condition Set, writes []Write) Relation {
	if m.relations.index == nil {
		m.relations = relationTable{[]relationNode{{level: bottom}, {level: bottom}}, map[relationNode]Relation{}}
	}
	pairs := All
	for i := len(writes) - 1; i >= 0; i-- {
		after := m.make(2*uint32(writes[i].Bit)+1, None, All)
		pairs = m.And(pairs, m.If(writes[i].One, after, after.Not()))
	}
	return m.relationOf(m.And(condition, pairs), writes, map[[2]uint32]Relation{})
}

// relationOf converts a set over the bits before a step and the written bits after it.
func (m *Store) relationOf(pairs Set, writes []Write, done map[[2]uint32]Relation) Relation {
	if pairs == None {
		return noStep
	} else if pairs == All && len(writes) == 0 {
		return identity
	}
	key := [2]uint32{uint32(pairs), uint32(len(writes))}
	if r, known := done[key]; known {
		return r
	}
	top := m.nodes.Items[pairs>>1]
	n := relationNode{level: top.level}
	written := len(writes) > 0 && 2*uint32(writes[0].Bit) <= top.level
	if written {
		n.level, writes = 2*uint32(writes[0].Bit), writes[1:]
	}
	low, high := branches(pairs, top, n.level)
	for before, rest := range [2]Set{low, high} {
		if written {
			zero, one := branches(rest, m.nodes.Items[rest>>1], n.level+1)
			n.next[before] = [2]Relation{m.relationOf(zero, writes, done), m.relationOf(one, writes, done)}
		} else {
			n.next[before][before] = m.relationOf(rest, writes, done)
		}
	}
	done[key] = m.makeRelation(n)
	return done[key]
}

func (m *Store) relationAt(r Relation, level uint32) [2][2]Relation {
	if n := &m.relations.nodes[r]; n.level == level {
		return n.next
	}
	return [2][2]Relation{{r, noStep}, {noStep, r}}
}

// Relates reports whether a relation that Step made has the step between two vectors.
func (m *Store) Relates(r Relation, from, to []bool) bool {
	index := func(bit bool) int {
		if bit {
			return 1
		}
		return 0
	}
	for bit := 0; bit < len(from) && r != noStep; bit++ {
		r = m.relationAt(r, 2*uint32(bit))[index(from[bit])][index(to[bit])]
	}
	return r == identity
}

// Image returns the vectors that a step leads to from a set or, backward, those
// from which a step leads into it.
func (m *Store) Image(s Set, r Relation, backward bool) Set {
	if backward {
		return m.image(s, r, opBackward)
	}
	return m.image(s, r, opForward)
}

func (m *Store) image(s Set, r Relation, operation uint32) Set {
	if s == None || r == noStep {
		return None
	} else if r == identity {
		return s
	}
	return m.imageOfNodes(s, r, operation)
}

func (m *Store) imageOfNodes(s Set, r Relation, operation uint32) Set {
	x, y := m.nodes.Items[s>>1], &m.relations.nodes[r]
	if e := m.entry(operation, uint32(s), uint32(r)); e.a == uint32(s) && e.b == uint32(r) && e.operation == operation {
		return e.result
	}
	m.step()
	level := min(x.level, y.level)
	s0, s1 := branches(s, x, level)
	var low, high Set
	if y.level != level {
		low, high = m.image(s0, r, operation), m.image(s1, r, operation)
	} else {
		up, down := y.next[0][1], y.next[1][0]
		if operation == opBackward {
			up, down = down, up
		}
		low = m.Or(m.image(s0, y.next[0][0], operation), m.image(s1, down, operation))
		high = m.Or(m.image(s0, up, operation), m.image(s1, y.next[1][1], operation))
		if y.beside != noStep {
			low = m.Or(low, m.image(s0, y.beside, operation))
			high = m.Or(high, m.image(s1, y.beside, operation))
		}
	}
	result := s
	if low != s0 || high != s1 {
		result = m.make(level, low, high)
	}
	*m.entry(operation, uint32(s), uint32(r)) = memoEntry{operation, uint32(s), uint32(r), result}
	return result
}

// Join returns the steps of both relations. Those that do not mention a bit stay
// beside those that do, which keeps the result about as small as its parts.
func (m *Store) Join(a, b Relation) Relation {
	done := map[[2]Relation]Relation{}
	var join func(a, b Relation) Relation
	join = func(a, b Relation) Relation {
		a, b = min(a, b), max(a, b)
		if a == noStep || a == b {
			return b
		}
		r, known := done[[2]Relation{a, b}]
		if known {
			return r
		}
		x, y := m.relations.nodes[a], m.relations.nodes[b]
		switch {
		case x.level < y.level:
			x.beside = join(x.beside, b)
		case y.level < x.level:
			x = y
			x.beside = join(y.beside, a)
		default:
			for i := range 4 {
				x.next[i/2][i%2] = join(x.next[i/2][i%2], y.next[i/2][i%2])
			}
			x.beside = join(x.beside, y.beside)
		}
		done[[2]Relation{a, b}] = m.makeRelation(x)
		return done[[2]Relation{a, b}]
	}
	return join(a, b)
}
