// Package beam is beam search on the FF heuristic, for whole plans and for
// stretches of a plan. It proves nothing, so it may forget and confuse states.
package beam

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/heuristic/relax"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/worker"
)

// Config describes one search.
type Config struct {
	Width int
	// A state's rank is CostWeight times its cost, plus EstimateWeight times the
	// cost of its relaxed plan, plus StepWeight times the length of that, plus
	// GoalWeight times its unmet goals. With no StepWeight, nothing is relaxed.
	CostWeight, EstimateWeight, StepWeight, GoalWeight fixed.Cost
	// HelpfulOnly tries only the first actions of a state's relaxed plan.
	HelpfulOnly bool
	// Order, if 1 or -1, breaks ties by the task's order of actions or its reverse,
	// not by chance. Goals that are alike are then swept up without leaving gaps.
	Order int32

	From []uint64
	Goal []fdr.Fact
	// Bound is the cost that a path must be below.
	Bound fixed.Cost
	// MaxStall is how many layers may pass without a shorter relaxed plan, or else fewer unmet goals.
	MaxStall int
}

// Searcher is the memory that one search after another uses.
type Searcher struct {
	worker *worker.Worker
	graph  func() *relax.Graph
	ff     *relax.BatchFF
	Config

	// kept has the states of earlier layers, and generated those seen for the next.
	kept, generated      table
	arrivals             []worker.Arrival
	current, next, spare layer
	// cutoff is the rank from which a state cannot be in the next layer.
	cutoff fixed.Cost

	batch     layer
	estimates [relax.BatchSize]relax.Estimate
	vertex    []uint64
	goals     *worker.GoalCounter
	best      []int32
}

// New returns a Searcher. It asks for the graph when it first has to relax.
func New(w *worker.Worker, graph func() *relax.Graph) *Searcher {
	return &Searcher{worker: w, graph: graph, vertex: slices.Clone(w.Start)}
}

// MaxWidth is the widest beam that fits in a worker's memory, for paths of some length.
func MaxWidth(w *worker.Worker, length int) int {
	return max(1, w.MaxBytes/2/(8*length+4*(8*len(w.Start)+128)))
}

// Search returns the cheapest path that it finds, or nil.
func (s *Searcher) Search(config Config) []int32 {
	if s.worker.Holds(config.From, config.Goal) {
		return []int32{}
	}
	s.Config, s.best, s.arrivals = config, nil, append(s.arrivals[:0], worker.Arrival{})
	if config.StepWeight > 0 {
		if s.ff == nil {
			s.ff = s.graph().BatchFF()
		}
		s.ff.SetGoal(config.Goal)
	}
	s.goals = s.worker.NewGoalCounter(config.Goal)
	s.kept.reset(s.worker, 256*config.Width)
	s.generated.reset(s.worker, 64*config.Width)
	s.kept.improves(hash(config.From), 0)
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
			if n.id, s.arrivals = uint32(len(s.arrivals)), append(s.arrivals, n.from); n.steps < least {
				least, stall = n.steps, 0
			}
		}
	}
	return s.best
}

func (s *Searcher) expand(n *state, depth int) {
	w, vertex := s.worker, s.current.vertex(n)
	// The batch's states from first on are this one's children.
	first := len(s.batch.states)
	try := func(action int32, target []uint64, cost fixed.Cost) {
		if s.admit(n, action, target, fixed.Add(n.cost, cost), depth) && len(s.batch.states) == relax.BatchSize {
			s.load(vertex, first)
			s.estimate()
			first = 0
		}
	}
	if s.HelpfulOnly && n.firstHelpful < n.endHelpful {
		for _, action := range s.current.helpful[n.firstHelpful:n.endHelpful] {
			copy(s.vertex, vertex)
			try(action, s.vertex, w.Step(s.vertex, action))
		}
	} else {
		edges := w.Expand(vertex)
		for edge, action := range edges.Labels {
			try(action, edges.Targets[edge*len(vertex):][:len(vertex)], w.Cost(vertex, action))
		}
	}
	s.load(vertex, first)
	w.Spend(0)
}

