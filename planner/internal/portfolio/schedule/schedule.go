// Package schedule decides which engine works next, and on which thread. One
// engine leads, and others take turns beside it as their paces allow.
//
// It knows engines only by their interfaces and reads no clock. A turn that is
// run ahead on a spare thread is published only when it is due, so the choices
// are the same on every run and for any number of threads.
package schedule

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync/atomic"

	"github.com/plandem-go/plandem/planner/internal/shared/engine"
)

const (
	// LeadTurn is long enough to hide the cost of a look at the standing.
	LeadTurn = engine.Millisecond
	// memoryTurn is the work between two looks at the memory in use.
	memoryTurn = 8 * engine.Millisecond
)

// Stage is one way to lead a proof.
type Stage struct {
	// Start returns the lead. It may be called again after the lead gave way for memory.
	Start func() engine.Engine
	// Sides, unless nil, returns those that end with the stage.
	Sides func() []*Side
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
	// The schedule fills in the work of the leads with their aids, and that of the whole proof.
	Lead, Proof engine.Work
}

// Schedule shares a run's work. Call Close when done.
type Schedule struct {
	// Sides work beside every stage.
	Sides   []*Side
	Look    func() Standing
	Memory  Memory
	Threads int
	// Lent counts the turns that are running on spare threads.
	Lent *atomic.Int32
	// OnAhead, for tests, leaves to a spare thread every turn that one may take, and hears of each when it is due.
	OnAhead func(engine.Side)

	spare chan struct{}
	// lead includes the aids.
	lead, rival engine.Work
	memoryDueAt engine.Work
}

// Close ends the sides.
func (s *Schedule) Close() {
	for _, side := range s.Sides {
		side.retire(out)
	}
}

// Run works through the stages until one is done or the run is settled.
func (s *Schedule) Run(ctx context.Context, stages []Stage) error {
	if s.spare == nil {
		s.spare = make(chan struct{}, max(s.Threads, 1)-1)
	}
	start := s.lead + s.rival
	for i, stage := range stages {
		if i == len(stages)-1 {
			stage.IsOver = nil
		}
		over, err := s.runStage(ctx, stage, start)
		if !over || err != nil {
			return err
		}
	}
	return nil
}

func (s *Schedule) look() Standing {
	now := s.Look()
	now.Lead, now.Proof = s.lead, s.lead+s.rival
	return now
}

// stageRun is a stage under way.
type stageRun struct {
	*Schedule
	Stage
	sides []*Side
	// leader is nil until the lead's first turn, and while it is not running.
	leader engine.Engine
	state  state
}

func (s *Schedule) runStage(ctx context.Context, stage Stage, start engine.Work) (over bool, err error) {
	var own []*Side
	if stage.Sides != nil {
		own = stage.Sides()
	}
	r := &stageRun{Schedule: s, Stage: stage, sides: slices.Concat(own, s.Sides)}
	defer func() {
		r.closeLead()
		for _, side := range own {
			side.retire(out)
		}
	}()
	for now := s.look(); !now.Settled; now = s.look() {
		side, budget, err := r.nextSide(ctx, now)
		done := false
		switch {
		case err != nil:
		case side != nil:
			err = r.runSide(ctx, side, budget, now)
		case r.state != running:
			err = r.recall()
		case r.leader != nil && stage.IsOver != nil && stage.IsOver(now.Proof-start):
			return true, nil
		default:
			done, err = r.runLead(ctx)
		}
		if done || err != nil {
			return false, err
		}
		if err := r.tendMemory(); err != nil {
			return false, err
		}
	}
	return false, nil
}

// nextSide starts the turns that can be run ahead, and returns a side whose turn is due, or nil.
func (r *stageRun) nextSide(ctx context.Context, now Standing) (next *Side, nextBudget engine.Work, err error) {
	for _, side := range r.sides {
		if side.state != running {
			continue
		}
		budget, isDue := side.Pace.Next(now)
		if budget > 0 && side.turn == nil && side.Engine.IsIndependent() {
			if err := side.Engine.Prepare(ctx); err != nil {
				return nil, 0, err
			}
			side.turn = r.runAhead(ctx, side, budget)
		}
		if isDue && next == nil {
			next, nextBudget = side, budget
		}
	}
	if rival := r.rivalSide(); next == nil && r.state != running && rival != nil && rival.state == running {
		return rival, rival.AloneTurn, nil
	}
	return next, nextBudget, nil
}

func (r *stageRun) runSide(ctx context.Context, side *Side, budget engine.Work, before Standing) error {
	var failure error
	if side.turn != nil {
		if r.OnAhead != nil && cap(r.spare) > 0 {
			<-side.turn.taken
			r.OnAhead(side.Engine)
		}
		failure = side.turn.finish()
		side.turn = nil
	} else if err := side.Engine.Prepare(ctx); err != nil {
		return err
	} else {
		failure = side.Engine.Work(side.context(ctx), budget)
	}
	spent, done, err := side.Engine.Publish(ctx)
	switch side.Role {
	case Rival:
		r.rival += spent
	case Aid:
		r.lead += spent
	default: // the others earn no share for anyone
	}
	side.Pace.Pay(spent, before, r.look())
	err = cmp.Or(err, failure)
	if side.Role == Rival && r.isRefusedMemory(ctx, err) || done && err == nil {
		side.retire(out)
		return nil
	}
	return err
}

func (r *stageRun) runLead(ctx context.Context) (done bool, err error) {
	if r.leader == nil {
		r.leader = r.Start()
	}
	spent, done, err := r.leader.Run(ctx, LeadTurn)
	r.lead += spent
	if r.isRefusedMemory(ctx, err) && r.rivalSide() != nil {
		r.retireLead(out)
		return false, nil
	}
	return done, err
}

func (r *stageRun) isRefusedMemory(ctx context.Context, err error) bool {
	return err != nil && errors.Is(err, r.Memory.Refusal) && ctx.Err() == nil
}

func (r *stageRun) closeLead() {
	if r.leader != nil {
		r.leader.Close()
		r.leader = nil
	}
}
