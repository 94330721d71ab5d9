package planner

import (
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/internal/steer"
	"github.com/plandem-go/plandem/search"
)

const (
	// negligibleLatency is about what it costs to let an edge wait in the queue.
	negligibleLatency = 200 * time.Nanosecond
	// Without a clock, a call is taken to be worth this much searching. There
	// are a few hundred actions to ask about, but millions of edges.
	assumedActionLatency = 20 * time.Millisecond
	assumedEdgeLatency   = 5 * time.Microsecond
)

// schedule says after how much work Auto changes its ways.
type schedule struct {
	// frugalStart is how long LazySP runs whatever the latency seems to be.
	frugalStart heuristic.Work
	pruning     []pruningStage
}

type pruningStage struct{ after, budget heuristic.Work }

func usualSchedule() schedule {
	return schedule{30 * millisecond, []pruningStage{{10 * millisecond, 60 * millisecond}, {400 * millisecond, 3 * second}}}
}

// errSwitch ends an algorithm so that Auto can go on with another.
var errSwitch = errors.New("another algorithm is due")

// auto starts with the algorithm that asks least, and moves to one that
// searches less once searching has cost more than the calls it could save.
// Answers are saved, so a switch wastes none.
func (r *run) auto(ctx context.Context) error {
	if r.pruning.dependsOnCosts() { // they were for the objective before this one
		r.pruning.stubborn, r.pruning.symmetries = nil, nil
		r.reopen()
	}
	perEdge := r.costs.PerEdge()
	if r.savesCalls() && (perEdge || len(r.costs.Unfinished()) > 0) {
		r.note("lazysp")
		start := r.controls.Work
		err := r.runUntil(
			func() (bool, error) { return r.controls.Work-start > r.schedule.frugalStart+r.worthOfFrugality(), nil },
			func() (search.Result, error) { return r.search.LazySP(ctx, r.recordRound) })
		if !errors.Is(err, errSwitch) {
			return err
		}
	}
	var err error
	switch {
	case r.controls.Target != steer.Target{} || len(r.MaxCalls) > 0 || perEdge && r.savesCalls() || r.Within != 0 && r.savesCalls():
		r.note("lazy")
		_, err = r.search.Lazy(ctx)
	case perEdge:
		r.note("A*")
		_, err = r.search.Beauty(ctx, fixed.Infinite, fixed.Infinite)
	default:
		if err := r.costs.Tighten(ctx, r.costs.Unfinished(), ledger.Best, ledger.AllLevels); err != nil {
			return err
		}
		r.note("A*")
		err = r.searchKnownCosts(ctx)
	}
	return err
}

// runUntil runs an algorithm, and ends it with errSwitch once something is due.
func (r *run) runUntil(due func() (bool, error), algorithm func() (search.Result, error)) error {
	r.upkeep.isSwitchDue = due
	defer func() { r.upkeep.isSwitchDue = nil }()
	_, err := algorithm()
	return err
}

// worthOfFrugality is the time that giving up LazySP might cost in calls: all
// that remain if there is one per action, else a few times those made so far.
func (r *run) worthOfFrugality() heuristic.Work {
	if r.costs.PerEdge() {
		return 2 * r.estimatorEffort()
	}
	return heuristic.Work(len(r.costs.Unfinished())) * r.latency()
}

// latency is the work that one last-level call is worth.
func (r *run) latency() heuristic.Work {
	last := len(r.costs.Calls) - 1
	switch {
	case r.Latency != nil:
		return heuristic.Work(*r.Latency)
	case r.MeasureLatency && r.costs.Calls[last] > 0:
		return heuristic.Work(r.costs.WaitedLast) / r.costs.Calls[last]
	case r.costs.PerEdge():
		return heuristic.Work(assumedEdgeLatency)
	}
	return heuristic.Work(assumedActionLatency)
}

func (r *run) estimatorEffort() heuristic.Work {
	last := len(r.costs.Calls) - 1
	switch {
	case r.Latency == nil && r.MeasureLatency:
		return heuristic.Work(r.costs.Waited)
	case r.Latency == nil:
		return r.costs.Calls[last] * heuristic.Work(assumedEdgeLatency)
	}
	return r.costs.Calls[last] * r.latency()
}

// note records an algorithm that Auto has picked.
func (r *run) note(algorithm string) {
	if !slices.Contains(r.picked, algorithm) {
		r.picked = append(r.picked, algorithm)
	}
}

func (r *run) describeStrategy() string {
	if len(r.picked) == 0 {
		return ""
	}
	var aids []string
	if guide := r.upkeep.guide; guide != nil && guide.Version() > 0 {
		if guide.Improvable() {
			aids = append(aids, string(SCP))
		}
		if guide.UsesLMCut() {
			aids = append(aids, string(LMCut))
		} else if !guide.Improvable() {
			aids = append(aids, string(HMax))
		}
	}
	if aids = append(aids, r.pruning.names()...); len(aids) == 0 {
		aids = append(aids, "no heuristic")
	}
	return strings.Join(r.picked, ", then ") + " with " + strings.Join(aids, ", ")
}
