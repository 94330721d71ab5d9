// Package beam is beam search for whole plans and for
// stretches of a plan. It proves nothing, so it may forget and confuse states.
package beam

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/heuristic/relax"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/evaluator"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/worker"
)

// Config describes one search.
type Config struct {
	// Evaluator may be nil.
	Evaluator evaluator.Evaluator
	Width     int
	// A state's rank is CostWeight times its cost, plus EstimateWeight times the
	// cost of its relaxed plan, plus StepWeight times the length of that, plus
	// GoalWeight times its unmet goals.
	CostWeight, EstimateWeight, StepWeight, GoalWeight fixed.Cost
	// HelpfulOnly tries only the first actions of a state's relaxed plan.
	HelpfulOnly bool
	// Order, if 1 or -1, breaks ties by the task's order of actions or its reverse,
	// not by chance. Goals that are alike are then swept up without leaving gaps.
	Order int32

	// Prefix leads to From. Only a task with time needs it.
	Prefix []int32
	From   []uint64
	Goal   []fdr.Fact
	// Accepts, if set, must also hold where a path ends.
	Accepts func(vertex []uint64) bool
	// Bound is the cost that a path must be below.
	Bound fixed.Cost
	// MaxStall is how many layers may pass without a shorter relaxed plan, or else fewer unmet goals.
	MaxStall int
}

// Searcher is the memory that one search after another uses.
type Searcher struct {
	worker *worker.Worker
	Config

	// kept has the states of earlier layers, and generated those seen for the next.
	kept, generated      table
	arrivals             []worker.Arrival
	current, next, spare layer
	// cutoff is the rank from which a state cannot be in the next layer.
	cutoff fixed.Cost

	batch     layer
	vertex    []uint64
	goals     *worker.GoalCounter
	best      []int32
	heedsTime bool
}

// New returns a Searcher.
func New(w *worker.Worker) *Searcher {
	return &Searcher{worker: w, vertex: slices.Clone(w.Start)}
}

// MaxWidth is the widest beam that fits in a worker's memory, for paths of some length.
func MaxWidth(w *worker.Worker, length int) int {
	return max(1, w.MaxBytes/2/(8*length+4*(8*len(w.Start)+128)))
}

// Search returns the cheapest path that it finds, or nil.
func (s *Searcher) Search(config Config) []int32 {
	s.Config = config
	if s.worker.Holds(config.From, config.Goal) && s.accepts(config.From) {
		return []int32{}
	}
	s.best, s.heedsTime = nil, s.worker.HeedsTime()
	s.arrivals = append(s.arrivals[:0], worker.Arrival{})
	if s.Evaluator != nil {
		s.Evaluator.SetGoal(config.Goal)
	}
	s.goals = s.worker.NewGoalCounter(config.Goal, config.From)
	s.kept.reset(s.worker, 256*config.Width)
	s.generated.reset(s.worker, 64*config.Width)
	s.kept.improves(hash(s.worker.Key(config.From)), 0)
	s.current.clear()
	s.current.add(state{unmet: s.goals.Count(config.From)}, config.From)
	least := heuristic.MaxValue
	for depth, stall := 0, 0; len(s.current.states) > 0 && stall <= config.MaxStall && 16*len(s.arrivals) < s.worker.MaxBytes; depth++ {
		s.next.clear()
		s.cutoff = fixed.Infinite
		for i := range s.current.states {
			s.expand(&s.current.states[i], depth)
		}
		s.estimate()
		s.next.keepBest(s.worker, config.Width, &s.current)
		stall++
		for i := range s.current.states {
			n := &s.current.states[i]
			s.kept.improves(n.hash, n.cost)
			n.id = uint32(len(s.arrivals))
			s.arrivals = append(s.arrivals, n.from)
			if n.steps < least {
				least, stall = n.steps, 0
			}
		}
	}
	return s.best
}

