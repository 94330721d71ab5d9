package milestone

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/meansends"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/structure"
)

// pass makes to the path from, taken past a milestone with the same vehicle. A
// direct leg is taken as it was if it still applies; any other is derived afresh if it can be.
func (p *Planner) pass(from, to *meansends.Path, m *milestone, replaysFirst bool) bool {
	to.CopyFrom(from)
	if m.fact != nowhere && p.Value(to.Vertex, m.fact.Var) == m.fact.Value {
		return true
	}
	replaysFirst = replaysFirst && m.isDirect
	if replaysFirst {
		if p.replay(to, m) {
			return true
		}
		to.CopyFrom(from)
	}
	if p.deriveLeg(to, m) {
		return true
	}
	to.CopyFrom(from)
	return !replaysFirst && p.replay(to, m)
}

func (p *Planner) replay(path *meansends.Path, m *milestone) bool {
	for _, action := range m.leg {
		if !p.Extend(path, action) {
			return false
		}
	}
	return m.refill != nil || p.Value(path.Vertex, m.fact.Var) == m.fact.Value
}

func (p *Planner) deriveLeg(path *meansends.Path, m *milestone) bool {
	if m.refill != nil {
		return p.Take(path, m.refill, structure.None)
	}
	ways := p.waysTo(p.Value(path.Vertex, m.fact.Var), m.fact)
	at := slices.IndexFunc(ways, func(way structure.Way) bool { return way.Site == m.site })
	if at < 0 {
		return p.Achieve(path, m.fact)
	}
	return p.Take(path, &ways[at], m.fact.Var) && p.Value(path.Vertex, m.fact.Var) == m.fact.Value
}

func (p *Planner) waysTo(from int32, fact fdr.Fact) []structure.Way {
	key := [2]int32{from, p.Layout.Number(fact)}
	ways, isKnown := p.ways[key]
	if !isKnown {
		ways = p.Ways(key[0], key[1])
		p.ways[key] = ways
		for _, way := range ways {
			p.Charge(workPerWayEntry * (1 + len(way.Transitions)))
		}
	}
	p.Charge(30 + len(ways))
	return ways
}

// attempt extends p.path if it can, and otherwise leaves it as it is. It spares
// the guarded variables unless that fails and it may disturb them.
func (p *Planner) attempt(mayDisturb bool, extend func(*meansends.Path) bool) bool {
	p.WasGuarded = false
	p.scratch.CopyFrom(&p.path)
	isDone := extend(&p.scratch)
	if !isDone && mayDisturb && p.WasGuarded {
		p.Unguarded = true
		p.scratch.CopyFrom(&p.path)
		isDone = extend(&p.scratch)
		p.Unguarded = false
	}
	if isDone {
		p.path, p.scratch = p.scratch, p.path
	}
	p.Spend(workPerLeg)
	return isDone
}

// following says how to follow milestones.
type following struct {
	// afresh derives all legs again.
	afresh, mayDisturb bool
	// strict stops at a goal's milestone that cannot be passed. Otherwise it is left out.
	strict bool
}

// follow makes p.path pass some milestones in order. It returns the variable of the one that it stopped at, or None.
func (p *Planner) follow(milestones []milestone, how following) (stuck int32) {
	p.Restart(&p.path)
	for i := range milestones {
		m := &milestones[i]
		if p.pass(&p.path, &p.scratch, m, !how.afresh) {
			p.path, p.scratch = p.scratch, p.path
			p.Spend(workPerLeg)
			continue
		}
		if m.refill != nil || p.attempt(how.mayDisturb, func(path *meansends.Path) bool { return p.Achieve(path, m.fact) }) {
			continue
		}
		if how.strict && p.Roles[m.fact.Var] == structure.Guarded {
			return m.fact.Var
		}
	}
	return structure.None
}

// pursue extends p.path by each of some goals that it can reach.
func (p *Planner) pursue(goals []int32) (unmet int) {
	for _, g := range goals {
		goal := &p.Goals[g]
		if !goal.Holds(p.Worker, p.path.Vertex) {
			p.attempt(true, func(path *meansends.Path) bool { return p.AchieveAny(path, goal.Options) })
		}
	}
	return len(p.unmet(goals, p.path.Vertex))
}

// unmet returns those of some goals that do not hold.
func (p *Planner) unmet(goals []int32, vertex []uint64) (lacking []int32) {
	for _, g := range goals {
		if !p.Goals[g].Holds(p.Worker, vertex) {
			lacking = append(lacking, g)
		}
	}
	p.Charge(5 * len(goals))
	return lacking
}

// withEpilogue returns the plan in hand, with each optional goal collected or forgone.
func (p *Planner) withEpilogue() []int32 {
	steps, vertex := slices.Clone(p.plan.steps), slices.Clone(p.lastState())
	take := func(action int32) bool {
		if p.Step(vertex, action) == fixed.Infinite {
			return false
		}
		steps = append(steps, action)
		return true
	}
	if p.End == structure.None || !take(p.End) {
		return steps
	}
	// Settlements may have to come in an order of their own.
	open := slices.Clone(p.Settlements)
	for before := len(open) + 1; len(open) < before; {
		before = len(open)
		open = slices.DeleteFunc(open, func(group []*fdr.Operator) bool {
			return p.Holds(vertex, group[0].Effects) || slices.ContainsFunc(group, func(operator *fdr.Operator) bool { return take(operator.Action) })
		})
	}
	return steps
}
