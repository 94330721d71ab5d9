// Package width finds a plan by Lipovetzky and Geffner's best-first width
// search. It estimates only where a goal has been gained, so it gets through
// states far faster than a heuristic search, and it drops those that are not novel.
package width

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/heuristic/relax"
	"github.com/plandem-go/plandem/internal/memory/heap"
	"github.com/plandem-go/plandem/internal/memory/registry"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/novelty"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/worker"
)

// search sorts states into classes by their unmet goals, and by the facts of
// the last relaxed plan that their path has made true.
type search struct {
	*worker.Worker
	Config
	ff      *relax.FF
	novelty *novelty.Table
	open    heap.Heap[int64, uint32, worker.Arrival]

	// Only expanded states are stored.
	states   *registry.Registry
	arrivals []worker.Arrival
	nodes    []node
	// awaited holds each node's list of the facts that are still to be made true.
	awaited   []int32
	isAwaited []bool

	goals *worker.GoalCounter
	plan  []relax.Step
}

type node struct {
	cost                     fixed.Cost
	unmet, made, depth       int32
	firstAwaited, endAwaited int32
}

// Config describes one search. Among states that are as novel, it prefers those
// of least rank: GoalWeight times their unmet goals, plus CostWeight times their
// cost, plus StepWeight times their steps, less ProgressWeight times the facts
// of the relaxed plan that they have made true.
type Config struct {
	GoalWeight, CostWeight, StepWeight, ProgressWeight fixed.Cost
	// Bound is the cost that a plan must be below.
	Bound    fixed.Cost
	Patience heuristic.Work
}

// Search returns a plan, or nil once novel states, patience or memory run out.
func Search(w *worker.Worker, config Config) []int32 {
	s := &search{
		Worker: w, Config: config, ff: w.Relaxation().FF(), novelty: novelty.New(w, w.MaxBytes/2), states: registry.New(len(w.Start)),
		isAwaited: make([]bool, w.Layout.Facts()), goals: w.NewGoalCounter(w.Task.Goal, w.Start),
	}
	defer s.states.Release()
	defer s.novelty.Release()
	heedsTime := w.HeedsTime()
	vertex, from := slices.Clone(w.Start), worker.Arrival{Action: -1}
	for start := w.Work(); w.Work()-start < config.Patience && !s.isFull(); w.Spend(250) {
		w.Key(vertex) // notices a resource that binds
		id, isNew, err := s.states.Intern(vertex)
		w.Check(err)
		if isNew {
			s.arrivals = append(s.arrivals, from)
			if w.IsGoal(vertex) {
				return worker.Trace(s.arrivals, id)
			}
			if s.describe(vertex, from) {
				s.expand(id, vertex)
			}
		}
		if len(s.open) == 0 {
			break
		}
		from = s.open.Pop().Value
		for heedsTime && len(s.open) > 0 && !s.hasSchedule(from) {
			from = s.open.Pop().Value
		}
		copy(vertex, s.states.Vertex(from.Parent))
		w.Step(vertex, from.Action)
	}
	return nil
}

func (s *search) hasSchedule(from worker.Arrival) bool {
	s.Spend(0)
	return s.ScheduleTo(nil, s.arrivals, from.Parent) && s.TimedCost(from.Action, 1) < fixed.Infinite
}

func (s *search) isFull() bool {
	return s.novelty.IsFull() || 24*len(s.open)+4*len(s.awaited)+len(s.nodes)*(48+8*len(s.Start)) > s.MaxBytes/2
}

// describe adds the node of a new state, and reports that it is no known dead end.
func (s *search) describe(vertex []uint64, from worker.Arrival) (alive bool) {
	n := node{unmet: s.goals.Count(vertex), firstAwaited: int32(len(s.awaited))}
	var parent node
	if from.Action >= 0 {
		parent = s.nodes[from.Parent]
		n.depth, n.cost = parent.depth+1, fixed.Add(parent.cost, s.Cost(s.states.Vertex(from.Parent), from.Action))
	}
	alive = true
	if from.Action < 0 || n.unmet < parent.unmet {
		alive = s.awaitRelaxedPlan(vertex)
		n.endAwaited = int32(len(s.awaited))
	} else {
		s.inherit(&n, parent, s.Changes(s.states.Vertex(from.Parent), vertex))
	}
	s.nodes = append(s.nodes, n)
	return alive
}

func (s *search) awaitRelaxedPlan(vertex []uint64) (exists bool) {
	before := s.ff.Work()
	exists = s.ff.Estimate(s.Unpack(vertex)) != heuristic.DeadEnd
	if exists {
		s.plan = s.ff.AppendPlan(s.plan[:0])
		for _, step := range s.plan {
			s.awaited = append(s.awaited, s.Layout.Number(step.Purpose))
		}
	}
	s.Spend(s.ff.Work() - before)
	return exists
}

// inherit shares the parent's list unless the changes make it shorter.
func (s *search) inherit(n *node, parent node, changes []fdr.Fact) {
	n.made, n.firstAwaited, n.endAwaited = parent.made, parent.firstAwaited, parent.endAwaited
	for _, change := range changes {
		list := s.awaited[n.firstAwaited:n.endAwaited]
		if i := slices.Index(list, s.Layout.Number(change)); i >= 0 {
			n.firstAwaited = int32(len(s.awaited))
			s.awaited = append(append(s.awaited, list[:i]...), list[i+1:]...)
			n.made, n.endAwaited = n.made+1, int32(len(s.awaited))
		}
		s.Charge(len(list))
	}
}

func (s *search) expand(id uint32, vertex []uint64) {
	n := s.nodes[id]
	s.markAwaited(n, true)
	defer s.markAwaited(n, false)
	s.novelty.Load(vertex)
	edges, unmetFacts := s.Expand(vertex), n.unmet-s.goals.CountDerived(vertex)
	for i, shift := 0, s.Random.IntN(len(edges.Labels)+1); i < len(edges.Labels); i++ {
		edge := (i + shift) % len(edges.Labels)
		action, target := edges.Labels[edge], edges.Targets[edge*len(vertex):][:len(vertex)]
		cost := n.cost + s.Cost(vertex, action)
		if cost >= s.Bound {
			continue
		}
		changes := s.Changes(vertex, target)
		unmet := int64(s.goals.After(unmetFacts, vertex, target, changes))
		made := s.countMade(n, unmet, changes)
		s.novelty.Toggle(vertex, changes)
		if width := s.novelty.See(unmet<<32|made, target, changes); width != novelty.Stale || unmet == 0 {
			key := width<<60 + s.GoalWeight*unmet/int64(s.goals.Unit) + s.CostWeight*cost + s.StepWeight*int64(n.depth) - s.ProgressWeight*made
			s.open.Push(heap.Entry[int64, uint32, worker.Arrival]{Key: key, Tie: s.Random.Uint32(), Value: worker.Arrival{Parent: id, Action: action}})
			s.Charge(40)
		}
		s.novelty.Toggle(vertex, changes)
		s.Charge(30 + 5*len(changes))
	}
}

func (s *search) markAwaited(n node, mark bool) {
	for _, fact := range s.awaited[n.firstAwaited:n.endAwaited] {
		s.isAwaited[fact] = mark
	}
	s.Charge(int(n.endAwaited - n.firstAwaited))
}

func (s *search) countMade(parent node, unmet int64, changes []fdr.Fact) (made int64) {
	if unmet < int64(parent.unmet) {
		return 0
	}
	made = int64(parent.made)
	for _, change := range changes {
		if s.isAwaited[s.Layout.Number(change)] {
			made++
		}
	}
	return made
}
