package symmetry

import "github.com/plandem-go/plandem/grounding/fdr"

// structure is a task as a coloured graph, whose automorphisms are the
// candidates for symmetries. The facts are the first vertices. No edge joins
// two vertices of one kind.
type structure struct {
	facts   int32
	colours []uint64
	// The arcs of vertex v are arcs[starts[v]:starts[v+1]].
	starts []int32
	arcs   []arc
}

type arc struct {
	to   int32
	role role
}

// role tells apart the ways in which two vertices are joined.
type role uint8

const (
	partOf role = iota
	tests
	writes
	roles
)

// The kinds of vertex.
const (
	factKind uint64 = iota
	variableKind
	operatorKind
	effectKind
	axiomKind
)

// mix folds a value into a hash.
func mix(hash, value uint64) uint64 {
	x := (hash*0x9e3779b97f4a7c15 + value + 1) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>31) * 0x94d049bb133111eb
	return x ^ x>>29
}

// newStructure walks the task twice: to count each vertex's arcs, then to place them.
func newStructure(m *model) *structure {
	s := &structure{facts: m.facts()}
	s.starts = make([]int32, m.vertices()+2)
	s.colours = m.describe(func(a, b int32, _ role) {
		s.starts[a+2]++
		s.starts[b+2]++
	})
	for v := 2; v < len(s.starts); v++ {
		s.starts[v] += s.starts[v-1]
	}
	s.arcs = make([]arc, s.starts[len(s.starts)-1])
	m.describe(func(a, b int32, r role) {
		s.arcs[s.starts[a+1]], s.arcs[s.starts[b+1]] = arc{b, r}, arc{a, r}
		s.starts[a+1]++
		s.starts[b+1]++
	})
	return s
}

func (m *model) vertices() int {
	count := int(m.facts()) + len(m.task.Variables) + len(m.task.Operators) + len(m.task.Axioms)
	for _, operator := range m.task.Operators {
		count += len(operator.Conditional)
	}
	return count
}

// colourFacts takes over the colours that the facts have now.
func (s *structure) colourFacts(m *model) {
	for fact, colour := range m.factColours {
		s.colours[fact] = mix(factKind, colour)
	}
}

// describe reports every edge, and returns the colours of all vertices but the facts.
func (m *model) describe(join func(a, b int32, r role)) []uint64 {
	colours := make([]uint64, m.facts(), m.vertices())
	add := func(kind, colour uint64, tested []fdr.Fact, written ...fdr.Fact) int32 {
		vertex := int32(len(colours))
		colours = append(colours, mix(kind, colour))
		for _, fact := range tested {
			join(vertex, m.number(fact), tests)
		}
		for _, fact := range written {
			join(vertex, m.number(fact), writes)
		}
		return vertex
	}
	for v := range m.task.Variables {
		vertex := add(variableKind, 0, nil)
		for fact := m.first[v]; fact < m.first[v+1]; fact++ {
			join(vertex, fact, partOf)
		}
	}
	for _, operator := range m.task.Operators {
		vertex := add(operatorKind, uint64(m.classes[operator.Action]), operator.Pre, operator.Effects...)
		for i, rank := range m.ranks(operator.Conditional) {
			effect := operator.Conditional[i]
			join(vertex, add(effectKind, uint64(rank), effect.When, effect.Set), partOf)
		}
	}
	for _, axiom := range m.task.Axioms {
		add(axiomKind, 0, axiom.Body, fdr.Fact{Var: axiom.Head, Value: 1})
	}
	return colours
}
