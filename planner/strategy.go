package planner

import (
	"context"
	"errors"

	"github.com/plandem-go/plandem/internal/control"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/planner/internal/bounds/admissible"
	"github.com/plandem-go/plandem/planner/internal/finder"
	"github.com/plandem-go/plandem/planner/internal/optimal/prover"
	"github.com/plandem-go/plandem/planner/internal/optimal/tiebreak"
	"github.com/plandem-go/plandem/planner/internal/schedule"
	"github.com/plandem-go/plandem/planner/internal/shared/engine"
)

// strategy makes the engines that the options call for, and gives the schedule
// one thing to prove after another.
type strategy struct {
	*engine.Job
	options  Options
	report   *report
	prover   *prover.Prover
	finder   *finder.Finder
	schedule schedule.Schedule
}

var heuristicKinds = map[Heuristic]admissible.Kind{AutoHeuristic: admissible.Auto, HMax: admissible.HMax, LMCut: admissible.LMCut, SCP: admissible.SCP}

func (s *strategy) open(ctx context.Context, r *report, pace prover.Pace) (err error) {
	s.Job, s.options, s.report = r.job, r.Options, r
	threads := 1 // so that a proof's plan does not depend on them
	if r.Anytime || r.FirstPlan {
		threads = r.Threads
	}
	if s.finder = finder.New(s.Job, threads); r.isBudgeted() {
		s.Costs.BeforeAsking = func(calls []int64) (bool, error) { return s.finder.GuardReserve(ctx, calls) }
	}
	s.schedule = schedule.Schedule{Aim: r.aim(), Look: func() schedule.Standing { return s.look(ctx) }, OnStage: r.notePick}
	if r.Algorithm == Auto {
		s.schedule.Finder = s.finder
	}
	if len(s.Task.Fluents) > 0 { // free actions can make the last layer of A* endless, and then only a plan ends it
		s.schedule.LeastShare = 20
	}
	config := prover.Config{StopsEarly: r.isLazy(), Pace: pace, OnRound: r.recordRound}
	if kind, guided := heuristicKinds[r.Heuristic]; guided {
		config.Heuristic = &kind
	}
	if r.Algorithm == ABeauty {
		config.OnPath = r.notePath
	}
	s.prover, err = prover.New(ctx, s.Job, config)
	r.aids = s.prover.Aids
	return err
}

func (s *strategy) close() {
	if s.prover != nil {
		s.prover.Close()
	}
	if s.Job != nil {
		s.finder.Close()
		s.Costs.Release()
	}
}

func (o Options) aim() schedule.Aim {
	switch {
	case o.FirstPlan:
		return schedule.FindOne
	case o.Anytime:
		return schedule.Improve
	case o.Within > 1 && o.Estimator == nil && o.Hash == nil:
		return schedule.Approximate
	}
	return schedule.Prove
}

func (s *strategy) look(ctx context.Context) schedule.Standing {
	s.report.announceIfDue()
	now := schedule.Standing{Plans: s.Best.Changes, Lower: float64(s.Best.Proven()), Waited: s.Latency.Waited()}
	// The published algorithms run to their own end, so that their counters compare.
	now.Settled = s.Best.IsSettled() && (s.options.isLazy() || s.options.Within != 0)
	best := s.Best.Plan()
	if best != nil {
		if now.Upper = float64(s.finder.Guess(best.Path)); !best.Checked && s.schedule.IsHopeless(now) {
			s.finder.Press()
		}
	}
	now.NeedsCheck = (best == nil || !best.Checked) && s.finder.WantsACheck(ctx)
	now.HasPlan = best != nil && !now.NeedsCheck
	return now
}

// run starts again whenever answers take back what a search has relied on.
func (s *strategy) run(ctx context.Context, start []string) error {
	s.report.announce("searching")
	for {
		setbacks := s.Best.Setbacks
		err := s.offerStart(ctx, &start)
		if err == nil {
			err = s.finishWithinBudget(ctx, s.prove(ctx))
		}
		if errors.Is(err, ledger.ErrOverruled) && !isEstimatorFailure(err) {
			s.Best.Retract()
			s.prover.Reset()
		} else if err != nil || s.Best.IsSettled() || s.Best.Setbacks == setbacks {
			return err
		}
	}
}

func (s *strategy) prove(ctx context.Context) error {
	if err := s.runAlgorithm(ctx); err != nil || !s.Best.HasTies() {
		return err
	}
	return s.schedule.Run(ctx, []schedule.Stage{{Start: func() engine.Engine { return tiebreak.New(s.Job, s.prover.Bounds()) }}})
}

// finishWithinBudget makes the most of the levels that may still be asked
// after one has run out, so that there is a plan and a bound to report.
func (s *strategy) finishWithinBudget(ctx context.Context, cause error) error {
	var overBudget *ledger.BudgetError
	for err := cause; errors.As(err, &overBudget) && !s.Best.IsSettled() && s.Best.Proven() < s.Best.LeastTight(); {
		s.Controls.Target = control.Target{SkipLevels: int(s.LastLevel()) - overBudget.Level + 1}
		stages := []schedule.Stage{s.prover.Lazy()}
		if s.options.Algorithm == Auto {
			stages = s.prover.AfterBudget()
		}
		if err = s.schedule.Run(ctx, stages); err != nil && !errors.As(err, new(*ledger.BudgetError)) {
			return err
		}
	}
	if overBudget != nil && s.Best.Proven() >= fixed.Infinite {
		return nil
	}
	return cause
}
