package milestone

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/meansends"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/structure"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/worker"
)

// queueDepartures queues the ways in which a label may depart from the plan
// without having failed: to advance the goal, or to do without a refill.
func (p *Planner) queueDepartures(id int32) {
	l := &p.labels.all[id]
	if int(l.place) < len(p.plan.milestones) && p.plan.milestones[l.place].fact == nowhere && (p.isTightening || l.spare > 0) {
		leg := p.plan.lengths[p.plan.ends[l.place+1]] - p.plan.lengths[p.plan.ends[l.place]]
		p.queueAt(l.estimate-leg, extension{label: id, kind: skipNext})
	}
	if l.isDone || l.place > p.latestPlace {
		return
	}
	first, end := p.advancesFrom(id)
	for i := first; i < end; i++ {
		if a := &p.advances[i]; p.isWorthTrying(l, a.way) {
			e := extension{label: id, kind: advanceGoal, index: i}
			p.queueAt(p.estimateOf(id, a.way, a.length)+p.biasOf(e)+p.burdenOf(l, a.way), e)
		}
	}
	p.Charge(10 + 2*int(end-first))
}

// queueShortcut queues a new leg from one of the plan's own places, if its vehicle has a shorter way.
func (p *Planner) queueShortcut(place int32) {
	if vehicle := p.plan.milestones[place].site.Var; vehicle != structure.None {
		at := fdr.Fact{Var: vehicle, Value: p.Value(p.stateAt(place), vehicle)}
		p.queueAt(p.plan.length()+p.detour(place, at), extension{label: place, kind: passNext, waits: true})
	}
}

// queueRefills answers a failure after a label with the refills, there or
// earlier, of what was lacking. It goes back to where that was last refilled.
func (p *Planner) queueRefills(id int32) {
	lacked, lookBack := p.Lacked, maxLookBack
	if lacked == 0 {
		// Grounding drops a move that the numbers never allow, and a refill between may help.
		lacked, lookBack = ^structure.Resources(0), 1
	}
	for lacked &= p.refillable; id != noLabel && lacked != 0 && lookBack > 0; lookBack-- {
		l := &p.labels.all[id]
		if fresh := lacked &^ l.offered; fresh != 0 {
			for i := range p.Refills {
				if way := &p.Refills[i]; way.Refills&fresh != 0 && way.Refills&l.offered == 0 && p.isWorthTrying(l, way) {
					p.queueAt(p.estimateOf(id, way, p.leastLength(way)), extension{label: id, kind: addRefill, index: int32(i)})
				}
			}
			l.offered |= fresh
			p.Charge(3 * len(p.Refills))
		}
		lacked &^= l.refilled
		id = l.parent
		p.Charge(5)
	}
}

// isWorthTrying leaves out the places between two milestones of other vehicles,
// which are mostly the same as one beside a milestone of the way's own.
func (p *Planner) isWorthTrying(l *label, way *structure.Way) bool {
	milestones := p.plan.milestones
	if way.Site.Var == structure.None || l.isInserted || int(l.place) == len(milestones) {
		return true
	}
	isRelated := func(m *milestone) bool { return m.site.Var == way.Site.Var || m.site.Var == structure.None }
	return isRelated(&milestones[l.place]) || l.place > 0 && isRelated(&milestones[l.place-1])
}

// estimateOf guesses a label's estimate after it has taken a way whose own step has some length.
func (p *Planner) estimateOf(id int32, way *structure.Way, own fixed.Cost) fixed.Cost {
	l := &p.labels.all[id]
	estimate := l.estimate + own
	if int(l.place) == len(p.plan.milestones) {
		estimate++ // so that, among equals, a vehicle's milestones stay together
	}
	if way.Site.Var == structure.None {
		return estimate
	}
	p.Charge(25)
	at := fdr.Fact{Var: way.Site.Var, Value: p.Value(p.pathOf(id).Vertex, way.Site.Var)}
	if at == way.Site {
		return estimate
	}
	if at.Value != p.Value(p.stateAt(l.place), at.Var) {
		estimate -= p.detour(l.place, at)
	}
	return estimate + p.Distances.To(way.Site)[at.Value] + p.detour(l.place, way.Site)
}

// leastLength is that of a way's own step, beyond what the vehicle's distances count.
func (p *Planner) leastLength(way *structure.Way) fixed.Cost {
	if way.Moves {
		return 0
	}
	least := meansends.Far
	for _, t := range way.Transitions {
		least = min(least, meansends.Length(fixed.Cost(p.Costs[t.Action])))
	}
	p.Charge(2 * len(way.Transitions))
	return least
}

// biasOf is the noise on an advance. It is the same when the advance is queued and when it is tried.
func (p *Planner) biasOf(e extension) fixed.Cost {
	if p.maxBias == 0 {
		return 0
	}
	return fixed.Cost(mix(mix(p.salt, uint64(e.label)), uint64(e.index)) % uint64(p.maxBias))
}

// advancesFrom returns the range of advances that a label's values allow.
func (p *Planner) advancesFrom(id int32) (first, end int32) {
	progress, vertex := p.labels.all[id].progress, p.pathOf(id).Vertex
	for _, r := range p.ranges {
		if r.progress == progress {
			return r.first, r.end
		}
	}
	first = int32(len(p.advances))
	for _, way := range p.target.Ways {
		p.advances = append(p.advances, advance{way: &p.Refills[way], fact: nowhere, length: p.leastLength(&p.Refills[way])})
	}
	if p.target.Ways == nil {
		p.sought = p.sought[:0]
		for _, option := range p.target.Options {
			p.addAdvancesTowards(p.firstLacking(option, vertex), vertex)
		}
	}
	end = int32(len(p.advances))
	p.ranges = append(p.ranges, advanceRange{progress, first, end})
	return first, end
}

// addAdvancesTowards adds the ways to the values that are nearer to a fact. A way
// that needs another of the goal's variables changed first gives its place to the ways to that.
func (p *Planner) addAdvancesTowards(wanted fdr.Fact, vertex []uint64) {
	from := p.Value(vertex, wanted.Var)
	values := p.Distances.AppendNearer(nil, from, wanted)
	worker.Shuffle(p.Worker, values)
	for _, value := range values[:min(len(values), maxNextValues)] {
		fact := fdr.Fact{Var: wanted.Var, Value: value}
		if slices.Contains(p.sought, fact) {
			continue
		}
		p.sought = append(p.sought, fact)
		ways := p.waysTo(from, fact)
		for i := range ways {
			if errand := p.firstLacking(p.Conditions(ways[i].Transitions[0])[0], vertex); errand != nowhere && len(p.target.Options) == 1 {
				p.addAdvancesTowards(errand, vertex)
			} else {
				p.advances = append(p.advances, advance{way: &ways[i], fact: fact, length: p.leastLength(&ways[i])})
			}
		}
	}
}
