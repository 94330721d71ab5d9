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

// choose returns the transition that seems the shortest way on, and counts the others that have not failed.
func (a *Achiever) choose(p *Path, s *subgoal) (best choice, rivals int) {
	best.length, rivals = Far, -1-len(s.failed)
	blocked := Far
	for _, o := range s.offers {
		rivals += len(o.transitions)
	}
	if a.Obstacles != nil {
		rivals = max(rivals, 1) // a failure may have moved the variable, and so brought new offers
	}
	for _, o := range s.offers {
		for _, t := range o.transitions {
			length := o.rest + Length(fixed.Cost(a.Costs[t.Action]))
			if length >= best.length || slices.Contains(s.failed, t.Operator) {
				continue
			}
			preparation := a.preparation(p, s, t, best.length-length)
			if preparation >= Far {
				continue
			}
			if preparation == 0 && rivals > 0 && a.HasResources && a.Applicable(p.Vertex, t.Action) == nil {
				canWait := a.onlyNeedsTime(p.Vertex, t)
				if canWait {
					blocked = min(blocked, length)
				}
				if !canWait || !a.Waits {
					preparation = shortOfResources
				}
			}
			length += preparation
			if a.Noise > 0 {
				length += length % undoesGoal * fixed.Cost(a.Random.Uint64N(a.Noise)) / 256
			}
			if a.Obstacles != nil && length < best.length {
				length += a.trouble(p, t)
			}
			if length < best.length {
				best = choice{t, length, o.transitions}
			}
		}
		a.Charge(10 + 3*len(o.transitions))
	}
	if blocked < best.length && best.length < shortOfResources {
		a.Savings += best.length - blocked
	}
	return best, rivals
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
	a.Charge(25)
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