func (s *Searcher) expand(n *state, depth int) {
	w, vertex := s.worker, s.current.vertex(n)
	if s.heedsTime && !w.ScheduleTo(s.Prefix, s.arrivals, n.id) {
		return
	}
	n.unmet -= s.goals.CountDerived(vertex)
	if s.HelpfulOnly && n.firstHelpful < n.endHelpful {
		for _, action := range s.current.helpful[n.firstHelpful:n.endHelpful] {
			copy(s.vertex, vertex)
			s.admit(n, action, s.vertex, w.Step(s.vertex, action), depth)
		}
	} else {
		edges := w.Expand(vertex)
		for edge, action := range edges.Labels {
			s.admit(n, action, edges.Targets[edge*len(vertex):][:len(vertex)], w.Cost(vertex, action), depth)
		}
	}
	w.Spend(0)
}

// admit puts a successor in the batch unless it is too expensive, known or a goal.
func (s *Searcher) admit(parent *state, action int32, vertex []uint64, step fixed.Cost, depth int) {
	s.worker.Charge(4)
	if s.heedsTime {
		step = s.worker.TimedCost(action, step)
	}
	cost := fixed.Add(parent.cost, step)
	if cost >= s.Bound || s.CostWeight*cost >= s.cutoff {
		return
	}
	before := s.current.vertex(parent)
	n := state{from: worker.Arrival{Parent: parent.id, Action: action}, cost: cost}
	n.unmet = s.goals.After(parent.unmet, before, vertex, s.worker.Changes(before, vertex))
	if n.unmet == 0 && s.accepts(vertex) {
		s.best = append(worker.Trace(s.arrivals, parent.id), action)
		s.Bound = cost
		return
	}
	n.rank = s.CostWeight*cost + s.GoalWeight*fixed.Cost(n.unmet)/fixed.Cost(s.goals.Unit)
	if n.rank > s.cutoff {
		return
	}
	n.hash = hash(s.worker.Key(vertex))
	s.worker.Charge(45 + 3*len(vertex))
	if s.kept.has(n.hash, cost) || !s.generated.improves(n.hash+uint64(depth), cost) {
		return
	}
	if s.Evaluator == nil {
		n.steps = n.unmet
		s.keep(n, vertex)
		return
	}
	s.Evaluator.Add(len(s.batch.states), vertex, before)
	s.batch.add(n, vertex)
	if len(s.batch.states) == s.Evaluator.Size() {
		s.estimate()
	}
}

func (s *Searcher) accepts(vertex []uint64) bool { return s.Accepts == nil || s.Accepts(vertex) }

// keep adds a state to the next layer, and drops the worst when there are far too many.
func (s *Searcher) keep(n state, vertex []uint64) {
	n.tie = uint64(n.steps)<<32 | uint64(s.worker.Random.Uint32())
	if s.Order != 0 {
		n.tie = uint64(n.from.Parent)<<32 | uint64(uint32(s.Order*(n.from.Action+1)))
	}
	s.next.add(n, vertex)
	if len(s.next.states) >= 2*s.Width+relax.BatchSize {
		s.next.keepBest(s.worker, s.Width, &s.spare)
		s.next, s.spare = s.spare, s.next
		s.cutoff = s.next.states[s.Width-1].rank
	}
	s.worker.Charge(25)
}

// estimate moves the batch's best states to the next layer.
func (s *Searcher) estimate() {
	if len(s.batch.states) == 0 {
		return
	}
	estimates := s.Evaluator.Finish()
	for i, n := range s.batch.states {
		e := estimates[i]
		n.steps = e.Steps
		n.rank += s.EstimateWeight*fixed.Cost(e.Cost) + s.StepWeight*fixed.Cost(e.Steps)
		// Relaxed plans are seldom twice as expensive as real ones.
		if e.Cost == heuristic.DeadEnd || n.rank > s.cutoff || n.cost+fixed.Cost(e.Cost)/2 >= s.Bound {
			continue
		}
		n.firstHelpful = int32(len(s.next.helpful))
		if s.HelpfulOnly {
			s.next.helpful = append(s.next.helpful, s.Evaluator.Helpful(i)...)
		}
		n.endHelpful = int32(len(s.next.helpful))
		s.keep(n, s.batch.vertex(&n))
	}
	s.worker.Spend(heuristic.Work(10 * len(s.batch.states)))
	s.batch.clear()
}
