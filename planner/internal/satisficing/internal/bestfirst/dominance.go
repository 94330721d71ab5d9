package bestfirst

import (
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/memory/registry"
)

// dominance groups the states that differ only in resources.
type dominance struct {
	keys *registry.Registry
	// latest is the last state of each group, and earlier the one before each state.
	latest, earlier []uint32
	// group is that of the vertex last looked up.
	group uint32
	// hasDropped says that running out of states proves nothing.
	hasDropped bool
}

func (s *search) usesDominance() bool { return !s.keepsDominated && len(s.Resources()) > 0 }

// dominator returns another state that is at least as good, or unreached. Without a bound, costs do not count.
func (s *search) dominator(vertex []uint64, cost fixed.Cost) uint32 {
	if !s.usesDominance() {
		return unreached
	}
	group, isNew, err := s.keys.Intern(s.WithoutResources(vertex))
	s.Check(err)
	s.Charge(40 + 4*len(vertex))
	if isNew {
		s.latest = append(s.latest, unreached)
	}
	s.group = group
	id := s.latest[group]
	for tries := 0; tries < maxRivals && id != unreached && !slices.Equal(vertex, s.states.Vertex(id)); tries++ {
		if (s.bound == fixed.Infinite || s.states.Cost(id) <= cost) && s.Dominates(s.states.Vertex(id), vertex) {
			s.hasDropped = true
			return id
		}
		id = s.earlier[id]
	}
	return unreached
}

// remember adds the vertex last looked up, which is a new state, to its group.
func (s *search) remember(id uint32) {
	if s.usesDominance() {
		s.earlier = append(s.earlier, s.latest[s.group])
		s.latest[s.group] = id
	}
}
