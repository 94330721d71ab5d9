// Package decoupled is a search for tasks whose parts, such as goods, depend on a
// small centre, such as vehicles, and on nothing else (Gnad and Hoffmann, AIJ 2018).
// It branches only on the centre's actions. For each leaf it keeps the price of
// every state that the leaf could have reached meanwhile, so it never combines the
// states of two leaves, nor orders their steps.
package decoupled

import (
	"context"
	"errors"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/memory/registry"
	"github.com/plandem-go/plandem/planner/internal/optimal/rival"
	"github.com/plandem-go/plandem/planner/internal/shared/engine"
)

const (
	// With one leaf there is nothing to keep apart. Each of very many is compiled with the whole state.
	fewestLeaves, mostLeaves = 2, 256
	// mostStates bounds each factor, and mostEdges all together, so that a misfit is given up quickly.
	mostStates, mostEdges = 50_000, 2_000_000
	// mostPrice keeps all sums in range.
	mostPrice = fixed.MaxPath / (4 * mostStates)
	// mostCompared is how many expanded nodes with the same centre a new one is compared with.
	mostCompared = 256
	// guardedBytes are asked for at a time.
	guardedBytes = 4 << 20
)

// errUnsuitable ends a search of a task that is no fork of small factors.
var errUnsuitable = errors.New("the task does not suit a decoupled search")

// Search is uniform-cost search on nodes: a state of the centre, and a price list for each leaf.
type Search struct {
	work        engine.Work
	isAdvancing bool

	task  *fdr.Task
	costs rival.Costs
	owner rival.Owner
	// edges counts those of the factors, and unguarded the bytes that the owner has not been asked for.
	edges, unguarded int

	centre *factor
	leaves []*leaf
	// settings has, by state of the centre, that of each leaf, or nil until it is needed.
	settings [][]int32
	// A node has a word for the centre and one for each leaf.
	nodes *registry.Registry
	open  queue
	// expanded lists nodes by their state of the centre.
	expanded [][]uint32
	best     fixed.Cost
}

// New prepares a search.
func New(task *fdr.Task, costs rival.Costs) rival.Search {
	return &Search{task: task, costs: costs, best: fixed.Infinite}
}

// Progress implements rival.Search.
func (s *Search) Progress() (engine.Work, bool) { return s.work, s.isAdvancing }

// Run searches until its bound meets its plan. It proves nothing of a task that does not suit it.
func (s *Search) Run(_ context.Context, owner rival.Owner) error {
	s.owner = owner
	err := s.prepare()
	if err == nil {
		s.isAdvancing = true
		s.nodes = registry.New(1 + len(s.leaves))
		s.nodes.Guard = owner.Guard
		defer s.nodes.Release()
		err = s.search()
	}
	if errors.Is(err, errUnsuitable) {
		return nil
	}
	return err
}

func (s *Search) spend(work, bytes int) error {
	s.work += int64(work)
	s.unguarded += bytes
	if s.unguarded >= guardedBytes {
		if err := s.owner.Guard(int64(s.unguarded)); err != nil {
			return err
		}
		s.unguarded = 0
	}
	return s.owner.Pause()
}

func (s *Search) prepare() (err error) {
	s.work += 500 * int64(len(s.task.Operators)+len(s.task.Axioms))
	f := newFork(s.task)
	if f.leaves < fewestLeaves || f.leaves > mostLeaves || divides(s.task) {
		return errUnsuitable
	}
	pieces := f.pieces()
	if s.centre, err = s.explore(pieces[inCentre]); err != nil {
		return err
	}
	for _, p := range pieces[inCentre+1:] {
		explored, err := s.explore(p)
		if err != nil {
			return err
		}
		s.leaves = append(s.leaves, newLeaf(explored))
	}
	s.settings = make([][]int32, len(s.centre.edges))
	s.expanded = make([][]uint32, len(s.centre.edges))
	return nil
}

func (s *Search) settingsIn(centre int32) []int32 {
	if s.settings[centre] == nil {
		state := make([]int32, len(s.task.Variables))
		s.centre.walker.Unpack(s.centre.vertices[centre], state)
		for _, l := range s.leaves {
			s.settings[centre] = append(s.settings[centre], l.settingIn(state))
		}
	}
	return s.settings[centre]
}

