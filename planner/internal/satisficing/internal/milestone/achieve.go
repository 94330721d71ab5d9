package milestone

import (
	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/worker"
)

const (
	// maxDepth bounds the nesting of subgoals, and maxEffort the transitions
	// tried for one milestone, beside a few for each variable.
	maxDepth  = 8
	maxEffort = 400
	// failureEffort is what a transition that fails counts for.
	failureEffort = 20
	// passes is how often conditions are gone through, since one may undo another.
	passes = 3
	// unready makes a subgoal take a transition that applies before one that needs subgoals itself.
	unready = far >> 8
)

// path is a partial plan and where it ends.
type path struct {
	vertex []uint64
	cost   fixed.Cost
	// last is its last step in the trail.
	last uint32
}

func (p *path) copyFrom(other *path) {
	p.vertex, p.cost, p.last = append(p.vertex[:0], other.vertex...), other.cost, other.last
}

// achiever makes single facts true by means-ends analysis. It moves the variable
// along its transition graph, and first achieves each transition's conditions.
type achiever struct {
	*worker.Worker
	*Index
	distances distances
	trail     []worker.Arrival
	// unguarded lets subgoals change guarded variables.
	unguarded bool
	// noise, in 256ths, is how much longer a choice may seem than it is.
	noise uint64

	effort int
	// isMoving marks the variables that the subgoals under way are about.
	isMoving []bool
	saved    [maxDepth]path
	targets  []int32
}

// step extends a path by an action, if that applies.
func (a *achiever) step(p *path, action int32) bool {
	cost := a.Step(p.vertex, action)
	if cost == fixed.Infinite {
		return false
	}
	a.trail = append(a.trail, worker.Arrival{Parent: p.last, Action: action})
	p.cost, p.last = p.cost+cost, uint32(len(a.trail)-1)
	return true
}

// achieve extends a path until a fact holds. If it fails, the path is of no more use.
func (a *achiever) achieve(p *path, fact fdr.Fact) bool {
	a.effort = 0
	return a.pursue(p, fact, 0)
}

func (a *achiever) pursue(p *path, fact fdr.Fact, depth int) (achieved bool) {
	if achieved = a.Value(p.vertex, fact.Var) == fact.Value; achieved || depth == maxDepth || a.isMoving[fact.Var] {
		return achieved
	}
	a.isMoving[fact.Var] = true
	for moved := true; moved && !achieved && a.effort < maxEffort+4*len(a.isMoving); a.effort++ {
		first, second := a.choose(p, fact, depth)
		if second.length < far {
			a.saved[depth].copyFrom(p)
		}
		if moved = first.length < far && a.take(p, first, fact.Var, depth); !moved && second.length < far {
			a.effort += failureEffort
			p.copyFrom(&a.saved[depth])
			moved = a.take(p, second, fact.Var, depth)
		}
		achieved = moved && a.Value(p.vertex, fact.Var) == fact.Value
	}
	a.isMoving[fact.Var] = false
	return achieved
}

type choice struct {
	transition
	length fixed.Cost
}

// choose returns the two transitions that seem the shortest ways on towards a fact.
func (a *achiever) choose(p *path, fact fdr.Fact, depth int) (first, second choice) {
	first.length, second.length = far, far
	from := a.Value(p.vertex, fact.Var)
	a.targets = a.distances.appendNearer(a.targets[:0], from, fact)
	for _, to := range a.targets {
		var rest fixed.Cost
		if to != fact.Value {
			rest = a.distances.to(fact)[to]
		}
		number := a.Layout.Number(fdr.Fact{Var: fact.Var, Value: to})
		for _, transitions := range [...][]transition{a.between(from, number), a.between(anyValue, number)} {
			for _, t := range transitions {
				c := choice{t, rest + length(a.Costs[t.action])}
				if c.length >= second.length {
					continue
				}
				if c.length += a.preparation(p, t, fact.Var, depth, second.length-c.length); a.noise > 0 && c.length < far {
					c.length += c.length * fixed.Cost(a.Random.Uint64N(a.noise)) / 256
				}
				if c.length < first.length {
					first, second = c, first
				} else if c.length < second.length {
					second = c
				}
			}
			a.Charge(40 + 3*len(transitions))
		}
	}
	return first, second
}

func (a *achiever) conditions(t transition) [2][]fdr.Fact {
	operator := &a.Task.Operators[t.operator]
	if t.conditional < 0 {
		return [2][]fdr.Fact{operator.Pre}
	}
	return [2][]fdr.Fact{operator.Pre, operator.Conditional[t.conditional].When}
}

// preparation guesses the length of achieving a transition's conditions. It
// doubles their distances, which leave out conditions of their own. From the
// limit on, it returns far.
func (a *achiever) preparation(p *path, t transition, variable int32, depth int, limit fixed.Cost) (sum fixed.Cost) {
	if a.Charge(25); depth > 0 && !a.unguarded && a.movesGuarded(&a.Task.Operators[t.operator], variable) {
		return far
	}
	for _, facts := range a.conditions(t) {
		for _, fact := range facts {
			value := a.Value(p.vertex, fact.Var)
			if a.Charge(3); value == fact.Value {
				continue
			}
			if a.isMoving[fact.Var] || !a.unguarded && (a.isGuarded[fact.Var] || a.disturbs[a.Layout.Number(fact)]) {
				return far
			}
			a.Charge(12)
			if sum += 2 * a.distances.to(fact)[value]; sum >= limit {
				return far
			}
		}
	}
	if sum > 0 && depth > 0 {
		sum += unready
	}
	return sum
}

// take achieves a transition's conditions and applies it. Vehicles come last,
// since the other conditions tend to move them.
func (a *achiever) take(p *path, c choice, variable int32, depth int) bool {
	conditions, before := a.conditions(c.transition), a.Value(p.vertex, variable)
	for pass := 0; !a.Holds(p.vertex, conditions[0]) || !a.Holds(p.vertex, conditions[1]); pass++ {
		if pass == passes {
			return false
		}
		for _, vehicles := range [...]bool{false, true} {
			for _, facts := range conditions {
				for _, fact := range facts {
					if a.isVehicle[fact.Var] == vehicles && !a.pursue(p, fact, depth+1) {
						return false
					}
				}
				a.Charge(6 * len(facts))
			}
		}
	}
	return a.step(p, c.action) && a.Value(p.vertex, variable) != before
}
