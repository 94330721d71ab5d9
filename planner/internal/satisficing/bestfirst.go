package satisficing

import (
	"math"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/memory/registry"
)

// attempt configures one best-first search.
type attempt struct {
	// weight is that of the estimate against the cost so far, in tenths; 0 is greedy.
	weight fixed.Cost
	// curious makes progress favour novel states as well as preferred actions.
	curious bool
}

// outcome has neither a plan nor exhausted set if the search is unfinished.
type outcome struct {
	plan []int32
	// exhausted says that no plan is cheaper than the best one so far.
	exhausted bool
}

func (o outcome) isFinal() bool { return o.plan != nil || o.exhausted }

// bestFirst is a lazy search: a state is evaluated only when it is taken from a
// lane, where it waited under its parent's estimates.
type bestFirst struct {
	*Search
	attempt
	guide   *guide
	novelty *novelty
	lanes   [laneCount]lane
	// bound is the cost that a plan must be below.
	bound fixed.Cost

	// states keeps the cost so far. The slices below it are by state.
	states   *registry.Registry
	arrivals []arrival
	nodes    []node
	// seen has a set of landmarks per state.
	seen []uint64
	// preferred holds each node's preferred edges, by their place among its edges.
	preferred []int32

	// next is the vertex to look at next, reached by from.
	next []uint64
	from arrival

	leastFF, leastMissing int32
	// expanded is the state whose edges the mover holds.
	expanded uint32
}

type node struct {
	ff, missing int32
	// steps is the length of the relaxed plan that ff is the cost of.
	steps int32
	// guided is the cost so far by the guide's costs.
	guided                       fixed.Cost
	firstPreferred, endPreferred uint32
	// shuffle picks the order in which successors are tried.
	shuffle uint32
}

func (s *Search) newBestFirst(guide *guide, config attempt) *bestFirst {
	return &bestFirst{
		Search: s, attempt: config, guide: guide, novelty: newNovelty(s.task), bound: s.bestCost,
		states: registry.New(s.width), leastFF: math.MaxInt32, leastMissing: math.MaxInt32,
		next: slices.Clone(s.start), from: arrival{action: -1},
	}
}

// try runs a new search for about the given work, and discards it.
func (s *Search) try(guide *guide, config attempt, patience heuristic.Work) (outcome, error) {
	b := s.newBestFirst(guide, config)
	defer b.states.Release()
	return b.run(patience)
}

// run goes on for about the given work.
func (b *bestFirst) run(patience heuristic.Work) (outcome, error) {
	b.expanded = math.MaxUint32
	for start := b.work; b.work-start < patience && !b.isFull(); {
		id, improved, err := b.reach(b.next, b.from)
		if err != nil {
			return outcome{}, err
		}
		if improved {
			if b.walker.IsGoal(b.next) {
				return outcome{plan: trace(b.arrivals, id)}, nil
			}
			b.open(id, b.next)
		}
		if err := b.spend(workPerLookUp); err != nil {
			return outcome{}, err
		}
		var more bool
		if b.from, more, err = b.take(b.next); !more {
			return outcome{exhausted: err == nil}, err
		}
	}
	return outcome{}, nil
}

// isFull limits memory, but not for the one search that must find a first plan.
func (b *bestFirst) isFull() bool {
	bytes := len(b.nodes)*(8*b.width+64+16*laneCount) + 8*len(b.seen) + 4*len(b.preferred)
	return !b.curious && bytes > maxBytes
}

// reach records a path to a vertex, and reports whether to go on from there.
// Once there is a bound, a cheaper path reopens a state, so that running out of
// states proves the bound optimal.
func (b *bestFirst) reach(vertex []uint64, from arrival) (id uint32, improved bool, err error) {
	var cost, guided fixed.Cost
	if from.action >= 0 {
		cost = b.states.Cost(from.parent) + fixed.Cost(b.costs[from.action])
		guided = b.nodes[from.parent].guided + fixed.Cost(b.guide.costs[from.action])
	}
	if cost >= b.bound {
		return 0, false, nil
	}
	id, isNew, err := b.states.Intern(vertex)
	if err != nil || cost >= b.states.Cost(id) {
		return 0, false, err
	}
	if isNew {
		b.arrivals, b.nodes = append(b.arrivals, from), append(b.nodes, node{ff: unevaluated})
	}
	b.states.SetPath(id, cost, registry.Link{})
	b.arrivals[id], b.nodes[id].guided = from, guided
	if isNew {
		b.inheritLandmarks(from)
	}
	return id, isNew || b.bound != fixed.Infinite, nil
}

const unevaluated = -1

func (b *bestFirst) inheritLandmarks(from arrival) {
	words := b.guide.landmarks.Words()
	if from.action < 0 {
		b.seen = make([]uint64, words)
		return
	}
	b.seen = append(b.seen, b.seen[int(from.parent)*words:][:words]...)
}

// open puts a state's successors in the lanes, unless it is a dead end.
func (b *bestFirst) open(id uint32, vertex []uint64) {
	n, width := &b.nodes[id], fixed.Cost(notNovel)
	if n.ff == unevaluated {
		width = b.evaluate(id, vertex)
	}
	if n.ff != heuristic.DeadEnd {
		b.enqueue(id, width)
	}
}

// evaluate fills in a new node and returns its novelty.
func (b *bestFirst) evaluate(id uint32, vertex []uint64) (width fixed.Cost) {
	n, ff, landmarks := &b.nodes[id], b.guide.ff, b.guide.landmarks
	b.walker.Unpack(vertex, b.state)
	before := ff.Work()
	n.ff = ff.Estimate(b.state)
	if b.work += ff.Work() - before + b.workPerState; n.ff == heuristic.DeadEnd {
		return notNovel
	}
	n.steps = ff.Steps()
	n.missing = landmarks.Advance(b.seen[int(id)*landmarks.Words():][:landmarks.Words()], b.state)
	width, work := b.novelty.see(b.state, n.missing)
	b.work += work + landmarks.Work() + b.expand(vertex)
	b.expanded = id

	n.shuffle, n.firstPreferred = b.random.Uint32(), uint32(len(b.preferred))
	for edge, action := range b.edges.Labels {
		if ff.Prefers(action) {
			b.preferred = append(b.preferred, int32(edge))
		}
	}
	n.endPreferred = uint32(len(b.preferred))
	if n.ff < b.leastFF || n.missing < b.leastMissing {
		b.leastFF, b.leastMissing = min(b.leastFF, n.ff), min(b.leastMissing, n.missing)
		b.reward()
	}
	return width
}
