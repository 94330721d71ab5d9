// Package proof is a complete best-first search over starts and ends.
//
// Sort the events of any plan by time, and the search has that sequence. It
// gives no start a time of its own choosing, but keeps the constraints between
// events, so it misses none of the plans that need a start at an odd moment.
// Where it cannot follow all ways on from a state, it claims no more than that state's bound.
package proof

import (
	"context"
	"encoding/binary"
	"slices"

	"github.com/plandem-go/plandem/internal/control"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/memory/heap"
	"github.com/plandem-go/plandem/planner/internal/temporal/bound"
	"github.com/plandem-go/plandem/planner/internal/temporal/model"
)

// What a node and a state take beside their lists, in bytes.
const bytesPerNode, bytesPerState, bytesPerEvent = 200, 200, 32

// Plans is where the search takes its plans. All costs are in ticks, and without the initial one.
type Plans interface {
	// Offer hands over a schedule, which may be refused.
	Offer(steps []model.Step)
	// Cutoff is the cost that a plan must be below, if there is any such.
	Cutoff() (cost fixed.Rational, exists bool)
}

// Search runs in instalments.
type Search struct {
	expander
	Counters control.Counters
	// Bytes is about what it stores.
	Bytes int64
	// Doubt says why it cannot prove more than a certain bound, or is "".
	Doubt string

	plans  Plans
	bounds *bound.Bounds
	states map[string]*state
	// open is ordered by the bounds, rounded down, and then puts later nodes first.
	open heap.Heap[int64, int64, *node]
	// ceiling is the least bound of a node that was not followed in all ways.
	ceiling int64

	parent    *node
	situation bound.Situation
	key       []byte
}

// state has the nodes that differ only in their times and costs.
type state struct {
	model.State
	running []running
	passed  int32
	// front has those that no other dominates.
	front []*node
}

type node struct {
	*state
	network
	cost, least fixed.Rational
	parent      *node
	edge        edge
	isDominated bool
}

// New takes the actions that plans may use. The error is that of the context.
func New(ctx context.Context, m *model.Model, actions []int32, plans Plans) (*Search, error) {
	a, err := analyse(ctx, m, actions)
	if err != nil {
		return nil, err
	}
	s := &Search{plans: plans, bounds: bound.New(m, a.usable), states: map[string]*state{}, ceiling: model.Never}
	s.stepper = stepper{analysis: a, machine: m.NewMachine(), work: a.work}
	s.arrive, s.situation.Machine = s.add, s.machine
	if m.Doubt != "" {
		s.ceiling, s.Doubt = -model.Never, m.Doubt
	}
	if err := s.bounds.Strengthen(ctx); err != nil {
		return nil, err
	}
	if !a.hasNoPlan {
		s.target.width = 1
		s.add(edge{})
	}
	return s, nil
}

// Work is the total so far.
func (s *Search) Work() heuristic.Work { return s.work + s.bounds.Work() + 15*s.machine.Steps }

// TakesWhole reports whether some action's start and end are one move.
func (s *Search) TakesWhole() bool { return slices.Contains(s.isWhole, true) }

// IsOver reports that no node is left.
func (s *Search) IsOver() bool { return len(s.open) == 0 }

// Bound is what every plan below the cutoff costs at least. There is no such plan if it is not finite.
func (s *Search) Bound() (least fixed.Rational, isFinite bool) {
	ticks := s.ceiling
	if !s.IsOver() {
		ticks = min(ticks, s.open[0].Key)
	}
	return fixed.Whole(ticks), ticks < model.Never
}

// Run goes on for about some work.
func (s *Search) Run(work heuristic.Work) {
	for end := s.Work() + work; !s.IsOver() && s.Work() < end; {
		n := s.open.Pop().Value
		s.work += 200
		if cutoff, exists := s.plans.Cutoff(); exists && fixed.Whole(keyOf(n.least)).Cmp(cutoff) >= 0 {
			s.open = nil
		} else if !n.isDominated && s.isPromising(n.least) {
			s.Counters.Expanded++
			s.parent, s.doubt = n, ""
			s.machine.CopyFrom(&n.State)
			s.expand(&point{n.running, n.passed, n.cost, n.network})
			s.limitClaim(n.least, s.doubt)
		}
	}
}

func keyOf(cost fixed.Rational) int64 { return min(model.Floor(cost), model.Never-1) }

func (s *Search) limitClaim(cost fixed.Rational, doubt string) {
	if doubt != "" && keyOf(cost) < s.ceiling {
		s.ceiling, s.Doubt = keyOf(cost), doubt
	}
}

func (s *Search) isPromising(least fixed.Rational) bool {
	cutoff, exists := s.plans.Cutoff()
	return !exists || least.Cmp(cutoff) < 0
}

// costOf is that of a plan with a makespan, with other costs that are known to be true bounds.
func (s *Search) costOf(end model.Time, steps, penalty fixed.Rational) fixed.Rational {
	if s.Unbounded != "" {
		return fixed.Whole(end)
	}
	return s.TimeWeight.Mul(fixed.Whole(end)).Add(steps).Add(s.Ticks(penalty))
}

