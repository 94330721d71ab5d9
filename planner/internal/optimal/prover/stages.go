package prover

import (
	"context"
	"slices"

	"github.com/plandem-go/plandem/internal/control"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/planner/internal/costs/latency"
	"github.com/plandem-go/plandem/planner/internal/optimal/learning"
	"github.com/plandem-go/plandem/planner/internal/schedule"
	"github.com/plandem-go/plandem/planner/internal/shared/engine"
	"github.com/plandem-go/plandem/search"
)

// Pace says after how much work the automatic stages change their ways.
type Pace struct {
	// FrugalStart is how long LazySP runs whatever the latency seems to be.
	FrugalStart engine.Work
	Pruning     []PruningAttempt
	// Race is when a symbolic search joins A*, once all pruning has been tried.
	Race engine.Work
	// Hurried makes a search pause whenever it can, so that even a tiny one changes its ways.
	Hurried bool
}

// PruningAttempt is made once a search has taken so much work.
type PruningAttempt struct{ After, Budget engine.Work }

// UsualPace suits tasks of any size.
func UsualPace() Pace {
	const ms = engine.Millisecond
	return Pace{10 * ms, []PruningAttempt{{10 * ms, 60 * ms}, {400 * ms, 3 * engine.Second}}, 400 * ms, false}
}

// Eagerly is A* that estimates edges as it generates them.
func Eagerly(ctx context.Context, s *search.Search) error {
	_, err := s.Beauty(ctx, fixed.Infinite, fixed.Infinite)
	return err
}

// Stage returns the stage that runs an algorithm to its end.
func (p *Prover) Stage(name string, algorithm Algorithm) schedule.Stage {
	return schedule.Stage{Name: name, Start: func() engine.Engine { return p.Engine(algorithm) }}
}

// Lazy is the stage of that algorithm.
func (p *Prover) Lazy() schedule.Stage {
	return p.Stage("lazy", func(ctx context.Context, s *search.Search) error {
		_, err := s.Lazy(ctx)
		return err
	})
}

// LazySP is the stage of that algorithm, with so many levels asked of every edge.
func (p *Prover) LazySP(eagerLevels int) schedule.Stage {
	return p.Stage("lazysp", func(ctx context.Context, s *search.Search) error {
		p.setUp.frugal, p.Controls.EagerLevels = true, eagerLevels
		defer func() { p.setUp.frugal = false }()
		_, err := s.LazySP(ctx, p.OnRound)
		return err
	})
}

// Auto starts with the algorithm that asks least, and moves to one that
// searches less once searching has cost more than the calls it could save.
// Answers are saved, so a switch wastes none. Under a budget it leaves out
// those that would ask for everything.
func (p *Prover) Auto(budgeted bool) []schedule.Stage {
	if p.pruning.dependsOnCosts() { // they were for the objective before this one
		p.pruning.forgetCosts()
		p.reopen()
	}
	stages := []schedule.Stage{{Name: "A*", Start: p.searchKnownCosts}}
	switch dear := p.Latency.IsDear(); {
	case !dear && p.Costs.PerEdge():
		stages[0] = p.Stage("A*", Eagerly)
	case dear && p.Costs.PerEdge():
		stages = p.stagesPerEdge(budgeted)
	case dear && len(p.Costs.Unfinished()) > 0:
		stages = append(p.stagesPerAction(), stages...)
	}
	if p.Controls.Target != (control.Target{}) || budgeted {
		stages = append(slices.DeleteFunc(stages, func(s schedule.Stage) bool { return s.Name != "lazysp" }), p.Lazy())
	}
	if p.Latency.Source == latency.Program && !p.Controls.Target.Upper && p.Heuristic != nil {
		return p.withLearning(stages, budgeted)
	}
	return stages
}

// AfterBudget is Auto for the levels that a budget has left.
func (p *Prover) AfterBudget() []schedule.Stage {
	if p.learning != nil {
		return p.withLearning([]schedule.Stage{p.Lazy()}, true)
	}
	return []schedule.Stage{p.Lazy()}
}

// until ends a stage once it has spent, with those before it, more than the
// calls that the next one might add are worth.
func (p *Prover) until(stage schedule.Stage, worth func() engine.Work) schedule.Stage {
	stage.IsOver = func(spent engine.Work) bool { return spent > p.Pace.FrugalStart+worth() }
	return stage
}

func (p *Prover) stagesPerEdge(budgeted bool) []schedule.Stage {
	// Lazy asks the last level about once for each state that it expands.
	const storedPerExpanded = 4
	lastLevel := func() engine.Work { return p.Controls.States / storedPerExpanded * p.Latency.Call(p.LastLevel()) }
	cheapLevels := int(p.LastLevel()) - 1
	if cheapLevels == 0 || budgeted {
		return []schedule.Stage{p.until(p.LazySP(0), lastLevel), p.Lazy()}
	}
	// Most rounds of LazySP are about cheap levels. Asking those of every edge saves them.
	cheap := func() engine.Work { return min(lastLevel(), p.Controls.States*p.Latency.Cheap()) }
	return []schedule.Stage{p.until(p.LazySP(0), cheap), p.until(p.LazySP(cheapLevels), lastLevel), p.Lazy()}
}

func (p *Prover) stagesPerAction() []schedule.Stage {
	return []schedule.Stage{p.until(p.LazySP(0), func() engine.Work { return p.everything() / 4 }), p.until(p.Lazy(), p.everything)}
}

// everything is what asking the last level about every action is still worth.
func (p *Prover) everything() engine.Work {
	if answered := p.Costs.Answered(); answered != p.unfinishedAt || p.unfinished == 0 {
		p.unfinished, p.unfinishedAt = p.Costs.Classes(p.Costs.Unfinished()), answered
	}
	return engine.Work(p.unfinished) * p.Latency.Call(p.LastLevel())
}

// withLearning puts first the search that is made for answers which serve many
// edges, for as long as they do.
func (p *Prover) withLearning(others []schedule.Stage, budgeted bool) []schedule.Stage {
	stage := schedule.Stage{Name: "learning", Start: func() engine.Engine {
		if p.learning == nil {
			p.learning = learning.New(p.Job, *p.Heuristic, p.prunes())
		}
		return p.learning.Engine(&p.setUp.spent)
	}}
	switch {
	case p.Costs.SeesStates():
		// A few answers without "given" do not show that none will have one.
		const patience, tolerated = 24, 4
		stage.IsOver = func(engine.Work) bool {
			general, particular := p.Costs.Generality()
			return particular > patience+tolerated*general
		}
		if stage.IsOver(0) {
			return others
		}
	case !p.Costs.Shares() || !p.Latency.IsDear() || p.Costs.PerEdge():
		return others
	case !budgeted && p.Controls.Target == (control.Target{}):
		stage, others = p.until(stage, p.everything), others[len(others)-1:]
	}
	return append([]schedule.Stage{stage}, others...)
}
