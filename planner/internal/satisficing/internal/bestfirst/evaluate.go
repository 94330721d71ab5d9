package bestfirst

import (
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/heuristic/relax"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/evaluator"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/novelty"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/worker"
)

// evaluate estimates the batch's states and queues their successors.
func (s *search) evaluate() {
	for i, id := range s.batch {
		s.Evaluator.Add(i, s.states.Vertex(id), nil)
		s.countLandmarks(id, s.states.Vertex(id))
	}
	estimates, least := s.Evaluator.Finish(), s.leastEstimate
	for i, id := range s.batch {
		n, helpful := &s.nodes[id], s.Evaluator.Helpful(i)
		worker.Shuffle(s.Worker, helpful)
		n.estimate = estimates[i]
		n.shuffle = s.Random.Uint32()
		n.firstPreferred = uint32(len(s.preferred))
		s.preferred = append(s.preferred, helpful...)
		n.endPreferred = uint32(len(s.preferred))
		s.enqueue(id, s.noveltyOf(id))
	}
	last := s.batch[len(s.batch)-1]
	s.batch = s.batch[:0]
	// Without progress, looking ahead gets half of the work at most.
	isDue := s.leastEstimate < least || 2*s.lookaheadWork <= s.Work()-s.start
	if planner, ok := s.Evaluator.(evaluator.Planner); ok && s.Lookahead && isDue && s.nodes[last].estimate.Cost != heuristic.DeadEnd {
		before := s.Work()
		s.lookAhead(last, planner.Plan())
		s.lookaheadWork += s.Work() - before
	}
	s.Spend(0)
}

// noveltyOf compares a state with those that lack as many landmarks. Where
// estimates are cheap or there are no landmarks, their relaxed plans must be as long too.
func (s *search) noveltyOf(id uint32) int64 {
	n, vertex := &s.nodes[id], s.states.Vertex(id)
	if !s.Explores || n.estimate.Cost == heuristic.DeadEnd {
		return novelty.Stale
	}
	class := int64(n.missing)
	if s.Evaluator.Size() > 1 || !s.Config.Landmarks {
		class |= int64(n.estimate.Steps) << 32
	}
	s.novelty.Load(vertex)
	return s.novelty.See(class, vertex, s.Changes(s.states.Vertex(s.arrivals[id].Parent), vertex))
}

// lookAhead follows a relaxed plan for as long as any of its steps applies, as
// Vidal's YAHSP does, and has the state at the end estimated next. The states on
// the way are queued under the first one's estimates.
func (s *search) lookAhead(id uint32, plan []relax.Step) {
	vertex, estimate := slices.Clone(s.states.Vertex(id)), s.nodes[id].estimate
	var passed []uint32
	for steps := 0; steps < maxUnevaluatedSteps && s.goal == unreached; steps++ {
		action, cost := s.nextOf(&plan, vertex)
		from := worker.Arrival{Parent: id, Action: action}
		next, isNew := s.reach(vertex, from, s.costAfter(from, cost))
		if next == unreached {
			break
		}
		id = next
		if isNew {
			passed = append(passed, id)
			s.countLandmarks(id, vertex)
		}
	}
	if len(passed) == 0 {
		return
	}
	s.batch = append(s.batch, passed[len(passed)-1])
	for _, id := range passed[:len(passed)-1] {
		s.nodes[id].estimate = estimate
		s.push(byEstimate, s.key(id, s.value(estimate)), id)
	}
}

// nextOf applies the first step of a relaxed plan that it can. That step goes
// first if it is to be repeated, and otherwise leaves the plan. Failing that, it
// tries other actions that serve the same purposes.
func (s *search) nextOf(plan *[]relax.Step, vertex []uint64) (action int32, cost fixed.Cost) {
	*plan = slices.DeleteFunc(*plan, func(step relax.Step) bool {
		return step.Repeats == 0 || step.Purpose != relax.NoPurpose && s.Value(vertex, step.Purpose.Var) == step.Purpose.Value
	})
	s.Charge(5 * len(*plan))
	for i, step := range *plan {
		if cost := s.Step(vertex, step.Action); cost < fixed.Infinite {
			step.Repeats--
			copy((*plan)[1:], (*plan)[:i])
			(*plan)[0] = step
			return step.Action, cost
		}
	}
	edges := s.Expand(vertex)
	best, choice := len(*plan), int32(-1)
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
