package portfolio

import (
	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/control"
	"github.com/plandem-go/plandem/planner/internal/optimal/decoupled"
	"github.com/plandem-go/plandem/planner/internal/optimal/learning"
	"github.com/plandem-go/plandem/planner/internal/optimal/prover"
	"github.com/plandem-go/plandem/planner/internal/optimal/reduction"
	"github.com/plandem-go/plandem/planner/internal/optimal/rival"
	"github.com/plandem-go/plandem/planner/internal/optimal/symbolic"
	"github.com/plandem-go/plandem/planner/internal/portfolio/schedule"
	"github.com/plandem-go/plandem/planner/internal/shared/engine"
)

// stageOf leads with an algorithm of the prover, beside the techniques that the table allows there.
func (s *strategy) stageOf(algorithm prover.Algorithm, isAStar bool) schedule.Stage {
	return schedule.Stage{
		Start: func() engine.Engine { return s.prover.Engine(algorithm) },
		Sides: func() []*schedule.Side {
			// Where calls are expensive, a search that started again would rest on other edges.
			if !allows(s.now, reduction.Pairs) || s.now.countsEdges || s.now.target != (control.Target{}) || s.now.isExpensive && !isAStar {
				return nil
			}
			usesCosts := isAStar && allows(s.now, reduction.Symmetries)
			s.prover.Pruner = reduction.NewPruner(s.Board, s.prover, s.portfolio.timing.Pruning, usesCosts)
			if isAStar && allows(s.now, reduction.ReducedCosts) {
				s.prover.Pruner.DropBeyondTheBest(s.multipliers)
			}
			sides := []*schedule.Side{{Engine: s.prover.Pruner, Role: schedule.Aid, Pace: ownPace(s.prover.Pruner.Next)}}
			if isAStar && allows(s.now, symbolicSearch) {
				sides = append(sides, s.rivalSide(symbolicSearch, symbolic.NewRival))
			}
			if isAStar && allows(s.now, decoupledSearch) {
				sides = append(sides, s.rivalSide(decoupledSearch, decoupled.New))
			}
			return sides
		},
	}
}

func (s *strategy) rivalSide(name string, begin func(*fdr.Task, rival.Costs) rival.Search) *schedule.Side {
	rival := rival.NewEngine(s.Problem, s.Board, func() *fdr.Task { return s.prover.Graph().Task }, begin)
	s.rivals[name] = rival
	pace := &rivalPace{
		lead:        runner{bound: func() float64 { return float64(s.prover.Front()) }},
		rival:       runner{bound: func() float64 { return float64(rival.Bound) }, startsAtZero: name == symbolicSearch},
		upper:       func() float64 { return float64(s.Best.LeastTight()) },
		isAdvancing: func() bool { return rival.IsAdvancing },
		mayJoin: func() bool {
			return s.prover.Pruner.IsFinished() && s.Counters.Work >= s.portfolio.timing.Race
		},
	}
	return &schedule.Side{Engine: rival, Role: schedule.Rival, Pace: pace, Leads: func() bool { return pace.lag() < 0 }, AloneTurn: rivalTurn}
}

// until ends a stage once it has spent, with those before it, more than the
// calls that the next one might add are worth.
func (s *strategy) until(stage schedule.Stage, worth func() engine.Work) schedule.Stage {
	stage.IsOver = func(spent engine.Work) bool { return spent > s.portfolio.timing.FrugalStart+worth() }
	return stage
}

func (s *strategy) learningStage() schedule.Stage {
	stage := schedule.Stage{Start: func() engine.Engine {
		if s.learning == nil {
			s.learning = learning.New(s.pruned(), s.Board, s.order)
			s.learning.Hurried = s.portfolio.timing.Hurried
		}
		return s.learning.Engine(s.now.target)
	}}
	switch {
	case s.now.seesStates:
		stage.IsOver = func(engine.Work) bool { return !s.portfolio.answersGeneralise() }
	case s.now.allowsAStar():
		return s.until(stage, s.worthOfAllActions)
	}
	return stage
}

func (s *strategy) lazySPStage() schedule.Stage {
	stage := s.stageOf(s.prover.LazySP(s.now.target, 0, s.portfolio.observer.OnRound), false)
	switch {
	case s.now.isPlainGraph:
		return s.onPlainGraph(stage, false)
	case !s.now.costsVary:
		return s.until(stage, func() engine.Work { return s.worthOfAllActions() / lazyAsksOneIn })
	case s.now.levels == 1 || s.IsBudgeted:
		return s.until(stage, s.worthOfLazyEdges)
	}
	return s.until(stage, func() engine.Work { return min(s.worthOfLazyEdges(), s.Counters.States*s.Latency.Cheap()) })
}

// lastLevelStage asks the cheap levels of every edge, since most rounds of LazySP are about those.
func (s *strategy) lastLevelStage() schedule.Stage {
	stage := s.stageOf(s.prover.LazySP(s.now.target, s.now.levels-1, s.portfolio.observer.OnRound), false)
	if s.now.isPlainGraph {
		return s.onPlainGraph(stage, true)
	}
	return s.until(stage, s.worthOfLazyEdges)
}

func (s *strategy) lazyStage() schedule.Stage {
	stage := s.stageOf(s.prover.Lazy(s.now.target), false)
	if s.now.isPlainGraph { // it meets each edge once, so it never searches much more than A*
		return stage
	}
	return s.until(stage, s.worthOfAllActions)
}

func (s *strategy) aStarStage() schedule.Stage {
	if s.now.costsVary || s.now.isPlainGraph {
		return s.stageOf(s.prover.Eager(), true)
	}
	return s.stageOf(s.prover.OnKnownCosts(), true)
}

func (s *strategy) eiucsStage() schedule.Stage  { return s.stageOf(s.prover.EIUCS(), false) }
func (s *strategy) beautyStage() schedule.Stage { return s.stageOf(s.prover.Beauty(), false) }
func (s *strategy) aceStage() schedule.Stage    { return s.stageOf(s.prover.ACE(), false) }

func (s *strategy) aBeautyStage() schedule.Stage {
	observer := s.portfolio.observer
	return s.stageOf(s.prover.ABeauty(observer.OnPath, observer.OnIteration), false)
}

// beastStage finds L* first: its plan caps BEAST, and B* needs it anyway.
func (s *strategy) beastStage() schedule.Stage {
	if s.now.target.Upper {
		return s.stageOf(s.prover.Beast(s.now.target.Below), false)
	}
	return s.stageOf(s.prover.Eager(), false)
}

// worthOfLazyEdges is what Lazy would pay: it asks the last level about once for each state that it expands.
func (s *strategy) worthOfLazyEdges() engine.Work {
	return s.Counters.States / storedPerExpanded * s.Latency.Call(s.LastLevel())
}

// worthOfAllActions is what asking the last level about every action is still worth.
func (s *strategy) worthOfAllActions() engine.Work {
	if answered := s.Costs.Answered(); answered > s.unfinishedAt+int64(s.unfinished/recountDivisor) || s.unfinished == 0 {
		s.unfinished = s.Costs.CountUnfinished()
		s.unfinishedAt = answered
	}
	if s.Latency.IsKnown() && s.Latency.IsFree(s.LastLevel()) { // only the time counts then
		return s.Latency.Wait(s.LastLevel(), s.unfinished)
	}
	return engine.Work(s.unfinished) * s.Latency.Call(s.LastLevel())
}
