// Package bestfirst is greedy and weighted best-first search in the manner of
// LAMA: lazy, with the FF and landmark heuristics and preferred operators in
// queues that take turns. It adds queues by novelty and by type, and lookahead.
package bestfirst

import (
	"math"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/heuristic/relax"
	"github.com/plandem-go/plandem/internal/memory/registry"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/novelty"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/worker"
)

// Config describes one search.
type Config struct {
	// Weight is that of the estimate against the cost so far, in tenths; 0 is greedy.
	Weight fixed.Cost
	// Priced heeds costs, where otherwise only steps count. A step adds Toll
	// sixteenths, so that progress by free actions is noticed.
	Priced bool
	Toll   fixed.Cost
	// Batched estimates many states at once, and less well.
	Batched bool
	// Lookahead also tries the state that following a relaxed plan leads to.
	// It excludes Batched.
	Lookahead bool
	// Explores gives novel states and states of random types their turns.
	Explores bool
	// Unbounded accepts plans that are no cheaper than the best one.
	Unbounded bool
	// Prefix is applicable steps that the plan must start with.
	Prefix []int32
	// Subgoal, if set, is a part of the goal to stop at. It needs Batched.
	Subgoal []fdr.Fact

	Patience heuristic.Work
	MaxBytes int
}

type search struct {
	*worker.Worker
	Config
	goals     []fdr.Fact
	estimator estimator
	landmarks *relax.Landmarks
	novelty   *novelty.Table
	queues
	// bound is the cost that a plan must be below.
	bound fixed.Cost

	// states keeps the cost so far. The slices below it are by state.
	states   *registry.Registry
	arrivals []worker.Arrival
	nodes    []node
	// seen has a set of landmarks per state.
	seen []uint64
	// preferred holds each node's preferred actions.
	preferred []int32

	// batch lists the states that await their estimates.
	batch []uint32
	// goal is the goal state, once found is set.
	goal  uint32
	found bool

	leastFF      fixed.Cost
	leastMissing int32
}

type node struct {
	ff             relax.Estimate
	missing, depth int32
	// Successors are tried in an order picked by shuffle; taken counts those
	// that have been, and firstPreferred moves on likewise.
	firstPreferred, endPreferred uint32
	shuffle, taken               uint32
}

const unevaluated = -1

// Search looks for a plan, as a rule one cheaper than the best one. It returns nil if patience
// or memory run out, or if there is none, which it then declares.
func Search(w *worker.Worker, config Config) []int32 {
	s := &search{
		Worker: w, Config: config, estimator: newEstimator(w, config), landmarks: &relax.Landmarks{}, goals: config.Subgoal,
		novelty: novelty.New(w, config.MaxBytes/8), states: registry.New(len(w.Start)),
		bound: w.Best.Plan().Cost, leastFF: fixed.Infinite, leastMissing: math.MaxInt32,
	}
	defer s.states.Release()
	defer s.novelty.Release()
	if config.Unbounded {
		s.bound = fixed.Infinite
	}
	if config.Subgoal == nil {
		s.landmarks, s.goals = w.Landmarks(), w.Task.Goal
	} else {
		s.estimator.batched.SetGoal(config.Subgoal)
	}
	revision, vertex := w.Revision, s.begin()
	for start := w.Work(); !s.found; {
		if len(s.batch) == 0 && s.isEmpty() {
			if revision == w.Revision && len(config.Prefix) == 0 && config.Subgoal == nil {
				w.Best.DeclareOptimal()
				w.PauseSoon()
			}
			return nil
		}
		if w.Work()-start > config.Patience || s.bytes() > config.MaxBytes {
			return nil
		}
		if len(s.batch) > 0 {
			s.evaluate()
		}
		if s.bound < fixed.Infinite {
			s.bound = min(s.bound, w.Best.Plan().Cost)
		}
		for len(s.batch) < s.estimator.size() && !s.found && !s.isEmpty() {
			if from, ok := s.take(); ok {
				s.follow(from, vertex)
			}
			w.Spend(0)
		}
	}
	return append(slices.Clone(config.Prefix), worker.Trace(s.arrivals, s.goal)...)
}

func (s *search) bytes() int {
	return len(s.nodes)*(8*len(s.Start)+64+16*queueCount) + 8*len(s.seen) + 4*len(s.preferred)
}

// begin stores the state after the prefix, and returns its vertex.
func (s *search) begin() []uint64 {
	vertex, cost := slices.Clone(s.Start), fixed.Cost(0)
	s.seen = make([]uint64, s.landmarks.Words())
	for _, action := range s.Prefix {
		if len(s.seen) > 0 {
			s.landmarks.Advance(s.seen, s.Unpack(vertex))
		}
		cost = fixed.Add(cost, s.Step(vertex, action))
	}
	if _, ok := s.reach(vertex, worker.Arrival{Action: -1}, cost); ok {
		s.batch = append(s.batch, 0)
	}
	return vertex
}

// follow takes an edge, with the vertex as scratch. Where there is no choice it
// goes straight on, without an estimate.
func (s *search) follow(from worker.Arrival, vertex []uint64) {
	copy(vertex, s.states.Vertex(from.Parent))
	for {
		id, isNew := s.reach(vertex, from, fixed.Add(s.states.Cost(from.Parent), s.Step(vertex, from.Action)))
		if !isNew || s.found {
			return
		}
		action, isForced := s.Forced(vertex)
		if !isForced {
			s.batch = append(s.batch, id)
			return
		}
		s.pass(id, vertex)
		s.nodes[id].ff, from = s.nodes[from.Parent].ff, worker.Arrival{Parent: id, Action: action}
	}
}

// pass counts the landmarks of a new state.
func (s *search) pass(id uint32, vertex []uint64) {
	if len(s.seen) > 0 {
		s.nodes[id].missing = s.landmarks.Advance(s.seenBy(id), s.Unpack(vertex))
		s.Charge(int(s.landmarks.Work()))
	}
}

// reach records a path to a vertex, and reports that it is new. Once there is a
// bound, a cheaper path reopens a state, so that running out of states proves
// the bound optimal.
func (s *search) reach(vertex []uint64, from worker.Arrival, cost fixed.Cost) (id uint32, isNew bool) {
	if cost >= s.bound {
		return unreached, false
	}
	s.Charge(60 + 4*len(vertex))
	id, isNew, err := s.states.Intern(vertex)
	if s.Check(err); cost >= s.states.Cost(id) {
		return id, false
	}
	if isNew {
		s.arrivals, s.nodes = append(s.arrivals, from), append(s.nodes, node{ff: relax.Estimate{Cost: unevaluated}})
	}
	s.states.SetPath(id, cost, registry.Link{})
	n := &s.nodes[id]
	if s.arrivals[id] = from; from.Action >= 0 {
		n.depth = s.nodes[from.Parent].depth + 1
	}
	switch {
	case isNew && from.Action >= 0:
		s.seen = append(s.seen, s.seenBy(from.Parent)...)
	case !isNew && s.bound < fixed.Infinite && n.ff.Cost != unevaluated:
		n.taken = 0
		s.enqueue(id, novelty.Stale)
	}
	if isNew && s.Holds(vertex, s.goals) {
		s.goal, s.found = id, true
	}
	return id, isNew
}

const unreached = math.MaxUint32

func (s *search) seenBy(id uint32) []uint64 {
	return s.seen[int(id)*s.landmarks.Words():][:s.landmarks.Words()]
}
