package symbolic

import (
	"cmp"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/planner/internal/optimal/symbolic/bdd"
)

// layer is states at one distance from a side's origin.
type layer struct {
	distance fixed.Cost
	states   bdd.Set
}

// side is a uniform-cost search from the start, or backward from the goal.
type side struct {
	backward bool
	// layers are the closed states, nearest first. Of several at one distance,
	// free moves lead from each to the next.
	layers []layer
	closed bdd.Set
	// open has the successors of the closed states, nearest first.
	open []layer
	// complete is the distance up to which all states are closed.
	complete  fixed.Cost
	exhausted bool

	// The step under way is kept here, so that it can be broken off and resumed.
	phase phase
	// level has all the states at the present distance, and fresh those not yet closed.
	level, fresh layer
	// next is the move or invariant to apply.
	next int
	// spent is the work of the step under way, and expected what the rest is thought to take.
	spent, expected int64
	// basis is the size of the set that the step began with.
	basis int
}

type phase int

const (
	// sifting takes closed and unreachable states out of fresh.
	sifting phase = iota
	closing
	movingFreely
	paying
)

func newSide(origin bdd.Set, backward bool, unit fixed.Cost) *side {
	return &side{backward: backward, closed: bdd.None, complete: -unit, level: layer{0, bdd.None}, fresh: layer{0, origin}}
}

func (d *side) roots(keep func(*bdd.Set)) {
	for _, layers := range [][]layer{d.layers, d.open} {
		for i := range layers {
			keep(&layers[i].states)
		}
	}
	keep(&d.closed)
	keep(&d.level.states)
	keep(&d.fresh.states)
}

// advance makes one operation on sets, and reports whether a step has ended:
// a layer was closed, or the side is exhausted. It changes the side only once
// nothing can break it off.
func (s *Search) advance(d *side) (stepEnded bool) {
	switch d.phase {
	case sifting:
		s.sift(d)
	case closing:
		s.closeFresh(d)
		return true
	case movingFreely:
		d.fresh.states = s.Image(d.layers[len(d.layers)-1].states, s.moves[0].relation, d.backward)
		d.phase = sifting
	case paying:
		if d.next == len(s.moves) || d.level.states == bdd.None {
			s.takeNearest(d)
			return d.exhausted
		}
		s.pay(d, s.moves[d.next])
		d.next++
	}
	return false
}

func (s *Search) sift(d *side) {
	if d.next == 0 {
		d.fresh.states = s.And(d.fresh.states, d.closed.Not())
	}
	if d.backward && d.next < len(s.invariants) {
		d.fresh.states, d.next = s.And(d.fresh.states, s.invariants[d.next]), d.next+1
	} else if d.fresh.states != bdd.None {
		d.phase = closing
	} else {
		d.complete = d.level.distance
		d.phase = paying
		d.next = s.freeMoves
	}
}

func (s *Search) closeFresh(d *side) {
	closed := s.Or(d.closed, d.fresh.states)
	level := s.Or(d.level.states, d.fresh.states)
	s.meet(d, d.fresh)
	d.layers = append(d.layers, d.fresh)
	d.closed = closed
	d.level.states = level
	d.fresh.states = bdd.None
	d.phase = movingFreely
	d.next = 0
	if s.freeMoves == 0 {
		d.complete, d.phase = d.level.distance, paying
	}
}

func (s *Search) pay(d *side, m move) {
	moved := layer{d.level.distance + m.cost, s.Image(d.level.states, m.relation, d.backward)}
	if moved.states == bdd.None {
		return
	}
	// Steps of one cost cannot leap over the place where the sides meet.
	if s.moves[len(s.moves)-1].cost != s.unit {
		s.meet(d, moved)
	}
	if at, known := find(d.open, moved.distance); known {
		d.open[at].states = s.Or(d.open[at].states, moved.states)
	} else {
		d.open = slices.Insert(d.open, at, moved)
	}
}

func (s *Search) takeNearest(d *side) {
	d.exhausted = len(d.open) == 0
	if !d.exhausted {
		d.fresh, d.open = d.open[0], d.open[1:]
		d.level, d.complete = layer{d.fresh.distance, bdd.None}, d.fresh.distance-s.unit
		d.phase, d.next = sifting, 0
	}
}

// find returns the first layer that is at a distance or beyond it.
func find(layers []layer, distance fixed.Cost) (at int, found bool) {
	return slices.BinarySearchFunc(layers, distance, func(l layer, distance fixed.Cost) int { return cmp.Compare(l.distance, distance) })
}