// admit puts a successor in the batch unless it is too expensive, known or a goal.
func (s *Searcher) admit(parent *state, action int32, vertex []uint64, cost fixed.Cost, depth int) bool {
	if s.worker.Charge(4); cost >= s.Bound || s.CostWeight*cost >= s.cutoff {
		return false
	}
	before := s.current.vertex(parent)
	n := state{from: worker.Arrival{Parent: parent.id, Action: action}, cost: cost}
	n.unmet = s.goals.After(parent.unmet, before, vertex, s.worker.Changes(before, vertex))
	if n.unmet == 0 {
		s.best, s.Bound = append(worker.Trace(s.arrivals, parent.id), action), cost
		return false
	}
	if n.rank = s.CostWeight*cost + s.GoalWeight*fixed.Cost(n.unmet); n.rank > s.cutoff {
		return false
	}
	n.hash = hash(vertex)
	if s.worker.Charge(45 + 3*len(vertex)); s.kept.has(n.hash, cost) || !s.generated.improves(n.hash+uint64(depth), cost) {
		return false
	}
	if s.StepWeight == 0 {
		n.steps = n.unmet
		s.keep(n, vertex)
		return false
	}
	s.batch.add(n, vertex)
	return true
}

// keep adds a state to the next layer, and drops the worst when there are far too many.
func (s *Searcher) keep(n state, vertex []uint64) {
	if n.tie = uint64(n.steps)<<32 | uint64(s.worker.Random.Uint32()); s.Order != 0 {
		n.tie = uint64(n.from.Parent)<<32 | uint64(uint32(s.Order*(n.from.Action+1)))
	}
	if s.next.add(n, vertex); len(s.next.states) >= 2*s.Width+relax.BatchSize {
		s.next.keepBest(s.worker, s.Width, &s.spare)
		s.next, s.spare = s.spare, s.next
		s.cutoff = s.next.states[s.Width-1].rank
	}
	s.worker.Charge(25)
}

// load gives the heuristic the batch's states from first on, all children of the parent.
func (s *Searcher) load(parent []uint64, first int) {
	w, end := s.worker, len(s.batch.states)
	if first < end && !w.HasDerived() {
		s.ff.Add((1<<(end-first)-1)<<first, w.Unpack(parent))
	}
	for i := first; i < end; i++ {
		vertex := s.batch.vertex(&s.batch.states[i])
		if w.HasDerived() {
			s.ff.Add(1<<i, w.Unpack(vertex))
			continue
		}
		for _, change := range w.Changes(parent, vertex) {
			s.ff.Change(1<<i, change.Var, w.Layout.Fields[change.Var].Get(parent), change.Value)
		}
	}
}

// estimate moves the batch's best states to the next layer.
func (s *Searcher) estimate() {
	if len(s.batch.states) == 0 {
		return
	}
	before := s.ff.Work()
	s.ff.Estimate(&s.estimates)
	for i, n := range s.batch.states {
		e := s.estimates[i]
		n.steps = e.Steps
		n.rank += s.EstimateWeight*fixed.Cost(e.Cost) + s.StepWeight*fixed.Cost(e.Steps)
		// Relaxed plans are seldom twice as expensive as real ones.
		if e.Cost == heuristic.DeadEnd || n.rank > s.cutoff || n.cost+fixed.Cost(e.Cost)/2 >= s.Bound {
			continue
		}
		if n.firstHelpful = int32(len(s.next.helpful)); s.HelpfulOnly {
			s.addHelpful(i)
		}
		n.endHelpful = int32(len(s.next.helpful))
		s.keep(n, s.batch.vertex(&n))
	}
	s.batch.clear()
	s.worker.Spend(s.ff.Work() - before + 10*relax.BatchSize)
}

func (s *Searcher) addHelpful(i int) {
	for _, h := range s.ff.Helpful() {
		if h.States>>i&1 != 0 {
			s.next.helpful = append(s.next.helpful, h.Action)
		}
	}
	s.worker.Charge(2 * len(s.ff.Helpful()))
}
