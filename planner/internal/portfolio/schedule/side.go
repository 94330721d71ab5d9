package schedule

import (
	"context"
	"fmt"
	"runtime/debug"
	"sync/atomic"

	"github.com/plandem-go/plandem/planner/internal/shared/engine"
)

// Role says what a side is to the lead.
type Role int

// The roles.
const (
	// Aid makes the lead's search smaller, and is the first to give way for memory.
	Aid Role = iota
	// Rival can finish the proof without the lead. All but the first of a stage give way with the aids.
	Rival
	// Finder proves nothing.
	Finder
	// Bounder raises the bound by itself. Its work earns the others nothing, and it gives way with the aids.
	Bounder
)

// Pace says when a side works.
type Pace interface {
	// Next returns the budget of the next turn, or 0 while there is nothing to do,
	// and whether the turn is due.
	Next(now Standing) (budget engine.Work, isDue bool)
	// Pay follows each turn.
	Pay(spent engine.Work, before, now Standing)
}

// Side is an engine with its place in the schedule.
type Side struct {
	Engine engine.Side
	Role   Role
	Pace   Pace
	// For a Rival: Leads reports whether it promises to end before the lead, and
	// AloneTurn is its budget while the lead is not running.
	Leads     func() bool
	AloneTurn engine.Work

	state state
	// turn is the one that is being run ahead, or nil.
	turn *turn
	// ctx lasts until the side retires, since a search may keep it from turn to turn.
	ctx    context.Context
	cancel context.CancelFunc
}

type state int

const (
	running state = iota
	// A benched engine was closed to make room, and starts again if the other is out.
	benched
	out
)

func (s *Side) context(parent context.Context) context.Context {
	if s.ctx == nil {
		s.ctx, s.cancel = context.WithCancel(parent)
	}
	return s.ctx
}

// retire drops a turn that is under way, and closes the engine.
func (s *Side) retire(to state) {
	if s.ctx != nil {
		s.cancel()
		s.ctx = nil
	}
	if s.turn != nil {
		s.turn.abandon()
		s.turn = nil
	}
	if s.state == running {
		s.Engine.Close()
	}
	s.state = to
}

// turn is one call of Work, made by a spare thread or else by the scheduler when it is due.
type turn struct {
	work func() error
	// isTaken goes to whoever starts it, or gives it up.
	isTaken     atomic.Bool
	taken, done chan struct{}
	err         error
}

func (s *Schedule) runAhead(ctx context.Context, side *Side, budget engine.Work) *turn {
	ctx = side.context(ctx)
	t := &turn{work: func() error { return side.Engine.Work(ctx, budget) }, taken: make(chan struct{}), done: make(chan struct{})}
	if cap(s.spare) > 0 {
		go s.offer(t)
	}
	return t
}

// offer runs a turn as soon as a thread is spare, unless it is taken before.
func (s *Schedule) offer(t *turn) {
	select {
	case s.spare <- struct{}{}:
	case <-t.taken:
		return
	}
	defer func() { <-s.spare }()
	if !t.take() {
		return
	}
	s.Lent.Add(1)
	defer func() {
		if cause := recover(); cause != nil { // nothing above this goroutine could report it
			t.err = fmt.Errorf("%v\n%s", cause, debug.Stack())
		}
		s.Lent.Add(-1)
		close(t.done)
	}()
	t.err = t.work()
}

func (t *turn) take() bool {
	if t.isTaken.Swap(true) {
		return false
	}
	close(t.taken)
	return true
}

func (t *turn) finish() error {
	if t.take() {
		return t.work()
	}
	<-t.done
	return t.err
}

func (t *turn) abandon() {
	if !t.take() {
		<-t.done
	}
}
