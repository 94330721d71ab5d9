package prover

import (
	"context"
	"runtime/debug"

	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/internal/memory/limits"
	"github.com/plandem-go/plandem/planner/internal/schedule"
	"github.com/plandem-go/plandem/planner/internal/shared/engine"
	"github.com/plandem-go/plandem/search"
)

// searchKnownCosts is A*, raced by a symbolic search where one is possible.
func (p *Prover) searchKnownCosts() engine.Engine {
	k := &knownCosts{Prover: p}
	if !p.prunes() {
		return k
	}
	k.attempts = p.Pace.Pruning
	race := &schedule.Race{
		Favourite:   schedule.Runner{Start: func() engine.Engine { return k }, Bound: func() float64 { return float64(p.Controls.Front) }, Free: p.freeVertices},
		Upper:       func() float64 { return float64(p.Best.LeastTight()) },
		IsCrowded:   p.isCrowded,
		MakeRoom:    p.shedHeuristic,
		OutOfMemory: limits.ErrMemory,
	}
	if len(p.Task.Fluents) == 0 && !p.Costs.PerEdge() {
		race.Rival = schedule.Runner{Start: p.searchSymbolically, Bound: func() float64 { return float64(p.symbolic.bound) }, Free: debug.FreeOSMemory}
		race.IsRivalDue = func() bool { return k.isTight && len(k.attempts) == 0 && p.Controls.Work >= p.Pace.Race }
	}
	return race
}

// isCrowded leaves room for what a search allocates between two looks.
func (p *Prover) isCrowded() bool {
	return p.MemoryLimit > 0 && limits.Resident() > p.MemoryLimit-p.MemoryLimit/16-min(p.MemoryLimit/16, 64<<20)
}

// shedHeuristic gives up improving the heuristic, which takes more memory than using it.
func (p *Prover) shedHeuristic() {
	if p.setUp.heuristic != nil {
		p.setUp.heuristic.Freeze()
	}
	debug.FreeOSMemory()
}

func (p *Prover) freeVertices() {
	p.reopen()
	debug.FreeOSMemory()
}

// knownCosts asks all that is left about the actions, and runs A*. Pruning takes
// time to prepare, so it is tried only after the task has proven not to be
// easy, and once more with a large budget. A* starts again if that gains anything.
type knownCosts struct {
	*Prover
	running  engine.Engine
	attempts []PruningAttempt
	// isTight tells that nothing is left to ask.
	isTight bool
}

func (k *knownCosts) Run(ctx context.Context, budget engine.Work) (engine.Work, bool, error) {
	if k.running == nil {
		k.running = k.Engine(k.tightenAndSearch)
	} else if len(k.attempts) > 0 && k.Controls.Work >= k.attempts[0].After {
		attempt := k.attempts[0]
		k.attempts = k.attempts[1:]
		changed, err := k.prune(ctx, attempt.Budget)
		if changed {
			k.Close()
			k.reopen()
		}
		return 0, false, err
	}
	return k.running.Run(ctx, budget)
}

func (k *knownCosts) tightenAndSearch(ctx context.Context, s *search.Search) error {
	if err := k.Costs.Tighten(ctx, k.Costs.Unfinished(), ledger.Best, ledger.AllLevels); err != nil {
		return err
	}
	k.setUp.refitAt, k.isTight = 0, true
	if err := k.refitHeuristic(ctx); err != nil {
		return err
	}
	return Eagerly(ctx, s)
}

func (k *knownCosts) Close() {
	if k.running != nil {
		k.running.Close()
		k.running = nil
	}
}