// add stores the expander's target, unless it is of no use.
func (s *Search) add(e edge) {
	s.Counters.Generated++
	p := &s.target
	known := s.states[string(s.keyOfTarget())]
	s.work += 150
	if known != nil && slices.ContainsFunc(known.front, func(other *node) bool {
		s.work += 20
		return other.dominates(&p.network) && other.cost.Cmp(p.cost) <= 0
	}) {
		return
	}
	if len(p.running) == 0 && int(p.passed) == len(s.Timed) && s.machine.Holds(&s.Goal) {
		s.offer(e)
	}
	least, isAlive := s.evaluate()
	if s.parent != nil && s.parent.least.Cmp(least) > 0 {
		least = s.parent.least
	}
	if isAlive && s.isPromising(least) {
		s.store(known, e, least)
	}
}

func (s *Search) keyOfTarget() []byte {
	key := binary.AppendUvarint(s.key[:0], uint64(s.target.passed))
	for _, word := range s.machine.Atoms {
		key = binary.AppendUvarint(key, word)
	}
	for _, number := range s.machine.Numbers {
		key = number.AppendKey(key)
	}
	for _, r := range s.target.running {
		for _, value := range [...]int64{int64(r.action), r.duration.Least, r.duration.Most, r.endBy} {
			key = binary.AppendVarint(key, value)
		}
		key = r.duration.Exact.AppendKey(key)
	}
	s.key = key
	s.work += heuristic.Work(3 * len(key))
	return key
}

func (s *Search) evaluate() (least fixed.Rational, isAlive bool) {
	s.Counters.Evaluated++
	p, at := &s.target, &s.situation
	at.Floor, at.Passed, at.Labels, at.Running = p.floor, p.passed, at.Labels[:0], at.Running[:0]
	for i, slot := range p.slots {
		if time := p.rowAt(i)[0]; slot >= 0 && time > p.floor {
			at.Labels = append(at.Labels, bound.Label{Slot: slot, Time: time})
		}
	}
	for _, r := range p.running {
		at.Running = append(at.Running, model.Step{Action: r.action, End: p.earliest(startSlot(r.action)) + r.duration.Least})
	}
	end, steps := s.bounds.Least(at)
	return s.costOf(max(end, p.earliest(makespan)), p.cost.Add(steps), s.LeastPenalty()), end < model.Never
}

func (s *Search) store(known *state, e edge, least fixed.Rational) {
	p := &s.target
	if known == nil {
		known = &state{running: slices.Clone(p.running), passed: p.passed}
		known.CopyFrom(&s.machine.State)
		s.states[string(s.key)] = known
		s.Bytes += int64(bytesPerState + len(s.key) + 8*len(known.Atoms) + 24*len(known.Numbers) + 56*len(known.running))
	}
	n := &node{state: known, cost: p.cost, least: least, parent: s.parent, edge: edge{slices.Clone(e.events), e.together}}
	n.copyFrom(&p.network)
	known.front = slices.DeleteFunc(known.front, func(other *node) bool {
		s.work += 20
		other.isDominated = n.dominates(&other.network) && n.cost.Cmp(other.cost) <= 0
		return other.isDominated
	})
	known.front = append(known.front, n)
	s.Counters.States++
	s.open.Push(heap.Entry[int64, int64, *node]{Key: keyOf(least), Tie: -s.Counters.States, Value: n})
	s.Bytes += int64(bytesPerNode + bytesPerEvent*len(e.events) + 4*len(n.slots) + 8*len(n.rows))
	s.work += 600
}

// offer takes the target, which is a goal.
func (s *Search) offer(last edge) {
	cost := s.costOf(s.target.earliest(makespan), s.target.cost, s.machine.Penalty())
	if !s.isPromising(cost) {
		return
	}
	path := []edge{last}
	for n := s.parent; n != nil; n = n.parent {
		path = append(path, n.edge)
	}
	slices.Reverse(path)
	steps := s.schedule(path)
	s.plans.Offer(steps)
	overruns := func(step model.Step) bool {
		action := &s.Actions[step.Action]
		return action.Rate.Sign() > 0 && step.End-step.Start > action.Duration.Least
	}
	switch {
	case !s.isPromising(cost):
	case slices.ContainsFunc(steps, overruns):
		s.limitClaim(cost, "durations that are free and cost something may not all be short at once")
	default:
		s.limitClaim(cost, "a plan that may be better does not survive the rounding of its durations")
	}
}

// schedule follows a path again, and keeps a row for each event. With no floor, each is as early as it can be.
func (a *analysis) schedule(path []edge) []model.Step {
	steps, startedAs := []model.Step{}, map[int32]int{}
	slotOf := func(step, half int) model.Slot { return model.Slot(a.Slots() + 2*step + half) }
	s := stepper{analysis: a, machine: a.NewMachine()}
	s.record = func(p *point, e event, time row) {
		if e.Part == model.Whole || e.Part == model.Start {
			startedAs[e.Index] = len(steps)
			p.raise(slotOf(len(steps), 0), time, 0)
			steps = append(steps, model.Step{Action: e.Index})
		}
		if e.Part == model.Whole || e.Part == model.End {
			p.raise(slotOf(startedAs[e.Index], 1), time, 0)
		}
	}
	p := &point{network: network{width: 1}}
	for _, e := range path {
		for _, events := range [...][]event{e.events[:e.together], e.events[e.together:]} {
			if len(events) > 0 {
				s.happen(p, events)
			}
		}
	}
	for i := range steps {
		steps[i].Start, steps[i].End = p.earliest(slotOf(i, 0)), p.earliest(slotOf(i, 1))
	}
	return steps
}
