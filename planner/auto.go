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
	// Whoever keeps answers in a cache finds them dear.
	assumedCachedLatency = time.Millisecond
	// A shorter wait is not acted on, so that quick runs are repeatable.
	noticeableWait = 200 * time.Millisecond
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
			func() (search.Result, error) { return r.lazySP(ctx) })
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
	return heuristic.Work(len(r.costs.Unfinished())) * r.actionLatency()
}

// measuresLatency is false with a cache, because a second run must ask the
// same questions as the first to find them all answered.
func (r *run) measuresLatency() bool {
	return r.MeasureLatency && r.Algorithm == Auto && r.Latency == nil && r.Cache == nil
}

// actionLatency is the work that one last-level call about an action is worth.
func (r *run) actionLatency() heuristic.Work {
	switch calls := r.costs.Calls[len(r.costs.Calls)-1]; {
	case r.Latency != nil:
		return heuristic.Work(min(*r.Latency, time.Minute))
	case r.measuresLatency() && calls > 0:
		return heuristic.Work(r.costs.WaitedLast) / calls
	}
	return heuristic.Work(assumedActionLatency)
}

// estimatorEffort is the work that the answers so far are worth.
func (r *run) estimatorEffort() heuristic.Work {
	latency, last := assumedEdgeLatency, len(r.costs.Calls)-1
	switch {
	case r.measuresLatency() && r.costs.Waited > noticeableWait:
		return heuristic.Work(r.costs.Waited)
	case r.Latency != nil:
		latency = min(*r.Latency, time.Minute) // keeps the product in range
	case r.Cache != nil:
		latency = assumedCachedLatency
	}
	return (r.costs.Calls[last] + r.costs.CacheHits[last]) * heuristic.Work(latency)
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
