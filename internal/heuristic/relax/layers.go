package relax

import (
	"slices"

	"github.com/plandem-go/plandem/internal/heuristic"
)

const (
	// A rule of average cost takes typicalDelay layers, and none more than maxDelay.
	typicalDelay = 4
	maxDelay     = 31
	// maxTriggerEffects bounds the effects for which a rule gets a trigger a pair.
	maxTriggerEffects = 4

	workPerTrigger = 3
	workPerMatch   = 20
	workPerSupport = 30
)

// Graph is a Relaxation laid out for planning graphs. Evaluators may share it.
type Graph struct {
	*Relaxation
	// triggers[firstTrigger[f]:firstTrigger[f+1]] are those of fact f.
	triggers     []trigger
	firstTrigger []int32
	// delays are the layers that each rule takes.
	delays []uint8
}

// trigger is a rule as one of its preconditions sees it. Two of the others and
// two effects are at hand, which settles most attempts to fire it.
type trigger struct {
	second, third int32
	effects       [2]int32
	rule          int32
}

// Graph lays the relaxation out. Every action takes one layer.
func (r *Relaxation) Graph() *Graph {
	g := &Graph{
		Relaxation: r, triggers: make([]trigger, 0, len(r.consumers.rules)),
		firstTrigger: make([]int32, r.facts+1), delays: make([]uint8, len(r.rules)),
	}
	for fact := range int32(r.facts) {
		for _, id := range r.consumers.of(fact) {
			g.addTriggers(fact, id)
		}
		g.firstTrigger[fact+1] = int32(len(g.triggers))
	}
	for id, from := range r.origins {
		g.delays[id] = uint8(count(from.action != noAction))
	}
	return g
}

func (g *Graph) addTriggers(fact, id int32) {
	t := trigger{rule: id}
	// A fact with few consumers is specific, and so less often reached.
	for _, other := range g.preconditions(id) {
		if other != fact && g.isRarer(other, t.third) {
			t.third = other
			if g.isRarer(other, t.second) {
				t.second, t.third = other, t.second
			}
		}
	}
	effects := g.effects(id)
	if len(effects) > maxTriggerEffects {
		effects = []int32{int32(g.facts)} // no fact, and so never settled
	}
	for pair := range slices.Chunk(effects, 2) {
		t.effects = [2]int32{pair[0], pair[len(pair)-1]}
		g.triggers = append(g.triggers, t)
	}
}

func (r *Relaxation) isRarer(fact, other int32) bool {
	return other == alwaysFact || len(r.consumers.of(fact)) < len(r.consumers.of(other))
}

// WithCosts returns the graph for other costs of the same usable actions. Expensive
// actions take more layers, so that relaxed plans avoid them.
func (g *Graph) WithCosts(costs []int32) *Graph {
	priced := &Graph{Relaxation: g.Relaxation.WithCosts(costs), triggers: g.triggers, firstTrigger: g.firstTrigger, delays: slices.Clone(g.delays)}
	var sum, rules, least int64 = 0, 0, int64(heuristic.MaxCost)
	for id, cost := range priced.costs {
		if g.delays[id] > 0 {
			sum, rules, least = sum+int64(cost), rules+1, min(least, int64(cost))
		}
	}
	layer := max(sum/max(rules*typicalDelay, 1), least, 1)
	for id, cost := range priced.costs {
		if g.delays[id] > 0 {
			priced.delays[id] = uint8(max(1, min((int64(cost)+layer/2)/layer, maxDelay)))
		}
	}
	return priced
}

// WithCosts returns the relaxation for other costs of the same usable actions.
func (r *Relaxation) WithCosts(costs []int32) *Relaxation {
	priced := *r
	priced.costs = make([]int32, len(r.rules))
	for id, from := range r.origins {
		if from.action != noAction {
			priced.costs[id] = costs[from.action]
		}
	}
	return &priced
}

// explore builds layers until all states have the goal, and returns those that never do.
func (b *BatchFF) explore(open StateSet) StateSet {
	b.supports, b.scheduled = b.supports[:0], 0
	for i := range b.firings {
		b.firings[i] = b.firings[i][:0]
	}
	copy(b.settled, b.reached)
	for fact, states := range b.reached {
		b.pending[fact] = pending{fresh: states, promised: states}
		if states != 0 {
			b.fresh = append(b.fresh, int32(fact))
		}
	}
	goals := b.goals
	for layer := int32(0); ; {
		for len(goals) > 0 && open&^b.reached[goals[0]] == 0 {
			goals = goals[1:]
		}
		done := open
		for i := 0; i < len(goals) && done != 0; i++ {
			done &= b.reached[goals[i]]
		}
		open &^= done
		for i := 0; i < len(b.fresh) && open != 0; i++ {
			b.tryConsumers(b.fresh[i], open, layer)
		}
		b.fresh = b.fresh[:0]
		if open == 0 || b.scheduled == 0 {
			return open
		}
		for len(b.firings[layer&maxDelay]) == 0 {
			layer++
		}
		b.arrive(&b.firings[layer&maxDelay])
	}
}

func (b *BatchFF) tryConsumers(fact int32, open StateSet, layer int32) {
	fresh, reached, settled := b.pending[fact].fresh&open, b.reached, b.settled
	b.pending[fact].fresh = 0
	if fresh == 0 {
		return
	}
	triggers, matches := b.triggers[b.firstTrigger[fact]:b.firstTrigger[fact+1]], 0
	for i := range triggers {
		t := &triggers[i]
		if states := fresh & reached[t.second] & reached[t.third] &^ (settled[t.effects[0]] & settled[t.effects[1]]); states != 0 {
			b.fire(t.rule, states, layer)
			matches++
		}
	}
	b.work += heuristic.Work(workPerTrigger*len(triggers) + workPerMatch*matches)
}

// fire schedules a rule for those states where it applies and may come first.
func (b *BatchFF) fire(id int32, states StateSet, layer int32) {
	rule, due := b.rules[id], layer+int32(b.delays[id])
	effects, covered := b.mentions[rule.effects:rule.end], states
	for _, fact := range effects {
		if p := &b.pending[fact]; p.due <= due {
			covered &= p.promised
		} else {
			covered &= b.reached[fact]
		}
	}
	states &^= covered
	if states == 0 {
		return
	}
	for _, fact := range b.mentions[rule.pre:rule.effects] {
		states &= b.reached[fact]
		if states == 0 {
			return
		}
	}
	for _, fact := range effects {
		p := &b.pending[fact]
		if awaited := p.promised &^ b.reached[fact]; awaited&^states == 0 || states&^p.promised != 0 && due > p.due {
			p.due = due
		}
		p.promised |= states
		if due <= layer+1 {
			b.settled[fact] |= states
		}
	}
	b.firings[due&maxDelay] = append(b.firings[due&maxDelay], firing{states, id, layer == 0})
	b.scheduled++
}

func (b *BatchFF) arrive(firings *[]firing) {
	for _, f := range *firings {
		for _, fact := range b.effects(f.rule) {
			states := f.states &^ b.reached[fact]
			if states == 0 {
				continue
			}
			if b.pending[fact].fresh == 0 {
				b.fresh = append(b.fresh, fact)
			}
			b.reached[fact] |= states
			b.settled[fact] |= states
			b.pending[fact].fresh |= states
			b.supports = append(b.supports, support{firing{states, f.rule, f.atOnce}, fact})
		}
	}
	b.work += heuristic.Work(20 + workPerMatch*len(*firings))
	b.scheduled -= len(*firings)
	*firings = (*firings)[:0]
}
