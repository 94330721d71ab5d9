package relax

import "github.com/plandem-go/plandem/internal/heuristic"

const noFact int32 = -1

// LMCut returns a new evaluator of the landmark-cut heuristic of Helmert and
// Domshlak. It finds a set of operators of which every plan uses one, counts
// the least of their costs, takes that off them all, and repeats until hmax is
// 0. It is admissible and never below hmax, but not consistent.
func (r *Relaxation) LMCut() heuristic.Evaluator {
	return &lmcut{
		explorer:  r.newExplorer(),
		remaining: make([]int32, len(r.rules)),
		sides:     make([]side, r.facts),
		crossing:  make([]bool, len(r.rules)),
	}
}

type lmcut struct {
	explorer
	// remaining is the part of each rule's cost that no cut has used.
	remaining []int32

	// These describe one cut, and are cleared after it.
	sides    []side
	crossing []bool
	placed   []int32
	border   []int32
	cut      []int32
}

func (l *lmcut) Estimate(state []int32) int32 {
	l.begin(state)
	l.maximize(noFact)
	floor := l.values[goalFact]
	if floor >= heuristic.MaxValue {
		return floor
	}
	copy(l.remaining, l.costs)
	total := int32(0)
	for l.values[goalFact] > 0 && total < heuristic.MaxValue {
		l.findCut()
		total += l.discount()
		l.propagate()
	}
	// Conditional effects share a cost, so their cuts can add up to less than hmax.
	return min(max(total, floor), heuristic.MaxValue)
}

// discount takes the cut's least cost off each of its operators and returns it.
func (l *lmcut) discount() int32 {
	least := heuristic.MaxValue
	for _, id := range l.cut {
		least = min(least, l.remaining[id])
	}
	l.agenda.reset()
	for _, id := range l.cut {
		from := l.origins[id]
		if l.crossing[from.first] {
			continue
		}
		l.crossing[from.first] = true
		for sibling := from.first; sibling < from.end; sibling++ {
			if l.remaining[sibling] -= least; l.status[sibling] >= 0 {
				l.refresh(sibling)
			}
		}
		l.work += workPerRule * heuristic.Work(from.end-from.first)
	}
	for _, id := range l.cut {
		l.crossing[l.origins[id].first] = false
	}
	return least
}

// refresh finds a rule's supporter again and offers its effects.
func (l *lmcut) refresh(id int32) {
	values, rule := l.values, &l.rules[id]
	supporter := l.status[id]
	dearest := values[supporter]
	for _, fact := range l.mentions[rule.pre:rule.effects] {
		if value := values[fact]; value > dearest {
			supporter, dearest = fact, value
		}
	}
	l.status[id] = supporter
	l.offer(l.mentions[rule.effects:rule.end], min(dearest+l.remaining[id], heuristic.MaxValue))
}

// propagate repairs hmax. Values only fall, so a rule is affected only when
// its supporter's does.
func (l *lmcut) propagate() {
	status, ready := l.status, l.ready
	for !l.agenda.empty() {
		value, fact := l.agenda.pop()
		if value > l.values[fact] {
			continue
		}
		consumers, n := l.consumers.of(fact), 0
		for _, id := range consumers {
			ready[n] = id
			n += count(status[id] == fact)
		}
		for _, id := range ready[:n] {
			l.refresh(id)
		}
		l.charge(len(consumers), 2*n)
	}
}
