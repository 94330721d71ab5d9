// Package bestfirst is greedy and weighted best-first search in the manner of
// LAMA: lazy, with an evaluator, landmarks and preferred operators in queues
// that take turns. It adds queues by novelty and by type, and lookahead.
package bestfirst

import (
	"math"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/heuristic/relax"
	"github.com/plandem-go/plandem/internal/memory/registry"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/evaluator"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/novelty"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/worker"
)

// Config describes one search.
type Config struct {
	Evaluator evaluator.Evaluator
	// Weight is that of the estimate against the cost so far, in tenths; 0 is greedy.
	Weight fixed.Cost
	// Toll, unless 0, has the search heed costs, where otherwise only steps count.
	// A step adds so many sixteenths, so that progress by free actions is noticed.
	Toll fixed.Cost
	// Landmarks adds queues by the number of landmarks that a path lacks.
	Landmarks bool
	// Lookahead also tries the state that following a relaxed plan leads to, if
	// the evaluator is an evaluator.Planner.
	Lookahead bool
	// Explores gives novel states and states of random types their turns.
	Explores bool
	// Unbounded accepts plans that are no cheaper than the best one.
	Unbounded bool
	// Prefix is applicable steps that the plan must start with.
	Prefix []int32
	// Subgoal, if set, is a part of the goal to stop at.
	Subgoal []fdr.Fact

	Patience heuristic.Work

	keepsDominated bool
}

type search struct {
	*worker.Worker
	Config
	goals     []fdr.Fact
	landmarks *relax.Landmarks
	novelty   *novelty.Table
	queues
	dominance
	// bound is the cost that a plan must be below.
	bound     fixed.Cost
	heedsTime bool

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
	// goal is the goal state, or unreached.
	goal uint32
	// lookaheadWork is the part of the work since start that looking ahead took.
	start, lookaheadWork heuristic.Work
}

type node struct {
	estimate       relax.Estimate
	missing, depth int32
	// Successors are tried in an order picked by shuffle; taken counts those
	// that have been, and firstPreferred moves on likewise.
	firstPreferred, endPreferred uint32
	shuffle, taken               uint32
}

const (
	unevaluated = -1
	unreached   = math.MaxUint32
)

// Search looks for a plan, as a rule one cheaper than the best one. It returns nil if patience
// or memory run out, or if there is none, which it then declares.
func Search(w *worker.Worker, config Config) []int32 {
	revision := w.Revision
	s := newSearch(w, config)
	steps, isExhausted := s.run()
	// With time, the path to a state matters, and only one was kept.
	if !isExhausted || s.heedsTime || revision != w.Revision || len(config.Prefix) > 0 || config.Subgoal != nil {
		return steps
	}
	if s.hasDropped {
		config.keepsDominated = true
		return Search(w, config)
	}
	if !w.HasLostEdges() {
		w.Best.DeclareOptimal()
		w.PauseSoon()
	}
	return nil
}

func newSearch(w *worker.Worker, config Config) *search {
	s := &search{
		Worker: w, Config: config, goals: w.Task.Goal, landmarks: &relax.Landmarks{}, bound: w.Judge(w.Best.Plan()), goal: unreached,
		heedsTime: w.HeedsTime(),
		queues:    queues{leastEstimate: fixed.Infinite, leastMissing: math.MaxInt32},
	}
	if config.Unbounded {
		s.bound = fixed.Infinite
	}
	if config.Subgoal != nil {
		s.goals = config.Subgoal
	} else if config.Landmarks {
		s.landmarks = w.Landmarks()
	}
	s.Evaluator.SetGoal(s.goals)
	return s
}

func (s *search) run() (steps []int32, isExhausted bool) {
	s.states, s.keys = registry.New(len(s.Start)), registry.New(len(s.Start))
	defer s.states.Release()
	defer s.keys.Release()
	s.states.Compare(s.Order(), 0)
	s.novelty = novelty.New(s.Worker, s.MaxBytes/noveltyPart)
	defer s.novelty.Release()

	vertex := s.begin()
	for s.goal == unreached {
		if len(s.batch) == 0 && s.isEmpty() {
			return nil, true
		}
		if s.Work()-s.start > s.Patience || s.bytes() > s.MaxBytes {
			return nil, false
		}
		if len(s.batch) > 0 {
			s.evaluate()
		}
		if s.bound < fixed.Infinite {
			s.bound = min(s.bound, s.Judge(s.Best.Plan()))
		}
		for len(s.batch) < s.Evaluator.Size() && s.goal == unreached && !s.isEmpty() {
			if from, ok := s.take(); ok {
				s.follow(from, vertex)
			}
			s.Spend(0)
		}
	}
	return slices.Insert(worker.Trace(s.arrivals, s.goal), 0, s.Prefix...), false
}

