package temporal

import (
	"cmp"
	"context"
	"math/big"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/memory/limits"
	"github.com/plandem-go/plandem/planner/internal/temporal/bound"
	"github.com/plandem-go/plandem/planner/internal/temporal/model"
	"github.com/plandem-go/plandem/planner/internal/temporal/proof"
)

const noSchedule = "no schedule reaches the goal, where no action overlaps itself and events that interfere keep their distance"

// boundByPath gives the first bound, and finds the actions that can be reached in time.
func (s *Solver) boundByPath() {
	m := s.model
	all := make([]int32, len(m.Actions))
	for i := range all {
		all[i] = int32(i)
	}
	s.bounds = bound.New(m, all)
	s.note(CriticalPath, true, "")
	if m.Unbounded != "" {
		s.Caveat = "nothing is claimed of the metric, since " + m.Unbounded
	}
	s.boundFromStart()
	s.actions = make(map[string]int32, len(all))
	for _, action := range all {
		if s.bounds.Path.IsReachable(action) {
			s.actions[m.Actions[action].Key()] = action
			s.reachable = append(s.reachable, action)
		}
	}
	s.finderWork += workPerAction * heuristic.Work(len(all))
}

func (s *Solver) boundFromStart() {
	m := s.model
	start := &bound.Situation{Machine: m.NewMachine()}
	makespan, steps := s.bounds.Least(start)
	if makespan < model.Never {
		s.raiseBy(makespan, steps)
		return
	}
	s.Best.ProveComplete(s.bounds.Path.Explain(start))
}

func (s *Solver) boundByTours(ctx context.Context) error {
	m := s.model
	makespan, steps := s.bounds.Least(&bound.Situation{Machine: m.NewMachine()})
	if makespan == model.Never {
		return nil
	}
	longer, costlier, err := s.bounds.ByTours(ctx)
	s.note(Tours, longer > makespan || costlier.Cmp(steps) > 0, "it adds nothing to the other bounds, or the task is too large")
	if costlier.Cmp(steps) > 0 {
		steps = costlier
	}
	s.raiseBy(max(makespan, longer), steps)
	return err
}

// raiseBy takes bounds on the makespan and on the steps' costs.
func (s *Solver) raiseBy(makespan model.Time, steps fixed.Rational) {
	m := s.model
	s.raiseBound(m.TimeWeight.Mul(fixed.Whole(makespan)).Add(steps).Add(m.Ticks(m.LeastPenalty())))
}

// raiseBound takes a cost in ticks, without the initial one.
func (s *Solver) raiseBound(ticks fixed.Rational) {
	if s.model.Unbounded == "" {
		s.Best.Prove(new(big.Rat).Add(ticks.Quo(fixed.Whole(s.model.PerUnit)).Rat(), s.model.Lifted.InitialCost))
	}
}

// prove gives the bounds, and after them the search over events, a turn.
func (s *Solver) prove(ctx context.Context, turn heuristic.Work) (err error) {
	switch {
	case s.model.Unbounded != "" && s.Best.Plan() != nil:
		s.isProofOver, s.proof = true, nil
		return nil
	case s.bounds != nil:
		return s.strengthen(ctx)
	case s.proof == nil:
		if s.proof, err = proof.New(ctx, s.model, s.reachable, plans{s}); err != nil {
			return err
		}
		s.note(EventSearch, true, "")
		s.note(WholeEvents, s.proof.TakesWhole(), "no action was shown to lose nothing by it")
		s.proofWork += s.proof.Work()
	}
	before := s.proof.Work()
	s.proof.Run(turn)
	s.proofWork += max(s.proof.Work()-before, 1)
	s.Counters = s.proof.Counters
	s.publishProof()
	return nil
}

func (s *Solver) strengthen(ctx context.Context) error {
	if err := s.bounds.Strengthen(ctx); err != nil {
		return err
	}
	s.boundFromStart()
	if err := s.boundByTours(ctx); err != nil {
		return err
	}
	whyNot := ""
	if s.bounds.IsTooLarge {
		whyNot = "the task is too large"
	}
	s.note(ResourceWork, s.bounds.Pool != nil, cmp.Or(whyNot, "no resource has nearly as much work as the critical path takes"))
	s.note(StepCosts, s.bounds.Costs != nil, cmp.Or(whyNot, "no step has a cost that a bound can count"))
	s.proofWork += s.bounds.Work()
	s.bounds = nil
	return nil
}

func (s *Solver) publishProof() {
	least, isFinite := s.proof.Bound()
	cutoff, hasCutoff := plans{s}.Cutoff()
	switch {
	case s.model.Unbounded != "" && hasCutoff:
	case !isFinite || hasCutoff && least.Cmp(cutoff) >= 0:
		s.Best.ProveComplete(noSchedule)
	default:
		s.raiseBound(least)
	}
	room := int64(proofBytes)
	if s.request.MemoryLimit > 0 {
		room = s.request.MemoryLimit / proofPart
	}
	switch {
	case s.proof.IsOver() && !s.Best.IsSettled() && s.Caveat == "":
		s.Caveat = "the search for a proof is incomplete, since " + s.proof.Doubt
	case s.proof.IsOver():
	case s.proof.Bytes > room:
		s.proofErr = limits.ErrMemory
	default:
		return
	}
	s.isProofOver, s.proof = true, nil
}

// plans is the incumbent as the proof sees it.
type plans struct{ *Solver }

// Offer has no use for the replay's error, since the proof notices that the cutoff has not fallen.
func (p plans) Offer(steps []model.Step) {
	if p.offer(steps) == nil {
		p.known = steps
		for _, f := range p.finders {
			f.offer(steps)
		}
	}
}

func (p plans) Cutoff() (cost fixed.Rational, exists bool) {
	best := p.Best.Plan()
	if best != p.cutoffOf {
		p.cutoffOf = best
		p.cutoff = fixed.Whole(0) // with no bound, any plan is all that it can give
		if p.model.Unbounded == "" {
			p.cutoff = p.model.Ticks(fixed.Exactly(new(big.Rat).Sub(best.Cost, p.model.Lifted.InitialCost)))
		}
	}
	return p.cutoff, best != nil
}
