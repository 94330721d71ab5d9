// Package schedule decides which engine works next. It knows engines only by
// their interface and reads no clock, so its choices are the same on every run.
package schedule

import (
	"context"

	"github.com/plandem-go/plandem/planner/internal/shared/engine"
)

// Stage is one way to work at a proof.
type Stage struct {
	Name  string
	Start func() engine.Engine
	// IsOver, unless nil, may end the stage for the next. It gets the work of this
	// stage and of those before it.
	IsOver func(spent engine.Work) bool
}

// Standing is how the run is going.
type Standing struct {
	// Settled ends all work.
	Settled bool
	// Plans counts the best plans so far, and HasPlan tells whether the present one will do.
	Plans   int
	HasPlan bool
	// NeedsCheck tells that a checked plan is wanted soon, and that there is none.
	NeedsCheck bool
	// Lower and Upper enclose the optimum.
	Lower, Upper float64
	// Waited is the work that the proof's calls have been worth.
	Waited engine.Work
}

// Schedule shares a run's work between the stages of a proof and a finder of plans.
type Schedule struct {
	Aim Aim
	// Finder may be nil.
	Finder engine.Engine
	// LeastShare is the finder's share, in percent, however little it seems to pay.
	LeastShare engine.Work
	Look       func() Standing
	// OnStage hears of each stage that starts.
	OnStage func(name string)

	proof, finding tally
	// credit is the work that the finder is owed.
	credit              engine.Work
	started, wasPressed bool
	waited              engine.Work
	rise                history
}

// tally is what one side has spent, in all and when it last brought a better plan.
type tally struct{ spent, atLastPlan engine.Work }

const (
	// proofTurn is long enough to hide the cost of a look at the standing.
	proofTurn = engine.Millisecond
	// A finder's turn is worth starting from leastTurn on. After longestTurn the shares are judged anew.
	leastTurn, longestTurn = 2 * engine.Millisecond, 40 * engine.Millisecond
)

// Run works through the stages until one is done or the run is settled.
func (s *Schedule) Run(ctx context.Context, stages []Stage) error {
	if !s.started {
		s.started, s.credit = true, s.Aim.headStart()
	}
	start := s.proof.spent
	for _, stage := range stages {
		if over, err := s.runStage(ctx, stage, start); !over || err != nil {
			return err
		}
	}
	return nil
}

func (s *Schedule) runStage(ctx context.Context, stage Stage, start engine.Work) (over bool, err error) {
	var prover engine.Engine
	for now := s.Look(); !now.Settled; now = s.Look() {
		if s.Finder != nil && s.credit >= leastTurn {
			if err := s.find(ctx, now); err != nil {
				return false, err
			}
			continue
		}
		if prover == nil {
			s.OnStage(stage.Name)
			prover = stage.Start()
			defer prover.Close()
		} else if stage.IsOver != nil && stage.IsOver(s.proof.spent-start) {
			return true, nil
		}
		spent, done, err := prover.Run(ctx, proofTurn)
		if s.account(spent, s.Look()); done || err != nil {
			return false, err
		}
	}
	return false, nil
}

func (s *Schedule) find(ctx context.Context, before Standing) error {
	spent, done, err := s.Finder.Run(ctx, min(s.credit, longestTurn))
	s.finding.spent, s.credit = s.finding.spent+spent, s.credit-spent
	now := s.Look()
	if s.waited = now.Waited; now.Plans != before.Plans {
		s.finding.atLastPlan = s.finding.spent
	}
	if now.HasPlan && !before.HasPlan && s.Aim != Improve {
		s.credit = min(s.credit, 0) // it was owed for a first plan
	}
	if done {
		s.Finder = nil
	}
	return err
}

// account credits the finder with its share of a turn of the proof.
func (s *Schedule) account(spent engine.Work, now Standing) {
	s.proof.spent += spent
	s.rise.note(s.proof.spent, now.Lower)
	if !now.HasPlan || s.Aim == Improve { // time spent waiting is then time withheld from a plan
		spent += now.Waited - s.waited
	}
	s.waited = now.Waited
	if now.NeedsCheck && !s.wasPressed { // old debts must not delay it
		s.wasPressed, s.credit = true, max(s.credit, longestTurn)
	}
	percent := max(s.share(now), s.LeastShare)
	s.credit += max(spent, 0) * percent / (100 - percent)
}
