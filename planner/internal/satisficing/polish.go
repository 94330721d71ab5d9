package satisficing

import (
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/memory/registry"
)

const (
	workPerLookUp    = 25
	workPerNeighbour = 70
)

// eliminate drops each step in turn, with the later ones that then no longer
// apply, wherever a plan is left. This is Nakhost and Müller's action elimination.
func (s *Search) eliminate(plan []int32) ([]int32, error) {
	here, there := slices.Clone(s.start), slices.Clone(s.start)
	var rest []int32
	for i := 0; i < len(plan); {
		copy(there, here)
		rest = rest[:0]
		for _, action := range plan[i+1:] {
			applied, err := s.step(there, action)
			if err != nil {
				return nil, err
			}
			if applied {
				rest = append(rest, action)
			}
		}
		if s.walker.IsGoal(there) {
			plan = slices.Concat(plan[:i], rest)
			s.offer(plan)
			continue
		}
		if _, err := s.step(here, plan[i]); err != nil {
			return nil, err
		}
		i++
	}
	return plan, nil
}

// neighbourhood is the states near a plan, numbered breadth first from it, and
// the edges of those that were expanded: state i has links[starts[i]:starts[i+1]].
type neighbourhood struct {
	states *registry.Registry
	starts []uint32
	links  []link
}

type link struct {
	to     uint32
	action int32
}

// searchNear returns the cheapest plan that stays within about size edges
// around the given one.
func (s *Search) searchNear(plan []int32, size int) ([]int32, error) {
	near := neighbourhood{states: registry.New(s.width), starts: []uint32{0}}
	defer near.states.Release()
	vertex := slices.Clone(s.start)
	if _, _, err := near.states.Intern(vertex); err != nil {
		return nil, err
	}
	for _, action := range plan {
		if _, err := s.step(vertex, action); err != nil {
			return nil, err
		}
		if _, _, err := near.states.Intern(vertex); err != nil {
			return nil, err
		}
	}
	if err := s.surround(&near, size); err != nil {
		return nil, err
	}
	return s.cheapestIn(&near)
}

// surround expands the plan's states, and others until size more edges are known.
func (s *Search) surround(near *neighbourhood, size int) error {
	var hashes, ids []uint32
	for id, onPlan := 0, near.states.Len(); id < near.states.Len() && size > 0; id++ {
		work := s.expand(near.states.Vertex(uint32(id)))
		hashes = registry.Hashes(hashes[:0], s.edges.Targets, s.width)
		ids = slices.Grow(ids[:0], len(hashes))[:len(hashes)]
		if err := near.states.InternAll(s.edges.Targets, hashes, ids); err != nil {
			return err
		}
		for edge, action := range s.edges.Labels {
			if s.costs[action] != heuristic.Unusable {
				near.links = append(near.links, link{ids[edge], action})
			}
		}
		near.starts = append(near.starts, uint32(len(near.links)))
		if id >= onPlan {
			size -= len(ids)
		}
		if err := s.spend(work + heuristic.Work(workPerLookUp*len(ids))); err != nil {
			return err
		}
	}
	return nil
}

// cheapestIn is Dijkstra's algorithm. The neighbourhood always holds a plan.
func (s *Search) cheapestIn(near *neighbourhood) ([]int32, error) {
	arrivals := make([]arrival, near.states.Len())
	costs := slices.Repeat([]fixed.Cost{fixed.Infinite}, len(arrivals))
	costs[0] = 0
	for open := (frontier{{}}); ; {
		next := open.pop()
		if next.key > costs[next.state] {
			continue
		}
		if s.walker.IsGoal(near.states.Vertex(next.state)) {
			plan := trace(arrivals, next.state)
			s.offer(plan)
			return plan, nil
		}
		links := near.linksOf(next.state)
		for _, link := range links {
			cost := next.key + fixed.Cost(s.costs[link.action])
			if cost >= costs[link.to] {
				continue
			}
			costs[link.to], arrivals[link.to] = cost, arrival{next.state, link.action}
			if len(near.linksOf(link.to)) > 0 || s.walker.IsGoal(near.states.Vertex(link.to)) {
				open.push(entry{key: cost, state: link.to})
			}
		}
		if err := s.spend(workPerPop + heuristic.Work((15+2*len(s.task.Axioms))*len(links))); err != nil {
			return nil, err
		}
	}
}

func (n *neighbourhood) linksOf(id uint32) []link {
	if int(id)+1 >= len(n.starts) {
		return nil
	}
	return n.links[n.starts[id]:n.starts[id+1]]
}
