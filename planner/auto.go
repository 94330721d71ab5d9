package planner

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/plandem-go/plandem/internal/control"
	"github.com/plandem-go/plandem/internal/heuristic"
)

// schedule says after how much work Auto changes its ways.
type schedule struct {
	// frugalStart is how long LazySP runs whatever the latency seems to be.
	frugalStart heuristic.Work
	pruning     []pruningStage
}

type pruningStage struct{ after, budget heuristic.Work }

func usualSchedule() schedule {
	return schedule{10 * millisecond, []pruningStage{{10 * millisecond, 60 * millisecond}, {400 * millisecond, 3 * second}}}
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
	stages := []stage{{"A*", nil, r.searchKnownCosts}}
	switch {
	case !r.savesCalls() && r.costs.PerEdge():
		stages[0].run = r.eagerly
	case r.savesCalls() && r.costs.PerEdge():
		stages = r.stagesPerEdge()
	case r.savesCalls() && len(r.costs.Unfinished()) > 0:
		stages = append(r.stagesPerAction(), stages...)
	}
	if r.controls.Target != (control.Target{}) || len(r.MaxCalls) > 0 { // A* would ask for everything
		stages = slices.DeleteFunc(stages, func(s stage) bool { return s.name != "lazysp" })
		stages = append(stages, stage{"lazy", nil, r.lazy})
	}
	start := r.spent()
	for _, stage := range stages {
		r.note(stage.name)
		err := r.runUntil(ctx, func() (bool, error) {
			return stage.allowance != nil && r.spent()-start > r.schedule.frugalStart+stage.allowance(), nil
		}, stage.run)
		if !errors.Is(err, errSwitch) {
			return err
		}
	}
	return errSwitch // unreachable: the last stage has no allowance
}

// stage is an algorithm that Auto runs until it has spent, with those before
// it, more than the calls that the next one might add are worth.
type stage struct {
	name string
	// allowance is nil for the last stage.
	allowance func() heuristic.Work
	run       func(context.Context) error
}

func (r *run) stagesPerEdge() []stage {
	// Lazy asks the last level about once for each state that it expands.
	const storedPerExpanded = 4
	lastLevel := func() heuristic.Work { return r.controls.States / storedPerExpanded * r.latency() }
	stages := []stage{{"lazysp", lastLevel, r.lazySP}, {"lazy", nil, r.lazy}}
	if cheapLevels := len(r.costs.Calls) - 1; cheapLevels > 0 && len(r.MaxCalls) == 0 {
		// Most rounds of LazySP are about cheap levels. Asking those of every edge saves them.
		first := stage{"lazysp", func() heuristic.Work { return min(lastLevel(), r.controls.States*r.cheapLatency()) }, r.lazySP}
		stages[0].run = func(ctx context.Context) error {
			r.controls.EagerLevels = cheapLevels
			return r.lazySP(ctx)
		}
		stages = append([]stage{first}, stages...)
	}
	return stages
}

func (r *run) stagesPerAction() []stage {
	everything := func() heuristic.Work { return heuristic.Work(len(r.costs.Unfinished())) * r.latency() }
	return []stage{{"lazysp", func() heuristic.Work { return everything() / 4 }, r.lazySP}, {"lazy", everything, r.lazy}}
}

// spent is the work of the search and of its heuristic's set-up.
func (r *run) spent() heuristic.Work {
	if r.upkeep.guide == nil {
		return r.controls.Work
	}
	return r.controls.Work + r.upkeep.guide.Spent
}

// runUntil runs an algorithm, and ends it with errSwitch once something is due.
func (r *run) runUntil(ctx context.Context, due func() (bool, error), algorithm func(context.Context) error) error {
	r.upkeep.isSwitchDue = due
	defer func() { r.upkeep.isSwitchDue = nil }()
	return algorithm(ctx)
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
