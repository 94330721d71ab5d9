package milestone

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/worker"
)

const (
	// maxMoves bounds the next values that are tried for the goal being
	// inserted, and maxNodes the paths at one place in the skeleton.
	maxMoves = 5
	maxNodes = 24
)

// node is a path that has passed some of the skeleton's milestones.
type node struct {
	path
	rank fixed.Cost
	// value is that of the variable being inserted.
	value int32
}

// nodes is a list that keeps the vertices of its former members for new ones.
type nodes []node

// add appends a copy of a node.
func (list *nodes) add(n *node) *node {
	*list = slices.Grow(*list, 1)[:len(*list)+1]
	added := &(*list)[len(*list)-1]
	added.copyFrom(&n.path)
	added.rank, added.value = n.rank, n.value
	return added
}

func (list *nodes) remove(i int) {
	last := len(*list) - 1
	(*list)[i], (*list)[last] = (*list)[last], (*list)[i]
	*list = (*list)[:last]
}

func (list nodes) find(value int32) int {
	for i := range list {
		if list[i].value == value {
			return i
		}
	}
	return -1
}

// insert finds the cheapest path that passes the skeleton's milestones in order
// and takes the goal's variable to it on the way. It is dynamic programming over
// the place in the skeleton and that variable's value. Milestones that no path
// can pass are left out, and goals on the pending variables are left for later.
func (p *Planner) insert(skeleton []milestone, goal fdr.Fact, pending []int32) (steps []int32, cost fixed.Cost, unmet int) {
	p.planAppointments(skeleton)
	p.trail, p.current = append(p.trail[:0], worker.Arrival{}), p.current[:0]
	p.current.add(&node{path: path{vertex: p.Start}, value: p.Value(p.Start, goal.Var)})
	p.moves = p.moves[:0]
	for place, m := range skeleton {
		arrived := len(p.current)
		p.branch(goal, place, true)
		p.next = p.next[:0]
		p.guardedFirst(func() bool { return p.advance(m, goal, place+1) })
		if len(p.next) == 0 {
			p.current = p.current[:arrived]
		} else {
			p.current, p.next = p.next, p.current
		}
		p.Spend(30)
	}
	p.branch(goal, len(skeleton), false)
	best := node{path: path{cost: fixed.Infinite}, value: int32(len(p.Task.Goal)) + 1}
	p.guardedFirst(func() bool { return p.finish(pending, &best) })
	return worker.Trace(p.trail, best.last), best.cost, int(best.value)
}

func (p *Planner) guardedFirst(try func() bool) {
	if !try() {
		p.unguarded = true
		try()
		p.unguarded = false
	}
}

// branch adds the paths that move the goal's variable on from here. If it
// prunes, none that is already worse than one that has the goal is kept.
func (p *Planner) branch(goal fdr.Fact, place int, prunes bool) {
	limit := far
	if done := p.current.find(goal.Value); done >= 0 && prunes {
		limit = p.current[done].rank
	}
	for i := 0; i < len(p.current) && len(p.current) < maxNodes; i++ {
		if p.current[i].value == goal.Value {
			continue
		}
		for _, value := range p.movesFrom(p.current[i].value, goal) {
			p.scratch.copyFrom(&p.current[i].path)
			if p.scratch.value = value; p.achieve(&p.scratch.path, fdr.Fact{Var: goal.Var, Value: value}) {
				if p.rank(&p.scratch, place); p.scratch.rank < limit {
					p.current.add(&p.scratch)
				}
			}
		}
	}
}

// moveList is the values that the goal's variable may take after one.
type moveList struct {
	from int32
	to   []int32
}

func (p *Planner) movesFrom(value int32, goal fdr.Fact) []int32 {
	for _, list := range p.moves {
		if list.from == value {
			return list.to
		}
	}
	to := p.distances.appendNearer(nil, value, goal)
	p.Random.Shuffle(len(to), func(a, b int) { to[a], to[b] = to[b], to[a] })
	p.moves = append(p.moves, moveList{value, to[:min(len(to), maxMoves)]})
	return p.moves[len(p.moves)-1].to
}

// advance takes each path past a milestone, and keeps the best for each value.
func (p *Planner) advance(m milestone, goal fdr.Fact, place int) (passed bool) {
	n := &p.scratch
	for i := range p.current {
		n.copyFrom(&p.current[i].path)
		if p.Charge(25); p.Value(n.vertex, m.Var) != m.Value {
			// The step that the plan had is as good as any, if it still applies.
			if m.action != noAction {
				p.step(&n.path, m.action)
			}
			if !p.achieve(&n.path, m.Fact) {
				continue
			}
		}
		n.value = p.Value(n.vertex, goal.Var)
		p.rank(n, place)
		if rival := p.next.find(n.value); rival < 0 {
			p.next.add(n)
		} else if n.rank < p.next[rival].rank {
			p.next[rival].copyFrom(&n.path)
			p.next[rival].rank = n.rank
		}
	}
	if done := p.next.find(goal.Value); done >= 0 {
		// The path that has not begun stays, in case the goal can only come last.
		limit, untouched := p.next[done].rank, p.Value(p.Start, goal.Var)
		for i := len(p.next) - 1; i >= 0; i-- {
			if p.next[i].rank > limit && p.next[i].value != untouched {
				p.next.remove(i)
			}
		}
	}
	return len(p.next) > 0
}

// finish has each path achieve the goals that it lacks, and reports whether one
// could. The best one's value is the number of goals that it still lacks.
func (p *Planner) finish(pending []int32, best *node) (complete bool) {
	for _, v := range pending {
		p.isPending[v] = true
	}
	n, attempt := &p.scratch, &p.attempt
	for i := range p.current {
		n.copyFrom(&p.current[i].path)
		for _, vehicles := range [...]bool{false, true} {
			for _, goal := range p.Task.Goal {
				if p.isVehicle[goal.Var] == vehicles && p.lacks(n, goal) {
					if attempt.copyFrom(&n.path); p.achieve(attempt, goal) {
						n.copyFrom(attempt)
					}
					p.Spend(10)
				}
			}
		}
		n.value = 0
		for _, goal := range p.Task.Goal {
			if p.lacks(n, goal) {
				n.value++
			}
		}
		if n.value < best.value || n.value == best.value && n.cost < best.cost {
			best.cost, best.last, best.value = n.cost, n.last, n.value
		}
		p.Charge(10 * len(p.Task.Goal))
	}
	clear(p.isPending)
	return best.value == 0
}

// lacks reports that a goal is due and does not hold. Derived goals follow from the others, or not at all.
func (p *Planner) lacks(n *node, goal fdr.Fact) bool {
	return int(goal.Var) < p.Layout.Basic && !p.isPending[goal.Var] && p.Value(n.vertex, goal.Var) != goal.Value
}
