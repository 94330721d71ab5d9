// Package admissible builds the heuristic for a search and improves it while the
// search runs, so that set-up stays in proportion to the time spent.
package admissible

import (
	"context"
	"math"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/heuristic/relax"
	"github.com/plandem-go/plandem/internal/heuristic/scp"
	"github.com/plandem-go/plandem/statespace"
)

// Kind selects the heuristic.
type Kind int

// The kinds. Auto is SCP, joined by LM-cut where that is worth its time. With
// numbers, it is whichever heuristics are.
const (
	Auto Kind = iota
	HMax
	LMCut
	SCP
)

// Guide is a control.Heuristic for a task.
type Guide struct {
	task    *fdr.Task
	space   *statespace.Space
	kind    Kind
	threads int

	costs   Costs
	version int
	// Spent is the work that set-up has taken.
	Spent heuristic.Work
	// PaysSurcharges promises, before the first improvement, that each edge costs
	// its action's lower bound plus what the task's surcharges add.
	PaysSurcharges bool

	abstractions *scp.Heuristic
	relaxation   *relax.Relaxation
	useLMCut     bool
	// numbers is nil for a classical task.
	numbers  *numbers
	proven   fixed.Cost
	expanded int64
}

// New returns a guide on lower bounds that hold in every state. Kinds that use
// SCP know nothing until improved.
func New(task *fdr.Task, space *statespace.Space, kind Kind, floor func(action int32) fixed.Cost, threads int) *Guide {
	g := &Guide{task: task, space: space, kind: kind, threads: threads, useLMCut: kind == LMCut}
	if len(task.Fluents) > 0 {
		g.numbers = &numbers{}
	}
	if g.costs = NewCosts(len(task.Actions), floor, 0); !g.Improvable() {
		if g.version++; g.numbers != nil {
			g.fitNumbers()
		}
	}
	return g
}

// Improvable reports whether Improve can do anything.
func (g *Guide) Improvable() bool { return g.kind == Auto || g.kind == SCP }

// IsExact reports whether the estimates are the true distances.
func (g *Guide) IsExact() bool {
	return g.numbers == nil && g.abstractions != nil && g.abstractions.Exact()
}

// Names lists the parts of the estimate.
func (g *Guide) Names() (names []string) {
	if g.version == 0 {
		return nil
	}
	if g.Improvable() && (g.numbers == nil || !g.numbers.idle) {
		names = append(names, "scp")
	}
	switch {
	case g.numbers != nil:
		for _, method := range g.numbers.methods {
			names = append(names, methodNames[method])
		}
	case g.useLMCut:
		names = append(names, "lmcut")
	case g.kind == HMax:
		names = append(names, "hmax")
	}
	return names
}

// Version implements control.Heuristic.
func (g *Guide) Version() int { return g.version }

// Improve spends about so much work on a better heuristic for states like the
// samples. perState is the work that a state costs the search beside its evaluation.
func (g *Guide) Improve(ctx context.Context, budget heuristic.Work, samples [][]uint64, perState heuristic.Work) error {
	if g.numbers != nil {
		return g.improveNumbers(ctx, budget, samples, perState)
	}
	walker, states := g.space.NewTaskWalker(), make([][]int32, len(samples))
	for i, sample := range samples {
		states[i] = make([]int32, len(g.task.Variables))
		walker.Unpack(sample, states[i])
	}
	err := g.improveAbstractions(ctx, budget, states)
	if err == nil && g.kind == Auto && budget >= leastTrialBudget {
		g.useLMCut = !g.IsExact() && g.lmCutPays(ctx, states, budget/trialDivisor, perState)
	}
	return err
}

func (g *Guide) improveAbstractions(ctx context.Context, budget heuristic.Work, states [][]int32) error {
	if g.abstractions == nil {
		g.abstractions = g.newAbstractions()
	}
	spent, err := g.abstractions.Improve(ctx, budget, states)
	g.Spent += spent
	g.version++
	return err
}

func (g *Guide) newAbstractions() *scp.Heuristic {
	if g.numbers != nil {
		return scp.New(g.numbers.view.Task, g.abstractCosts(), g.threads)
	}
	return scp.New(g.task, g.costs.Units, g.threads)
}

const (
	leastTrialBudget = 20_000_000
	trialDivisor     = 16
	// shrinkPerStep is about how many times fewer states A* expands when the
	// heuristic gains the cost of one typical action.
	shrinkPerStep = 2.5
)

// lmCutPays tries LM-cut on some states, and weighs what it adds to the
// abstractions against how much slower it makes each state.
func (g *Guide) lmCutPays(ctx context.Context, states [][]int32, budget, perState heuristic.Work) bool {
	abstractions, lmCut := g.abstractions.Evaluator(), g.relaxed().LMCut()
	typical := g.costs.typical()
	var tried, remaining float64
	for _, state := range states {
		if lmCut.Work() > budget || ctx.Err() != nil {
			break
		}
		if base := abstractions.Estimate(state); base != heuristic.DeadEnd {
			gain := max(float64(lmCut.Estimate(state))-float64(base), 0)
			tried, remaining = tried+1, remaining+math.Pow(shrinkPerStep, -gain/typical)
		}
	}
	g.Spent += lmCut.Work()
	without := float64(abstractions.Work()) + tried*float64(perState)
	return tried > 0 && (without+float64(lmCut.Work()))*remaining/tried < without
}

func (g *Guide) relaxed() *relax.Relaxation {
	if g.relaxation == nil {
		g.relaxation = relax.New(g.task, g.costs.Units)
	}
	return g.relaxation
}

// Refit takes up lower bounds that have risen.
func (g *Guide) Refit(ctx context.Context, floor func(action int32) fixed.Cost) error {
	unit := g.costs.Unit
	g.costs, g.relaxation = NewCosts(len(g.task.Actions), floor, unit), nil
	if g.version == 0 {
		return nil
	}
	g.version++
	g.Spent += heuristic.Work(len(g.task.Operators)) * 100
	if g.numbers != nil {
		g.fitNumbers()
	}
	if g.abstractions == nil {
		return nil
	}
	var spent heuristic.Work
	var err error
	if g.costs.Unit == unit {
		spent, err = g.abstractions.SetCosts(ctx, g.abstractCosts())
	} else {
		g.abstractions = g.newAbstractions()
		spent, err = g.abstractions.Improve(ctx, g.Spent/2, nil)
	}
	g.Spent += spent
	return err
}
