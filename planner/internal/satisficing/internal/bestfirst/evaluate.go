package bestfirst

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/heuristic/relax"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/novelty"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/worker"
)

// estimator is one of the two FF heuristics.
type estimator struct {
	single  *relax.FF
	batched *relax.BatchFF

	estimates [relax.BatchSize]relax.Estimate
	helpful   [relax.BatchSize][]int32
	plan      []relax.Step
}

func newEstimator(w *worker.Worker, config Config) estimator {
	switch {
	case config.Batched && config.Priced:
		return estimator{batched: w.PricedGraph().BatchFF()}
	case config.Batched:
		return estimator{batched: w.Graph().BatchFF()}
	case !config.Priced:
		return estimator{single: w.Relaxation().FF()}
	}
	costs := slices.Clone(w.Costs)
	for action, cost := range costs {
		costs[action] = int32(min(fixed.Cost(cost)+(config.Toll+15)/16, fixed.Cost(heuristic.MaxCost)))
	}
	return estimator{single: w.Relaxation().WithCosts(costs).FF()}
}

func (e *estimator) size() int {
	if e.batched != nil {
		return relax.BatchSize
	}
	return 1
}

func (e *estimator) work() heuristic.Work {
	if e.batched != nil {
		return e.batched.Work()
	}
	return e.single.Work()
}

// add puts a state in the batch.
func (e *estimator) add(w *worker.Worker, i int, vertex []uint64) {
	if e.helpful[i] = e.helpful[i][:0]; e.batched != nil {
		e.batched.Add(1<<i, w.Unpack(vertex))
		return
	}
	if e.estimates[i].Cost = e.single.Estimate(w.Unpack(vertex)); e.estimates[i].Cost == heuristic.DeadEnd {
		return
	}
	e.estimates[i] = relax.Estimate{Steps: e.single.Steps()}
	for _, action := range e.single.Actions() {
		e.estimates[i].Cost = min(e.estimates[i].Cost+w.Costs[action], heuristic.MaxValue)
		if w.Applicable(vertex, action) != nil {
			e.helpful[i] = append(e.helpful[i], action)
		}
	}
}

func (e *estimator) finish(w *worker.Worker) {
	if e.batched == nil {
		return
	}
	e.batched.Estimate(&e.estimates)
	for _, h := range e.batched.Helpful() {
		for states := h.States; states != 0; states &= states - 1 {
			list := &e.helpful[bits.TrailingZeros64(states)]
			if len(*list) == 0 || (*list)[len(*list)-1] != h.Action {
				*list = append(*list, h.Action)
			}
		}
		w.Charge(8 * bits.OnesCount64(h.States))
	}
}

// evaluate estimates the batch's states and queues their successors.
func (s *search) evaluate() {
	e := &s.estimator
	before := e.work()
	for i, id := range s.batch {
		vertex := s.states.Vertex(id)
		e.add(s.Worker, i, vertex)
		s.pass(id, vertex)
	}
	e.finish(s.Worker)
	for i, id := range s.batch {
		n, helpful := &s.nodes[id], e.helpful[i]
		s.Random.Shuffle(len(helpful), func(a, b int) { helpful[a], helpful[b] = helpful[b], helpful[a] })
		n.ff, n.shuffle, n.firstPreferred = e.estimates[i], s.Random.Uint32(), uint32(len(s.preferred))
		s.preferred = append(s.preferred, helpful...)
		n.endPreferred = uint32(len(s.preferred))
		s.enqueue(id, s.noveltyOf(id))
	}
	last := s.batch[len(s.batch)-1]
	if s.batch = s.batch[:0]; s.Lookahead && s.nodes[last].ff.Cost != heuristic.DeadEnd {
		s.lookAhead(last)
	}
	s.Spend(e.work() - before)
}

// noveltyOf compares a state with those that lack as many landmarks and, in a
// batched search, also have as long a relaxed plan.
func (s *search) noveltyOf(id uint32) int64 {
	n, vertex := &s.nodes[id], s.states.Vertex(id)
	if !s.Explores || n.ff.Cost == heuristic.DeadEnd {
		return novelty.Stale
	}
	class := int64(n.missing)
	if s.Batched {
		class |= int64(n.ff.Steps) << 32
	}
	s.novelty.Load(vertex)
	return s.novelty.See(class, s.Changes(s.states.Vertex(s.arrivals[id].Parent), vertex))
}

// lookAhead follows the last relaxed plan for as long as any of its steps
// applies, as Vidal's YAHSP does, and has the state at the end estimated next.
// The states on the way are queued under the first one's estimates.
func (s *search) lookAhead(id uint32) {
	e := &s.estimator
	e.plan = e.single.AppendPlan(e.plan[:0])
	slices.SortFunc(e.plan, func(a, b relax.Step) int { return cmp.Compare(a.Distance, b.Distance) })
	s.Charge(50 * len(e.plan))
	vertex, origin := slices.Clone(s.states.Vertex(id)), s.nodes[id]
	passed := []uint32(nil)
	for plan := e.plan; !s.found; {
		action, cost := s.nextOf(&plan, vertex)
		next, isNew := s.reach(vertex, worker.Arrival{Parent: id, Action: action}, fixed.Add(s.states.Cost(id), cost))
		if next == unreached {
			break
		}
		if id = next; isNew {
			passed = append(passed, id)
			s.pass(id, vertex)
		}
	}
	if len(passed) == 0 {
		return
	}
	s.batch = append(s.batch, passed[len(passed)-1])
	for _, id := range passed[:len(passed)-1] {
		s.nodes[id].ff = origin.ff
		s.push(byFF, s.key(id, s.value(origin.ff)), id)
	}
}

// nextOf applies the first step of a relaxed plan that it can, and takes it off
// the plan. Failing that, it tries other actions that serve the same purposes.
func (s *search) nextOf(plan *[]relax.Step, vertex []uint64) (action int32, cost fixed.Cost) {
	*plan = slices.DeleteFunc(*plan, func(step relax.Step) bool { return s.Value(vertex, step.Purpose.Var) == step.Purpose.Value })
	s.Charge(5 * len(*plan))
	for i, step := range *plan {
		if cost = s.Step(vertex, step.Action); cost < fixed.Infinite {
			*plan = slices.Delete(*plan, i, i+1)
			return step.Action, cost
		}
	}
	edges, best, choice := s.Expand(vertex), len(*plan), int32(-1)
	for edge, action := range edges.Labels {
		for _, change := range s.Changes(vertex, edges.Targets[edge*len(vertex):][:len(vertex)]) {
			if i := slices.IndexFunc((*plan)[:best], func(step relax.Step) bool { return step.Purpose == change }); i >= 0 {
				best, choice = i, action
			}
			s.Charge(best)
		}
	}
	if choice < 0 {
		return choice, fixed.Infinite
	}
	*plan = slices.Delete(*plan, best, best+1)
	return choice, s.Step(vertex, choice)
}