func (s *search) bytes() int {
	perState := 8*len(s.Start) + 64 + 16*queueCount
	return len(s.nodes)*perState + s.keys.Len()*(8*len(s.Start)+24) + 8*len(s.seen) + 4*len(s.preferred)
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
	s.start = s.Work()
	return vertex
}

// follow takes an edge, with the vertex as scratch. Where there is no choice it
// goes straight on, without an estimate.
func (s *search) follow(from worker.Arrival, vertex []uint64) {
	copy(vertex, s.states.Vertex(from.Parent))
	for steps := 0; ; steps++ {
		id, isNew := s.reach(vertex, from, s.costAfter(from, s.Step(vertex, from.Action)))
		if !isNew || s.goal != unreached {
			return
		}
		action, isForced := s.Forced(vertex)
		if !isForced || steps == maxUnevaluatedSteps {
			s.batch = append(s.batch, id)
			return
		}
		s.countLandmarks(id, vertex)
		s.nodes[id].estimate = s.nodes[from.Parent].estimate
		from = worker.Arrival{Parent: id, Action: action}
	}
}

// costAfter is that of a path, given the cost of its last step.
func (s *search) costAfter(from worker.Arrival, step fixed.Cost) fixed.Cost {
	if s.heedsTime && step < fixed.Infinite {
		if !s.ScheduleTo(s.Prefix, s.arrivals, from.Parent) {
			return fixed.Infinite
		}
		step = s.TimedCost(from.Action, step)
	}
	return fixed.Add(s.states.Cost(from.Parent), step)
}

func (s *search) countLandmarks(id uint32, vertex []uint64) {
	if len(s.seen) > 0 {
		s.nodes[id].missing = s.landmarks.Advance(s.seenBy(id), s.Unpack(vertex))
		s.Charge(int(s.landmarks.Work()))
	}
}

// reach records a path to a vertex, and reports that it is new. A vertex that a
// stored one dominates becomes that one. Once there is a bound, a cheaper path
// reopens a state, so that running out of states proves the bound optimal.
func (s *search) reach(vertex []uint64, from worker.Arrival, cost fixed.Cost) (id uint32, isNew bool) {
	if cost >= s.bound {
		return unreached, false
	}
	s.Charge(60 + 4*len(vertex))
	if better := s.dominator(vertex, cost); better != unreached {
		copy(vertex, s.states.Vertex(better))
		return better, false
	}
	isDominated := s.states.WouldBeDominated(vertex, cost)
	compared, err := s.states.Compared()
	s.Check(err)
	s.Charge(int(compared.Work))
	if isDominated {
		return unreached, false
	}
	id, isNew, err = s.states.Intern(vertex)
	s.Check(err)
	if cost >= s.states.Cost(id) {
		return id, false
	}
	if isNew {
		s.arrivals = append(s.arrivals, from)
		s.nodes = append(s.nodes, node{estimate: relax.Estimate{Cost: unevaluated}})
		s.remember(id)
	}
	s.states.Offer(id, cost, registry.Link{})
	s.arrivals[id] = from
	n := &s.nodes[id]
	if from.Action >= 0 {
		n.depth = s.nodes[from.Parent].depth + 1
	}
	switch {
	case isNew && from.Action >= 0:
		s.seen = append(s.seen, s.seenBy(from.Parent)...)
	case !isNew && s.bound < fixed.Infinite && n.estimate.Cost != unevaluated:
		n.taken = 0
		s.enqueue(id, novelty.Stale)
	}
	if isNew && s.Holds(vertex, s.goals) {
		s.goal = id
	}
	return id, isNew
}

func (s *search) seenBy(id uint32) []uint64 {
	return s.seen[int(id)*s.landmarks.Words():][:s.landmarks.Words()]
}
