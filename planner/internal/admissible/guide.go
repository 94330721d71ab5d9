// Package admissible builds the heuristic for a search and improves it while the
// search runs, so that set-up stays in proportion to the time spent.
package admissible

import (
	"context"
	"math"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/control"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/heuristic/relax"
	"github.com/plandem-go/plandem/internal/heuristic/scp"
	"github.com/plandem-go/plandem/statespace"
)

// Kind selects the heuristic.
type Kind int

// The kinds. Auto is SCP, joined by LM-cut where that is worth its time.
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

	abstractions *scp.Heuristic
	relaxation   *relax.Relaxation
	useLMCut     bool
}

// New returns a guide on lower bounds that hold in every state. Kinds that use
// SCP know nothing until improved.
func New(task *fdr.Task, space *statespace.Space, kind Kind, floor func(action int32) fixed.Cost, threads int) *Guide {
	g := &Guide{task: task, space: space, kind: kind, threads: threads, useLMCut: kind == LMCut}
	if g.costs = NewCosts(len(task.Actions), floor, 0); !g.Improvable() {
		g.version++
	}
	return g
}

// Improvable reports whether Improve can do anything.
func (g *Guide) Improvable() bool { return g.kind == Auto || g.kind == SCP }

// IsExact reports whether the estimates are the true distances.
func (g *Guide) IsExact() bool { return g.abstractions != nil && g.abstractions.Exact() }

// UsesLMCut reports whether LM-cut is part of the estimate.
func (g *Guide) UsesLMCut() bool { return g.useLMCut }

// Version implements control.Heuristic.
func (g *Guide) Version() int { return g.version }

// Improve spends about so much work on a better heuristic for states like the
// samples. perState is the work that a state costs the search beside its evaluation.
func (g *Guide) Improve(ctx context.Context, budget heuristic.Work, samples [][]uint64, perState heuristic.Work) error {
	if g.abstractions == nil {
		g.abstractions = scp.New(g.task, g.costs.Units, g.threads)
	}
	walker, states := g.space.NewTaskWalker(), make([][]int32, len(samples))
	for i, sample := range samples {
		states[i] = make([]int32, len(g.task.Variables))
		walker.Unpack(sample, states[i])
	}
	spent, err := g.abstractions.Improve(ctx, budget, states)
	g.Spent += spent
	g.version++
	if err == nil && g.kind == Auto && budget >= leastTrialBudget {
		g.useLMCut = !g.IsExact() && g.lmCutPays(ctx, states, budget/trialDivisor, perState)
	}
	return err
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
	if g.abstractions == nil {
		return nil
	}
	var spent heuristic.Work
	var err error
	if g.costs.Unit == unit {
		spent, err = g.abstractions.SetCosts(ctx, g.costs.Units)
	} else {
		g.abstractions = scp.New(g.task, g.costs.Units, g.threads)
		spent, err = g.abstractions.Improve(ctx, g.Spent/2, nil)
	}
	g.Spent += spent
	return err
}

// NewEvaluator implements control.Heuristic.
func (g *Guide) NewEvaluator() control.Evaluator {
	e := &evaluator{walker: g.space.NewTaskWalker(), state: make([]int32, len(g.task.Variables), len(g.task.Variables)+16), unit: g.costs.Unit}
	if g.abstractions != nil {
		e.parts = append(e.parts, g.abstractions.Evaluator())
	}
	if g.useLMCut {
		e.parts = append(e.parts, g.relaxed().LMCut())
	}
	if g.kind == HMax {
		e.parts = append(e.parts, g.relaxed().HMax())
	}
	return e
}

// evaluator takes the maximum of its parts, cheapest first.
type evaluator struct {
	walker *statespace.TaskWalker
	state  []int32
	unit   fixed.Cost
	parts  []heuristic.Evaluator
}

func (e *evaluator) Estimate(vertex []uint64) (fixed.Cost, heuristic.Work) {
	e.walker.Unpack(vertex, e.state)
	best, work := int32(0), heuristic.Work(20+len(e.state))
	for _, part := range e.parts {
		work -= part.Work()
		best = max(best, part.Estimate(e.state))
		work += part.Work()
		if best == heuristic.DeadEnd {
			return fixed.Infinite, work
		}
	}
	return min(fixed.Cost(best), fixed.MaxPath/e.unit) * e.unit, work
}
