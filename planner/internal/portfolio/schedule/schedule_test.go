package schedule

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/planner/internal/shared/engine"
)

var errNoMemory = errors.New("no memory")

// fake is a lead or a side that spends every budget in full, and logs what others could see of it.
type fake struct {
	name         string
	log          *[]string
	spent, needs engine.Work
	turn         engine.Work
	independent  bool
	onWork       func()
	err          error
}

func (f *fake) note(event string)             { *f.log = append(*f.log, event+" "+f.name) }
func (f *fake) IsIndependent() bool           { return f.independent }
func (f *fake) Prepare(context.Context) error { return nil }
func (f *fake) Close()                        { f.note("close") }
func (f *fake) isDone() bool                  { return f.needs > 0 && f.spent >= f.needs }

func (f *fake) Run(_ context.Context, budget engine.Work) (engine.Work, bool, error) {
	f.spent += budget
	if f.onWork != nil {
		f.onWork()
	}
	return budget, f.isDone(), f.err
}

func (f *fake) Work(_ context.Context, budget engine.Work) error {
	f.turn = budget
	if f.onWork != nil {
		f.onWork()
	}
	return f.err
}

func (f *fake) Publish(context.Context) (engine.Work, bool, error) {
	f.spent += f.turn
	return f.turn, f.isDone(), nil
}

// evenPace gives a side a turn after every so much work of the lead.
type evenPace struct{ every, dueAt engine.Work }

func (p *evenPace) Next(now Standing) (engine.Work, bool) { return p.every, now.Lead >= p.dueAt }
func (p *evenPace) Pay(engine.Work, Standing, Standing)   { p.dueAt += 2 * p.every }

type bench struct {
	Schedule
	now Standing
	log []string
}

func newBench(threads int) *bench {
	b := &bench{}
	b.Schedule = Schedule{Threads: threads, Lent: new(atomic.Int32), Look: func() Standing { return b.now }}
	b.Memory = Memory{Refusal: errNoMemory, FreeLead: func() {}}
	return b
}

func (b *bench) fake(name string, needs engine.Work) *fake {
	return &fake{name: name, log: &b.log, needs: needs}
}

func (f *fake) stage(until engine.Work, sides ...*Side) Stage {
	return Stage{
		Start:  func() engine.Engine { f.note("start"); return f },
		Sides:  func() []*Side { return sides },
		IsOver: func(spent engine.Work) bool { return until > 0 && spent >= until },
	}
}

func (f *fake) side(role Role, every engine.Work) *Side {
	return &Side{Engine: f, Role: role, Pace: &evenPace{every: every}, AloneTurn: every}
}

func TestAStageThatIsOverMakesWayAndOneThatIsDoneEndsTheRun(t *testing.T) {
	b := newBench(1)
	first, second := b.fake("first", 0), b.fake("second", 7*LeadTurn)
	require.NoError(t, b.Run(t.Context(), []Stage{first.stage(5 * LeadTurn), second.stage(50 * LeadTurn), b.fake("third", 0).stage(0)}))
	require.Equal(t, []string{"start first", "close first", "start second", "close second"}, b.log)
	require.Equal(t, []engine.Work{5 * LeadTurn, 7 * LeadTurn}, []engine.Work{first.spent, second.spent})
}

func TestTheLastStageIsNeverOver(t *testing.T) {
	b := newBench(1)
	last := b.fake("last", 9*LeadTurn)
	require.NoError(t, b.Run(t.Context(), []Stage{last.stage(LeadTurn)}))
	require.Equal(t, last.needs, last.spent)
}

func TestASideCanSettleTheRunBeforeTheLeadStarts(t *testing.T) {
	b := newBench(1)
	finder := b.fake("finder", 0)
	finder.onWork = func() { b.now.Settled = true }
	b.Sides = []*Side{finder.side(Finder, LeadTurn)}
	require.NoError(t, b.Run(t.Context(), []Stage{b.fake("lead", 0).stage(0)}))
	require.Empty(t, b.log)
}

func TestASideThatIsDoneGetsNoMoreTurnsAndDoesNotEndTheRun(t *testing.T) {
	b := newBench(1)
	lead, rival := b.fake("lead", 50*LeadTurn), b.fake("rival", 3*LeadTurn)
	require.NoError(t, b.Run(t.Context(), []Stage{lead.stage(0, rival.side(Rival, LeadTurn))}))
	require.Equal(t, []engine.Work{lead.needs, rival.needs}, []engine.Work{lead.spent, rival.spent})
}

func TestAnErrorOrAPanicOfASideEndsTheRun(t *testing.T) {
	for _, threads := range []int{1, 2} {
		b := newBench(threads)
		side := b.fake("side", 0)
		side.independent, side.err = true, errors.New("fault")
		require.ErrorIs(t, b.Run(t.Context(), []Stage{b.fake("lead", 0).stage(0, side.side(Aid, LeadTurn))}), side.err)
	}
	b, started := newBench(2), make(chan struct{})
	lead, side := b.fake("lead", 0), b.fake("side", 0)
	side.independent, side.onWork = true, func() { close(started); panic("oops") }
	lead.onWork = func() { <-started }
	late := &Side{Engine: side, Pace: &evenPace{every: LeadTurn, dueAt: LeadTurn}}
	require.ErrorContains(t, b.Run(t.Context(), []Stage{lead.stage(0, late)}), "oops")
}

func TestTurnsThatRunAheadArePublishedAtTheSamePointsForAnyThreads(t *testing.T) {
	trace := func(threads int) (seen []string) {
		b := newBench(threads)
		lead, aid, finder := b.fake("lead", 200*LeadTurn), b.fake("aid", 0), b.fake("finder", 0)
		aid.independent, finder.independent = true, true
		lead.onWork = func() { seen = append(seen, fmt.Sprint(aid.spent, finder.spent)) }
		b.Sides = []*Side{aid.side(Aid, 7*LeadTurn), finder.side(Finder, 2*LeadTurn)}
		require.NoError(t, b.Run(t.Context(), []Stage{lead.stage(0)}))
		b.Close()
		require.Zero(t, b.Lent.Load())
		require.Positive(t, min(aid.spent, finder.spent))
		return seen
	}
	require.Equal(t, trace(1), trace(2))
	require.Equal(t, trace(1), trace(4))
}

func TestShortMemoryCostsTheAidsFirstThenTheLoserAndTheRunLast(t *testing.T) {
	for rivalLeads, want := range map[bool][]string{
		false: {"start lead", "close aid", "close rival", "close lead"},
		true:  {"start lead", "close aid", "close lead", "close rival", "start lead"},
	} {
		b := newBench(1)
		lead, rival := b.fake("lead", 0), b.fake("rival", 0)
		looks := 0
		b.Memory.IsShort = func() bool {
			looks++
			if looks == 8 {
				require.Equal(t, want, b.log)
				lead.err, rival.err = errNoMemory, errNoMemory
			}
			return looks > 2
		}
		side := rival.side(Rival, LeadTurn)
		side.Leads = func() bool { return rivalLeads }
		require.ErrorIs(t, b.Run(t.Context(), []Stage{lead.stage(0, b.fake("aid", 0).side(Aid, LeadTurn), side)}), errNoMemory)
		require.GreaterOrEqual(t, looks, 8)
	}
}
