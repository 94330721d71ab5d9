// Package meansends makes facts true by means-ends analysis. It moves a variable
// along its transition graph, and first achieves each transition's conditions.
// Where numbers are in the way it waits or refills on the spot, and where an
// estimator has refused a step it clears what the answer names. It hardly
// backtracks, so it is quick and incomplete. Every step that it makes applies.
package meansends

import (
	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger/cover"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/structure"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/worker"
)

const (
	// maxDepth bounds the nesting of subgoals, and maxEffort the transitions
	// tried for one fact, beside effortPerVariable for each variable.
	maxDepth, maxEffort, effortPerVariable = 8, 400, 4
	// passes is how often conditions are gone through, since one may undo another.
	passes = 3
)

// patience says how many transitions may fail in a row, and how much effort each counts for.
type patience struct{ failures, effort int }

var (
	// Most failures repeat themselves, and the caller has other things to try.
	quick = patience{failures: 2, effort: 20}
	// Under an estimator's checks, each failure teaches something.
	stubborn = patience{failures: 30, effort: 1}
)

// Path is a partial plan and where it ends.
type Path struct {
	Vertex []uint64
	// Length sums the Length of its steps.
	Length fixed.Cost
	// Last is its last step in the Achiever's Trail.
	Last uint32
}

// CopyFrom makes the path equal to another, with a vertex of its own.
func (p *Path) CopyFrom(other *Path) {
	p.Vertex = append(p.Vertex[:0], other.Vertex...)
	p.Length, p.Last = other.Length, other.Last
}

// Achiever extends paths. After a failure, a path is still valid but may have gone astray.
type Achiever struct {
	*worker.Worker
	*structure.Index
	Distances Distances
	// Trail has the steps of all paths.
	Trail []worker.Arrival

	// Unguarded lets subgoals change guarded variables.
	Unguarded bool
	// Waits prefers a cheaper transition that the numbers are in the way of to one that applies.
	Waits bool
	// Noise, in 256ths, is how much longer a choice may seem than it is.
	Noise uint64
	// Obstacles, if set, explains the steps that the problem's EdgeCost refuses.
	Obstacles Obstacles

	// Lacked collects the resources for want of which a step failed, and WasGuarded
	// notes that a transition was passed over to spare a guarded variable. The caller clears both.
	Lacked     structure.Resources
	WasGuarded bool
	// Savings sums the lengths that Waits might have saved. The caller clears it too.
	Savings fixed.Cost

	effort int
	// isMoving marks the variables that the subgoals under way are about.
	isMoving []bool
	subgoals [maxDepth]subgoal
	// kept are the conditions of checked steps in preparation, which should stay true.
	kept                       []cover.Test
	targets                    []int32
	trial, bestTrial, adjusted Path
}

// subgoal is the memory of one level of the analysis.
type subgoal struct {
	// variable is the one to change, or None if any transition that applies will do.
	variable int32
	depth    int
	offers   []offer
	// failed has the operators that were tried in vain, and saved the path before the last try.
	failed []int32
	saved  Path
	// met are the obstacles that have been met once, and needs the opposites of those met twice.
	met, needs []cover.Test
}

// offer is some transitions, and the length that remains after any of them.
type offer struct {
	transitions []structure.Transition
	rest        fixed.Cost
}

// New returns an Achiever for one worker.
func New(w *worker.Worker, index *structure.Index) *Achiever {
	index.Build(w)
	a := &Achiever{Worker: w, Index: index, Distances: Distances{worker: w, index: index}, isMoving: make([]bool, len(w.Task.Variables))}
	a.Distances.Refresh()
	return a
}

// Restart forgets all paths, and makes p the empty one.
func (a *Achiever) Restart(p *Path) {
	a.Trail = append(a.Trail[:0], worker.Arrival{})
	p.CopyFrom(&Path{Vertex: a.Start})
}

// Steps returns the actions of a path.
func (a *Achiever) Steps(p *Path) []int32 { return worker.Trace(a.Trail, p.Last) }

// Extend adds an action to a path, if it applies.
func (a *Achiever) Extend(p *Path, action int32) bool {
	cost := a.Step(p.Vertex, action)
	if cost == fixed.Infinite {
		return false
	}
	a.Trail = append(a.Trail, worker.Arrival{Parent: p.Last, Action: action})
	p.Length += Length(cost)
	p.Last = uint32(len(a.Trail) - 1)
	return true
}

// Achieve extends a path until a fact holds.
func (a *Achiever) Achieve(p *Path, fact fdr.Fact) bool {
	a.effort = 0
	return a.pursue(p, testOf(fact), 0)
}

// AchieveAny extends a path until one of some conjunctions holds.
func (a *Achiever) AchieveAny(p *Path, options [][]fdr.Fact) bool {
	a.effort = 0
	return a.pursueAny(p, options, 0)
}

// Take extends a path by one of a way's transitions, which changes the variable unless that is None.
func (a *Achiever) Take(p *Path, way *structure.Way, variable int32) bool {
	a.effort = 0
	transitions := way.Transitions
	if way.Moves {
		transitions = way.From(a.Value(p.Vertex, way.Site.Var))
	}
	s := a.open(variable, 0)
	s.offers = append(s.offers[:0], offer{transitions: transitions})
	moved := false
	for more := true; more && !moved; {
		moved, more = a.tryBest(p, s)
	}
	a.close(s)
	return moved
}

