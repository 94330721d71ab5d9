package meansends

import (
	"cmp"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/structure"
)

// maxAdjustments bounds the waits and refills before one step, which may each add little.
const maxAdjustments = 2000

// extendAfterAdjusting takes a transition that the numbers are in the way of,
// after waiting or refilling, or else the cheapest sibling that applies.
func (a *Achiever) extendAfterAdjusting(p *Path, s *subgoal, c choice) bool {
	if !a.HasResources || a.Obstacles != nil && a.Applicable(p.Vertex, c.Action) != nil {
		return false
	}
	if a.adjust(p, a.Operators(c.Action)) {
		return a.Extend(p, c.Action)
	}
	best := int32(structure.None)
	for _, t := range c.siblings {
		isRival := t.Action != c.Action && (best == structure.None || a.Costs[t.Action] < a.Costs[best])
		if isRival && a.Applicable(p.Vertex, t.Action) != nil && a.preparation(p, s, t, Far) == 0 {
			best = t.Action
		}
	}
	return best != structure.None && a.Extend(p, best)
}

// adjustFor makes some facts true of which only those on resources may be false.
func (a *Achiever) adjustFor(p *Path, facts []fdr.Fact) bool {
	return a.Holds(p.Vertex, facts) || a.adjust(p, []fdr.Operator{{Pre: facts}})
}

// adjust waits and refills, with no vehicle moved, until one of the operators
// applies. Each step is the one that leaves the least shortfall. If it fails,
// the path is as it was, and Lacked has what was short.
func (a *Achiever) adjust(p *Path, operators []fdr.Operator) bool {
	shortfall, lacked := a.shortfall(p.Vertex, operators)
	a.adjusted.CopyFrom(p)
	for short, steps := lacked, 0; shortfall > 0; steps++ {
		action := a.bestAdjustment(operators, shortfall, short)
		if action == structure.None || steps == maxAdjustments || !a.Extend(&a.adjusted, action) {
			a.Lacked |= lacked
			return false
		}
		shortfall, short = a.shortfall(a.adjusted.Vertex, operators)
	}
	p.CopyFrom(&a.adjusted)
	return true
}

// bestAdjustment returns None if none leaves less than the shortfall.
func (a *Achiever) bestAdjustment(operators []fdr.Operator, shortfall fixed.Cost, short structure.Resources) int32 {
	best, vertex := int32(structure.None), a.adjusted.Vertex
	tryAt := func(site fdr.Fact) {
		adjustments := a.Adjustments[site]
		a.Charge(25 + len(adjustments))
		for _, adjustment := range adjustments {
			if adjustment.Changes&short == 0 {
				continue
			}
			operator := a.Applicable(vertex, adjustment.Action)
			if operator == nil {
				continue
			}
			a.trial.CopyFrom(&a.adjusted)
			if !a.Apply(a.trial.Vertex, operator) {
				continue
			}
			left, _ := a.shortfall(a.trial.Vertex, operators)
			if left < shortfall || left == shortfall && best != structure.None && a.isThriftier(adjustment.Action, best) {
				best, shortfall = adjustment.Action, left
				a.trial, a.bestTrial = a.bestTrial, a.trial
			}
		}
	}
	tryAt(fdr.Fact{Var: structure.None, Value: structure.None})
	vehicles := a.Vehicles
	if site, _ := a.SiteOf(&operators[0]); site.Var != structure.None {
		vehicles = []int32{site.Var}
	}
	for _, v := range vehicles {
		tryAt(fdr.Fact{Var: v, Value: a.Value(vertex, v)})
	}
	return best
}

// isThriftier compares the adjustment on trial with the best so far: it costs less, or waits less long.
func (a *Achiever) isThriftier(action, best int32) bool {
	if a.Costs[action] != a.Costs[best] {
		return a.Costs[action] < a.Costs[best]
	}
	return a.HasNoWorseNumbers(a.trial.Vertex, a.bestTrial.Vertex)
}

// shortfall measures how far the resources are from letting one of the operators
// apply, and names those that are short. It is Far if other conditions fail too.
func (a *Achiever) shortfall(vertex []uint64, operators []fdr.Operator) (least fixed.Cost, short structure.Resources) {
	least = Far
	for i := range operators {
		if !a.holdButForResources(vertex, operators[i].Pre) {
			continue
		}
		var sum fixed.Cost
		var lacked structure.Resources
		for _, fact := range operators[i].Pre {
			if gap := a.Gap(vertex, fact); gap > 0 {
				sum = min(sum+gap, Far-1)
				lacked |= a.ResourcesOf(fact.Var)
			}
		}
		if sum < least {
			least, short = sum, lacked
		}
	}
	return least, short
}

// Gap is how far a condition on a resource is from holding, in that resource's own measure.
func (a *Achiever) Gap(vertex []uint64, fact fdr.Fact) fixed.Cost {
	if !a.IsResource(fact.Var) {
		return 0
	}
	if a.Roles[fact.Var] == structure.Level {
		return a.Distances.To(fact)[a.Value(vertex, fact.Var)]
	}
	if surplus, isKnown := a.Surplus(vertex, fact); isKnown {
		return min(max(-surplus, 0), Far)
	}
	if a.Value(vertex, fact.Var) != fact.Value {
		return 1
	}
	return 0
}

// HasNoWorseNumbers takes less of what work adds, and more of what it uses up, to be better.
func (a *Achiever) HasNoWorseNumbers(vertex, other []uint64) bool {
	for fluent := range a.Layout.Numbers {
		field := &a.Layout.Numbers[fluent]
		mine, theirs := field.Get(vertex), field.Get(other)
		a.Charge(2)
		if mine != theirs && (max(mine, theirs) >= field.Limit || a.Drift[fluent] == 0 || (mine > theirs) == (a.Drift[fluent] > 0)) {
			return false
		}
	}
	for _, v := range a.Levels {
		mine, theirs := a.Value(vertex, v), a.Value(other, v)
		if mine != theirs && cmp.Compare(theirs, mine) != int(a.LevelDrift[v]) {
			return false
		}
	}
	return true
}
