package relax

import "github.com/plandem-go/plandem/internal/heuristic"

const noFact int32 = -1

// MostCutWork ends the cuts for one state, whose sum so far is admissible too. Nothing
// else can stop an evaluation, and on a large road map all its cuts would take minutes.
const MostCutWork heuristic.Work = 50_000_000

// LMCut returns a new evaluator of the landmark-cut heuristic of Helmert and
// Domshlak. It finds a set of operators of which every plan uses one, counts
// the least of their costs, takes that off them all, and repeats until hmax is
// 0. It is admissible and never below hmax, but not consistent.
func (r *Relaxation) LMCut() heuristic.Evaluator {
	l := r.newLMCut()
	return &l
}

// Cuts runs LM-cut on a state, and tells the actions of each landmark with the work
// so far, until visit returns false. The list is valid only during the call.
func (r *Relaxation) Cuts(state []int32, visit func(actions []int32, spent heuristic.Work) bool) {
	l := r.newLMCut()
	l.begin(state)
	l.maximize(noFact)
	copy(l.remaining, l.costs)
	var actions []int32
	for l.values[goalFact] > 0 && l.values[goalFact] < heuristic.MaxValue {
		l.findCut()
		l.forgetCut()
		actions = actions[:0]
		for _, id := range l.cut {
			actions = append(actions, l.origins[id].action)
		}
		if !visit(actions, l.work) {
			return
		}
		l.discount()
		l.propagate()
	}
}

func (r *Relaxation) newLMCut() lmcut {
	return lmcut{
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
	// repeated says that a rule may be applied without yet achieving its effects.
	repeated bool

	// These describe one cut, and are cleared after it.
	sides    []side
	placed   []int32
	crossing []bool
	border   []int32
	cut      []int32
	// cheaper is the cut with the other rules of its operators.
	cheaper []int32
}

func (l *lmcut) Estimate(state []int32) int32 {
	limit := l.work + MostCutWork
	l.begin(state)
	l.maximize(noFact)
	floor := l.values[goalFact]
	if floor >= heuristic.MaxValue {
		return floor
	}
	copy(l.remaining, l.costs)
	total := int32(0)
	for l.values[goalFact] > 0 && total < heuristic.MaxValue && l.work < limit {
		l.findCut()
		l.forgetCut()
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
	cheaper := l.cut
	if l.sharesCosts {
		cheaper = l.cutWithSiblings()
	}
	for _, id := range cheaper {
		l.remaining[id] -= least
	}
	l.refresh(cheaper)
	l.charge(0, len(cheaper))
	return least
}

// cutWithSiblings lists the reached rules of the cut's operators, each once.
func (l *lmcut) cutWithSiblings() []int32 {
	l.cheaper = l.cheaper[:0]
	for _, id := range l.cut {
		if l.crossing[id] {
			continue
		}
		for sibling := l.origins[id].first; sibling < l.origins[id].end; sibling++ {
			if l.status[sibling] >= 0 {
				l.crossing[sibling], l.cheaper = true, append(l.cheaper, sibling)
			}
		}
	}
	for _, id := range l.cheaper {
		l.crossing[id] = false
	}
	return l.cheaper
}

// refresh finds the supporters of some rules again and offers their effects.
func (l *lmcut) refresh(ids []int32) {
	values, mentions := l.values, l.mentions
	for _, id := range ids {
		rule, supporter := l.rules[id], l.status[id]
		costliest := values[supporter]
		for i := rule.pre; i < rule.effects; i++ {
			fact := mentions[i]
			if value := values[fact]; value > costliest {
				supporter, costliest = fact, value
			}
		}
		l.status[id] = supporter
		through := min(costliest+l.remaining[id], heuristic.MaxValue)
		for i := rule.effects; i < rule.end; i++ {
			if fact := mentions[i]; through < values[fact] {
				values[fact] = through
				l.agenda.push(through, fact)
			}
		}
	}
}

// propagate repairs hmax. Values only fall, so a rule is affected only when its
// supporter's does. Facts that are no cheaper than the goal stay on the agenda,
// most of them for good: the goal's value is exact without them, and a cut is a
// landmark whichever preconditions are the supporters.
func (l *lmcut) propagate() {
	for fact := l.nextFallen(); fact != noFact; fact = l.nextFallen() {
		l.refresh(l.supportedBy(fact))
	}
}

// nextFallen takes the next fact that is cheaper than the goal off the agenda.
func (l *lmcut) nextFallen() int32 {
	for !l.agenda.empty() {
		value, fact := l.agenda.pop()
		if value > l.values[fact] {
			continue
		}
		if value < l.values[goalFact] {
			return fact
		}
		l.agenda.push(value, fact)
		break
	}
	return noFact
}

func (l *lmcut) supportedBy(fact int32) []int32 {
	status, ready, consumers, n := l.status, l.ready, l.consumers.of(fact), 0
	for _, id := range consumers {
		ready[n] = id
		n += count(status[id] == fact)
	}
	l.charge(len(consumers), 3*n/2)
	return ready[:n]
}
