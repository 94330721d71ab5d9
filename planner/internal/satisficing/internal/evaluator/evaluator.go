// Package evaluator gives every search the same view of the heuristics that
// guide it. None is admissible, but their dead ends are real.
package evaluator

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/heuristic/relax"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/worker"
)

// Evaluator estimates states by relaxed plans, a batch at a time, and charges its worker.
type Evaluator interface {
	// SetGoal has it aim at other facts than the task's goal, if it can.
	SetGoal(goal []fdr.Fact)
	// Size is the most states that a batch holds.
	Size() int
	// Add makes a state the i-th of the batch. A parent, if not nil, may make that quicker.
	Add(i int, vertex, parent []uint64)
	// Finish estimates the batch's states and empties it.
	Finish() []relax.Estimate
	// Helpful lists the actions that start the i-th state's relaxed plan.
	Helpful(i int) []int32
}

// Planner is an Evaluator of one state at a time.
type Planner interface {
	Evaluator
	// Plan lists the last relaxed plan, in the order in which to try its steps.
	Plan() []relax.Step
}

// single is what all Planners have.
type single struct {
	*worker.Worker
	estimate [1]relax.Estimate
	helpful  []int32
	steps    []relax.Step
}

func (s *single) SetGoal([]fdr.Fact)       {}
func (s *single) Size() int                { return 1 }
func (s *single) Finish() []relax.Estimate { return s.estimate[:] }
func (s *single) Helpful(int) []int32      { return s.helpful }

func (s *single) clear() {
	s.estimate[0] = relax.Estimate{}
	s.helpful = s.helpful[:0]
}

// count adds an action to the estimate.
func (s *single) count(vertex []uint64, action, repeats int32) {
	e := &s.estimate[0]
	e.Cost = int32(min(int64(e.Cost)+int64(repeats)*int64(s.Costs[action]), int64(heuristic.MaxValue)))
	e.Steps = min(e.Steps+repeats, maxSteps)
	if s.Applicable(vertex, action) != nil {
		s.helpful = append(s.helpful, action)
	}
}

type ff struct {
	single
	heuristic *relax.FF
}

// FF counts a comparison as a fact, which any step towards it achieves. With a
// toll, in sixteenths, it avoids expensive actions, and otherwise many steps.
func FF(w *worker.Worker, toll fixed.Cost) Planner {
	relaxation := w.Relaxation()
	if toll > 0 {
		costs := slices.Clone(w.Costs)
		for action, cost := range costs {
			costs[action] = int32(min(fixed.Cost(cost)+(toll+15)/16, fixed.Cost(heuristic.MaxCost)))
		}
		relaxation = relaxation.WithCosts(costs)
	}
	return &ff{single{Worker: w}, relaxation.FF()}
}

func (f *ff) Add(_ int, vertex, _ []uint64) {
	before := f.heuristic.Work()
	f.clear()
	if f.heuristic.Estimate(f.Unpack(vertex)) == heuristic.DeadEnd {
		f.estimate[0].Cost = heuristic.DeadEnd
	}
	for _, action := range f.heuristic.Actions() {
		f.count(vertex, action, 1)
	}
	f.Charge(int(f.heuristic.Work() - before))
}

func (f *ff) Plan() []relax.Step {
	f.steps = f.heuristic.AppendPlan(f.steps[:0])
	slices.SortFunc(f.steps, func(a, b relax.Step) int { return cmp.Compare(a.Distance, b.Distance) })
	f.Charge(90 * len(f.steps))
	return f.steps
}

type batched struct {
	*worker.Worker
	heuristic *relax.BatchFF
	estimates [relax.BatchSize]relax.Estimate
	// helpful is by state, once isSorted.
	helpful  [relax.BatchSize][]int32
	isSorted bool
	// children are the states last added, all of which differ from the parent by changes.
	parent   []uint64
	children relax.StateSet
	changes  []change
}

type change struct {
	fdr.Fact
	state int
}

// Batched is FF for many states at once, which is quicker and rougher.
func Batched(w *worker.Worker, graph *relax.Graph) Evaluator {
	return &batched{Worker: w, heuristic: graph.BatchFF()}
}

func (b *batched) SetGoal(goal []fdr.Fact) { b.heuristic.SetGoal(goal) }

func (b *batched) Size() int { return relax.BatchSize }

func (b *batched) Add(i int, vertex, parent []uint64) {
	if parent == nil || len(b.Task.Axioms) > 0 || b.NumbersBind() {
		b.heuristic.Add(1<<i, b.Unpack(vertex))
		b.Charge(len(b.Task.Variables))
		return
	}
	if !slices.Equal(parent, b.parent) {
		b.addChildren()
		b.parent = append(b.parent[:0], parent...)
	}
	b.children |= 1 << i
	for _, fact := range b.Changes(parent, vertex) {
		b.changes = append(b.changes, change{fact, i})
	}
}

func (b *batched) addChildren() {
	if b.children == 0 {
		return
	}
	state := b.Unpack(b.parent)
	b.heuristic.Add(b.children, state)
	for _, c := range b.changes {
		b.heuristic.Change(1<<c.state, c.Var, state[c.Var], c.Value)
	}
	b.children, b.changes = 0, b.changes[:0]
}

func (b *batched) Finish() []relax.Estimate {
	b.addChildren()
	before := b.heuristic.Work()
	b.heuristic.Estimate(&b.estimates)
	b.Charge(int(b.heuristic.Work() - before))
	b.isSorted = false
	return b.estimates[:]
}

func (b *batched) Helpful(i int) []int32 {
	if b.isSorted {
		return b.helpful[i]
	}
	b.isSorted = true
	for state := range b.helpful {
		b.helpful[state] = b.helpful[state][:0]
	}
	for _, h := range b.heuristic.Helpful() {
		for states := h.States; states != 0; states &= states - 1 {
			list := &b.helpful[bits.TrailingZeros64(states)]
			if len(*list) == 0 || (*list)[len(*list)-1] != h.Action {
				*list = append(*list, h.Action)
			}
		}
		b.Charge(4 * bits.OnesCount64(h.States))
	}
	return b.helpful[i]
}
