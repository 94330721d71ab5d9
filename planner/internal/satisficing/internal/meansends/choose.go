package meansends

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger/cover"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/structure"
)

// These lengths rank a transition behind all whose trouble is of a lesser kind.
const (
	// undoesGoal is for a checked step that takes a goal's variable from its goal.
	undoesGoal = Far >> 12
	// shortOfResources is for a transition of which only the numbers are in the way.
	shortOfResources = Far >> 10
	// unready makes a subgoal take a transition that applies before one that needs subgoals itself.
	unready = Far >> 8
	// spoils is for a checked step that undoes what was done for another.
	spoils = Far >> 5
)

// maxUnready bounds the transitions that are judged although they surely need subgoals.
const maxUnready = 1000

type choice struct {
	structure.Transition
	length fixed.Cost
	// siblings lead to the same value.
	siblings []structure.Transition
}

// gatherOffers lists the transitions that bring a variable nearer to passing a test.
func (a *Achiever) gatherOffers(p *Path, s *subgoal, wanted cover.Test) {
	from, fact := a.Value(p.Vertex, wanted.Var), fdr.Fact{Var: wanted.Var, Value: wanted.Value}
	a.targets, s.offers = a.targets[:0], s.offers[:0]
	if wanted.Negated {
		for to := range int32(len(a.Task.Variables[wanted.Var].Atoms)) {
			if to != from {
				a.targets = append(a.targets, to)
			}
		}
	} else {
		a.targets = a.Distances.AppendNearer(a.targets, from, fact)
	}
	for _, to := range a.targets {
		var rest fixed.Cost
		if to != fact.Value && !wanted.Negated {
			rest = a.Distances.To(fact)[to]
		}
		number := a.Layout.Number(fdr.Fact{Var: fact.Var, Value: to})
		for _, transitions := range [...][]structure.Transition{a.Between(from, number), a.Between(structure.None, number)} {
			if len(transitions) > 0 {
				s.offers = append(s.offers, offer{transitions, rest})
			}
		}
	}
	a.Charge(60 * len(a.targets))
}

// contest is the state of one choice among transitions.
type contest struct {
	best choice
	// rivals counts the others that have not failed.
	rivals int
	// blocked is the least length of one that only needs time.
	blocked fixed.Cost
}

// choose returns the transition that seems the shortest way on, and counts its rivals.
func (a *Achiever) choose(p *Path, s *subgoal) (best choice, rivals int) {
	c := contest{best: choice{length: Far}, rivals: -1 - len(s.failed), blocked: Far}
	for _, o := range s.offers {
		c.rivals += len(o.transitions)
	}
	if a.Obstacles != nil {
		c.rivals = max(c.rivals, 1) // a failure may have moved the variable, and so brought new offers
	}
	a.considerAll(p, s, &c, true)
	if s.depth == 0 || c.best.length >= unready {
		a.considerAll(p, s, &c, false)
	}
	if c.blocked < c.best.length && c.best.length < shortOfResources {
		a.Savings += c.best.length - c.blocked
	}
	return c.best, c.rivals
}

// considerAll goes through the transitions whose keys hold, or else some of the others.
func (a *Achiever) considerAll(p *Path, s *subgoal, c *contest, keysHold bool) {
	considered := 0
	for i := range s.offers {
		o := &s.offers[i]
		a.Charge(10 + 4*len(o.transitions))
		for _, t := range o.transitions {
			key := a.Keys[t.Key]
			if holds := key.Var == structure.None || a.Value(p.Vertex, key.Var) == key.Value; holds != keysHold {
				continue
			}
			length := o.rest + Length(fixed.Cost(a.Costs[t.Action]))
			if length >= c.best.length || slices.Contains(s.failed, t.Operator) {
				continue
			}
			if length = a.judge(p, s, c, t, length); length < c.best.length {
				c.best = choice{t, length, o.transitions}
			}
			considered++
			if !keysHold && considered == maxUnready {
				return
			}
		}
	}
}

// judge adds to a transition's length what is in its way.
func (a *Achiever) judge(p *Path, s *subgoal, c *contest, t structure.Transition, length fixed.Cost) fixed.Cost {
	preparation := a.preparation(p, s, t, c.best.length-length)
	if preparation >= Far {
		return Far
	}
	if preparation == 0 && c.rivals > 0 && a.HasResources && a.Applicable(p.Vertex, t.Action) == nil {
		canWait := a.onlyNeedsTime(p.Vertex, t)
		if canWait {
			c.blocked = min(c.blocked, length)
		}
		if !canWait || !a.Waits {
			preparation = shortOfResources
		}
	}
	length += preparation
	if a.Noise > 0 {
		length += length % undoesGoal * fixed.Cost(a.Random.Uint64N(a.Noise)) / 256
	}
	if a.Obstacles != nil && length < c.best.length {
		length += a.trouble(p, t)
	}
	return length
}

// onlyNeedsTime reports that each condition on resources that a transition lacks would come true by their drift.
func (a *Achiever) onlyNeedsTime(vertex []uint64, t structure.Transition) bool {
	return !slices.ContainsFunc(a.Task.Operators[t.Operator].Pre, func(fact fdr.Fact) bool {
		return a.IsResource(fact.Var) && a.Value(vertex, fact.Var) != fact.Value && !a.DriftsTowards(fact)
	})
}

// preparation guesses the length of achieving a transition's conditions, but for
// those on resources. It doubles their distances, which leave out conditions of
// their own. From the limit on, it returns Far.
func (a *Achiever) preparation(p *Path, s *subgoal, t structure.Transition, limit fixed.Cost) (sum fixed.Cost) {
	a.Charge(40)
	if s.depth > 0 && !a.Unguarded && a.MovesGuarded(&a.Task.Operators[t.Operator], s.variable) {
		a.WasGuarded = true
		return Far
	}
	for _, facts := range a.Conditions(t) {
		a.Charge(3 * len(facts))
		for _, fact := range facts {
			if a.IsResource(fact.Var) {
				continue
			}
			value := a.Value(p.Vertex, fact.Var)
			switch {
			case value == fact.Value:
				continue
			case a.isMoving[fact.Var]:
				return Far
			case int(fact.Var) >= a.Layout.Basic:
				sum += unready
			case !a.Unguarded && (a.Roles[fact.Var] == structure.Guarded || a.Disturbs[a.Layout.Number(fact)]):
				a.WasGuarded = true
				return Far
			default:
				sum += 2 * a.Distances.To(fact)[value]
			}
			a.Charge(12)
			if sum >= limit {
				return Far
			}
		}
	}
	if sum > 0 && s.depth > 0 {
		sum += unready
	}
	return sum
}
