package schedule

import (
	"context"
	"errors"
	"math"

	"github.com/plandem-go/plandem/planner/internal/shared/engine"
)

// Runner is an engine in a Race.
type Runner struct {
	Start func() engine.Engine
	// Bound is the lower bound that it has shown by itself.
	Bound func() float64
	// Free gives back what it still holds after it was closed.
	Free func()

	engine engine.Engine
	spent  engine.Work
	rise   history
	state  runnerState
}

type runnerState int

const (
	running runnerState = iota
	// A benched runner was closed to make room, and starts again if the other is out.
	benched
	out
)

// Race is an engine that shares its work between two ways to a proof, by how
// soon each promises to end. When memory runs short it gives up one thing after
// another. It is done when the favourite is.
type Race struct {
	// Rival may have no Start. It joins once IsRivalDue.
	Favourite, Rival Runner
	IsRivalDue       func() bool
	// Upper is the cost of the best plan, and may be huge.
	Upper func() float64
	// IsCrowded reports whether memory is short, and MakeRoom frees what no runner needs.
	IsCrowded func() bool
	MakeRoom  func()
	// OutOfMemory is the error of a runner that was refused memory.
	OutOfMemory error

	// credit is the work that the rival is owed.
	credit, sinceLook engine.Work
	// rivalsTurn lasts until its credit is used up, so that caches stay warm.
	joined, rivalsTurn, madeRoom bool
}

const (
	// trial is the rival's work before it is judged, and lookEvery the work between looks at memory.
	trial, lookEvery = 150 * engine.Millisecond, 8 * engine.Millisecond
	rivalTurn        = 10 * engine.Millisecond
	// Shares of the rival, in percent. One that is far behind still gets some, since bounds rise in steps.
	shareOnTrial, shareAhead, shareClose, shareBehind, shareFarBehind = 30, 90, 25, 5, 2
)

// Run implements engine.Engine.
func (r *Race) Run(ctx context.Context, budget engine.Work) (engine.Work, bool, error) {
	runner := r.next()
	if runner == nil {
		return 0, true, r.OutOfMemory
	} else if runner.engine == nil {
		runner.engine, runner.spent, runner.rise = runner.Start(), 0, nil
	}
	spent, done, err := runner.engine.Run(ctx, budget)
	runner.spent += spent
	runner.rise.note(runner.spent, runner.Bound())
	r.account(runner, spent)
	switch {
	case errors.Is(err, r.OutOfMemory) && ctx.Err() == nil, done && err == nil && runner == &r.Rival:
		runner.retire(out)
		return spent, false, nil
	case done || err != nil:
		return spent, done, err
	}
	if r.sinceLook += spent; r.sinceLook >= lookEvery {
		if r.sinceLook = 0; r.IsCrowded() {
			r.giveWay()
		}
	}
	return spent, false, nil
}

func (r *Race) next() *Runner {
	favourite, rival := &r.Favourite, &r.Rival
	if rival.Start == nil {
		rival.state = out
	} else if !r.joined && r.IsRivalDue() {
		r.joined, r.credit = true, rivalTurn
	}
	r.rivalsTurn = r.credit >= rivalTurn || r.rivalsTurn && r.credit > 0
	switch {
	case favourite.state == running && (rival.state != running || !r.rivalsTurn):
		return favourite
	case rival.state == running:
		return rival
	}
	for _, runner := range []*Runner{favourite, rival} {
		if runner.state == benched {
			runner.state = running
			return runner
		}
	}
	return nil
}

func (r *Race) account(runner *Runner, spent engine.Work) {
	if runner == &r.Rival {
		r.credit -= spent
	} else if r.joined && r.Rival.state == running {
		share := r.share()
		r.credit += spent * share / (100 - share)
	}
}

func (r *Race) share() engine.Work {
	if r.Rival.spent < trial {
		return shareOnTrial
	}
	switch lag := r.lag(); {
	case lag < 0:
		return shareAhead
	case lag < 1:
		return shareClose
	case lag < 6:
		return shareBehind
	}
	return shareFarBehind
}

// lag is how many more doublings of work the rival needs than the favourite, to
// reach a bound somewhat above both of theirs.
func (r *Race) lag() float64 {
	lead := max(r.Favourite.Bound(), r.Rival.Bound(), 1)
	target := max(min(r.Upper(), 1.25*lead), lead)
	return r.Rival.doublingsTo(target) - r.Favourite.doublingsTo(target)
}

// doublingsTo extrapolates the logarithm of the work at which the bound reaches a target.
func (r *Runner) doublingsTo(target float64) float64 {
	// A bound that has stalled will rise in the end.
	const leastRise = 0.004
	rate := max(r.rise.rate(r.spent, r.Bound()), leastRise*target)
	return math.Log2(float64(r.spent+1)) + (target-r.Bound())/rate
}

// giveWay frees first what costs least to lose. The last runner keeps its memory to the end.
func (r *Race) giveWay() {
	favourite, rival := &r.Favourite, &r.Rival
	switch {
	case !r.madeRoom:
		r.madeRoom = true
		r.MakeRoom()
	case favourite.state == running && rival.state == running && rival.engine != nil:
		if r.lag() < 0 {
			favourite.retire(benched)
		} else {
			rival.retire(benched)
		}
	case favourite.state == running && rival.state != out:
		favourite.retire(out)
	case rival.state == running && favourite.state == benched:
		rival.retire(out)
	}
}

func (r *Runner) retire(state runnerState) {
	r.close()
	r.Free()
	r.state = state
}

func (r *Runner) close() {
	if r.engine != nil {
		r.engine.Close()
		r.engine = nil
	}
}

// Close implements engine.Engine.
func (r *Race) Close() {
	r.Favourite.close()
	r.Rival.close()
}
