package relax

import (
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/heuristic/numeric/linear"
)

// NumericCut is the numeric LM-cut of Kuroiwa, Shleyfman, Piacentini, Castro
// and Beck (JAIR 2022). In a cut, an operator that gains a share of a deficit
// counts as that share of a landmark. It is admissible but not consistent:
// cuts and their costs are in whole numbers, rounded against the estimate.
type NumericCut struct {
	lmcut
	repetitions
	// shares has, by an operator's first rule, the most that it does for the cut.
	shares []share
}

// share is a fraction of at most 1.
type share struct{ gain, deficit int64 }

// LMCut returns a new evaluator for use by one goroutine.
func (n *Numeric) LMCut() *NumericCut {
	c := &NumericCut{lmcut: n.relaxation.newLMCut(), repetitions: n.newRepetitions(), shares: make([]share, len(n.relaxation.rules))}
	c.repeated = true
	return c
}

// Estimate takes one cost per operator, of at most heuristic.MaxValue. Fine
// costs lose less to rounding.
func (c *NumericCut) Estimate(state *linear.State, costs []int32) int32 {
	if !c.explore(state, costs) {
		return heuristic.DeadEnd
	}
	total, limit := int32(0), c.work+MostCutWork
	for c.values[goalFact] > 0 && total < heuristic.MaxValue && c.work < limit {
		total = min(total+c.takeCut(), heuristic.MaxValue)
		c.repair()
	}
	return total
}

// FirstCut is a quick, weak estimate that finds the same dead ends.
func (c *NumericCut) FirstCut(state *linear.State, costs []int32) int32 {
	if !c.explore(state, costs) {
		return heuristic.DeadEnd
	}
	if c.values[goalFact] == 0 {
		return 0
	}
	return c.takeCut()
}

// explore reports whether the goal can be reached.
func (c *NumericCut) explore(state *linear.State, costs []int32) bool {
	c.work += c.measure(state) + heuristic.Work(2*len(c.origins))
	for id, from := range c.origins {
		if from.action != noAction {
			c.remaining[id] = costs[from.action]
		}
	}
	c.begin(state.Values)
	for !c.agenda.empty() {
		if value, fact := c.agenda.pop(); value == c.values[fact] {
			for _, id := range c.release(fact) {
				c.status[id] = fact
				c.offer(id, value)
			}
		}
	}
	return c.values[goalFact] != unreached
}

func (c *NumericCut) offer(id, supported int32) {
	rule, cost := c.rules[id], c.remaining[id]
	for i := rule.effects; i < rule.end; i++ {
		if fact := c.mentions[i]; supported < c.values[fact] {
			if through := c.after(supported, cost, i); through < c.values[fact] {
				c.values[fact] = through
				c.agenda.push(through, fact)
			}
		}
	}
	c.work += heuristic.Work(4 + 3*(rule.end-rule.effects))
}

// takeCut finds a cut, takes its cost off its operators and returns it.
func (c *NumericCut) takeCut() int32 {
	c.findCut()
	least := int64(heuristic.MaxValue - 1)
	c.cheaper = c.cheaper[:0]
	for _, id := range c.cut {
		first := c.origins[id].first
		best := &c.shares[first]
		if best.gain == 0 {
			*best, c.cheaper = share{0, 1}, append(c.cheaper, first)
		}
		for i := c.rules[id].effects; i < c.rules[id].end; i++ {
			if s := c.shareOf(i); c.sides[c.mentions[i]] == inZone && s.gain*best.deficit > best.gain*s.deficit {
				*best = s
			}
		}
		least = min(least, int64(c.remaining[id])*best.deficit/best.gain)
	}
	c.forgetCut()
	for _, first := range c.cheaper {
		s := c.shares[first]
		c.shares[first] = share{}
		for id := first; id < c.origins[first].end; id++ {
			c.remaining[id] -= int32((least*s.gain + s.deficit - 1) / s.deficit)
			if c.status[id] >= 0 {
				c.support(id)
			}
		}
	}
	c.charge(0, 4*len(c.cut))
	return int32(least)
}

func (c *NumericCut) shareOf(mention uint32) share {
	if gain, deficit := c.gains[mention], c.deficits[c.mentions[mention]]; gain < deficit {
		return share{gain, deficit}
	}
	return share{1, 1}
}

// support finds a rule's supporter again and offers its effects.
func (c *NumericCut) support(id int32) {
	supporter := c.status[id]
	for _, fact := range c.preconditions(id) {
		if c.values[fact] > c.values[supporter] {
			supporter = fact
		}
	}
	c.status[id] = supporter
	c.offer(id, c.values[supporter])
}

// repair is lmcut.propagate with repeated effects.
func (c *NumericCut) repair() {
	for fact := c.nextFallen(); fact != noFact; fact = c.nextFallen() {
		for _, id := range c.supportedBy(fact) {
			c.support(id)
		}
	}
}