func (s *Search) search() error {
	least := s.centre.least
	for _, l := range s.leaves {
		least = fixed.Add(least, l.least)
	}
	if least < fixed.Infinite {
		if err := s.generate(make([]uint64, 1+len(s.leaves)), 0, least, registry.Link{}); err != nil {
			return err
		}
	}
	var node []uint64
	for len(s.open) > 0 && s.open[0].price < s.best {
		next := s.open.pop()
		id := uint32(next.state)
		if next.price != s.nodes.Cost(id) {
			continue
		}
		if next.price > mostPrice {
			return errUnsuitable
		}
		s.owner.Prove(next.price)
		node = append(node[:0], s.nodes.Vertex(id)...)
		if err := s.expand(id, node, next.price); err != nil {
			return err
		}
	}
	s.owner.Prove(s.best)
	return nil
}

func (s *Search) expand(id uint32, node []uint64, cost fixed.Cost) error {
	centre := node[inCentre]
	if !s.isDominated(node, cost) {
		s.expanded[centre] = append(s.expanded[centre], id)
		if err := s.offerIfBetter(id, node, cost); err != nil {
			return err
		}
		for ordinal, e := range s.centre.edges[centre] {
			if err := s.generate(node, e.to, cost+e.cost, registry.Link{Parent: id, Ordinal: uint32(ordinal)}); err != nil {
				return err
			}
		}
	}
	work, bytes := 200, 0
	for _, l := range s.leaves {
		work, bytes = work+l.work, bytes+l.bytes
		l.work, l.bytes = 0, 0
	}
	return s.spend(work, bytes)
}

// generate moves the centre to a state, and lets the leaves do all that it allows.
func (s *Search) generate(parent []uint64, centre int32, cost fixed.Cost, link registry.Link) error {
	child := append(make([]uint64, 0, len(parent)), uint64(centre))
	for i, setting := range s.settingsIn(centre) {
		next := s.leaves[i].advance(int32(parent[1+i]), setting)
		child = append(child, uint64(next.list))
		cost = fixed.Add(cost, next.cost)
	}
	s.work += 200
	if cost >= s.best {
		return nil
	}
	id, _, err := s.nodes.Intern(child)
	if err == nil && cost < s.nodes.Cost(id) {
		s.nodes.SetPath(id, cost, link)
		s.open.push(entry{cost, int32(id)})
		s.unguarded += bytesPerEdge
	}
	return err
}

// isDominated reports whether a node that was expanded can do all that this one can, for no more.
func (s *Search) isDominated(node []uint64, cost fixed.Cost) bool {
	others := s.expanded[node[inCentre]]
	return slices.ContainsFunc(others[max(len(others)-mostCompared, 0):], func(id uint32) bool {
		other, total := s.nodes.Vertex(id), s.nodes.Cost(id)
		s.work += 20
		for i := 0; i < len(s.leaves) && total <= cost; i++ {
			total = fixed.Add(total, s.leaves[i].handicap(int32(other[1+i]), int32(node[1+i])))
		}
		return total <= cost
	})
}

func (s *Search) offerIfBetter(id uint32, node []uint64, cost fixed.Cost) error {
	for i, l := range s.leaves {
		cost = fixed.Add(cost, l.lists[node[1+i]].goal)
	}
	if !s.centre.isGoal[node[inCentre]] || cost >= s.best {
		return nil
	}
	s.best = cost
	return s.owner.Offer(s.plan(id))
}

// plan puts each leaf's steps between those of the centre on the path to a node.
func (s *Search) plan(id uint32) (actions []int32) {
	var path []edge
	for ; id != 0; id = s.nodes.Link(id).Parent {
		link := s.nodes.Link(id)
		path = append(path, s.centre.edges[s.nodes.Vertex(link.Parent)[inCentre]][link.Ordinal])
	}
	path = append(path, edge{}) // it leads to the start
	slices.Reverse(path)
	steps := make([][]int32, len(path))
	for i, l := range s.leaves {
		var settings []int32
		for _, e := range path {
			settings = append(settings, s.settings[e.to][i])
		}
		for time, own := range l.steps(settings) {
			steps[time] = append(steps[time], own...)
		}
	}
	for time, e := range path {
		if time > 0 {
			actions = append(actions, s.centre.actions[e.label])
		}
		actions = append(actions, steps[time]...)
	}
	return actions
}