func testOf(fact fdr.Fact) cover.Test { return cover.Test{Var: fact.Var, Value: fact.Value} }

func opposite(test cover.Test) cover.Test {
	test.Negated = !test.Negated
	return test
}

func (a *Achiever) passes(p *Path, test cover.Test) bool {
	return (a.Value(p.Vertex, test.Var) == test.Value) != test.Negated
}

func (a *Achiever) open(variable int32, depth int) *subgoal {
	s := &a.subgoals[depth]
	s.variable, s.depth = variable, depth
	s.failed, s.met, s.needs = s.failed[:0], s.met[:0], s.needs[:0]
	if variable != structure.None {
		a.isMoving[variable] = true
	}
	return s
}

func (a *Achiever) close(s *subgoal) {
	if s.variable != structure.None {
		a.isMoving[s.variable] = false
	}
}

func (a *Achiever) hasEffortLeft() bool {
	return a.effort < maxEffort+effortPerVariable*len(a.isMoving)
}

// pursue extends a path until a test passes.
func (a *Achiever) pursue(p *Path, wanted cover.Test, depth int) (achieved bool) {
	if a.passes(p, wanted) {
		return true
	}
	if depth >= maxDepth || a.isMoving[wanted.Var] || !a.hasEffortLeft() {
		return false
	}
	s := a.open(wanted.Var, depth)
	if int(wanted.Var) >= a.Layout.Basic {
		achieved = a.derive(p, wanted, depth)
	}
	for more := int(wanted.Var) < a.Layout.Basic; more && !achieved; {
		a.gatherOffers(p, s, wanted)
		_, more = a.tryBest(p, s)
		achieved = a.passes(p, wanted)
	}
	a.close(s)
	return achieved
}

// tryBest takes the most promising offer. It reports whether that worked, and whether to go on.
func (a *Achiever) tryBest(p *Path, s *subgoal) (moved, more bool) {
	a.effort++
	best, rivals := a.choose(p, s)
	if best.length >= Far {
		return false, false
	}
	// What checked steps have cleared stays cleared: their calls are paid for.
	patience, undoes := stubborn, false
	if a.Obstacles == nil {
		patience, undoes = quick, rivals > 0
	}
	if undoes {
		s.saved.CopyFrom(p)
	}
	switch a.take(p, s, best) {
	case taken:
		s.failed = s.failed[:0]
		return true, a.hasEffortLeft()
	case refused:
		return false, a.hasEffortLeft()
	case failed:
	}
	if undoes {
		p.CopyFrom(&s.saved)
	}
	a.effort += patience.effort
	s.failed = append(s.failed, best.Operator)
	return false, rivals > 0 && len(s.failed) < patience.failures && a.hasEffortLeft()
}

type outcome uint8

const (
	failed outcome = iota
	taken
	// A refused transition has met a new obstacle, and may be tried again.
	refused
)

// take achieves a transition's conditions and applies it.
func (a *Achiever) take(p *Path, s *subgoal, c choice) outcome {
	var before int32
	if s.variable != structure.None {
		before = a.Value(p.Vertex, s.variable)
	}
	conditions := a.Conditions(c.Transition)
	if a.Obstacles != nil {
		if !a.clearTheWay(p, s, c.Transition) {
			return failed
		}
	} else if !a.establish(p, conditions, s.depth+1) {
		return failed
	}
	if len(conditions[1]) > 0 && !a.adjustFor(p, conditions[1]) {
		return failed
	}
	if !a.Extend(p, c.Action) && !a.extendAfterAdjusting(p, s, c) {
		return a.learnFromRefusal(p, s, c.Action)
	}
	if s.variable != structure.None && a.Value(p.Vertex, s.variable) == before {
		return failed
	}
	return taken
}

// establish achieves all conditions but those on resources, which the steps for
// the others would outdate. Vehicles come last, since the others tend to move them.
func (a *Achiever) establish(p *Path, conditions [2][]fdr.Fact, depth int) bool {
	for pass := 0; !a.holdButForResources(p.Vertex, conditions[0]) || !a.holdButForResources(p.Vertex, conditions[1]); pass++ {
		if pass == passes {
			return false
		}
		for _, vehicles := range [...]bool{false, true} {
			for _, facts := range conditions {
				for _, fact := range facts {
					isDue := !a.IsResource(fact.Var) && (a.Roles[fact.Var] == structure.Vehicle) == vehicles
					if isDue && !a.pursue(p, testOf(fact), depth) {
						return false
					}
				}
				a.Charge(6 * len(facts))
			}
		}
	}
	return true
}

func (a *Achiever) holdButForResources(vertex []uint64, facts []fdr.Fact) bool {
	a.Charge(2 + 2*len(facts))
	for _, fact := range facts {
		if !a.IsResource(fact.Var) && a.Value(vertex, fact.Var) != fact.Value {
			return false
		}
	}
	return true
}
