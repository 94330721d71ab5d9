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
	"github.com/plandem-go/plandem/planner/internal/problem"
	"github.com/plandem-go/plandem/statespace"
)

// Heuristic is a control.Heuristic for a task.
type Heuristic struct {
	task    *fdr.Task
	space   *statespace.Space
	kind    problem.Heuristic
	threads int

	costs   Costs
	version int
	// Spent is the work that set-up has taken.
	Spent heuristic.Work
	// PaysSurcharges promises, before the first improvement, that each edge costs
	// its action's lower bound plus what the task's surcharges add.
	PaysSurcharges bool

	abstractions *scp.Heuristic
	priced       priced
	guided       guided
	relaxation   *relax.Relaxation
	useLMCut     bool
	// lmCutIsTooSlow tells that it has been cut short on some state.
	lmCutIsTooSlow bool
	frozen         bool
	// numbers is nil for a classical task.
	numbers  *numbers
	proven   fixed.Cost
	expanded int64
}

// New returns a heuristic on lower bounds that hold in every state. Kinds that use
// SCP know nothing until improved. The error is that of the context.
func New(ctx context.Context, task *fdr.Task, space *statespace.Space, kind problem.Heuristic, floor func(action int32) fixed.Cost, threads int) (*Heuristic, error) {
	h := &Heuristic{task: task, space: space, kind: kind, threads: threads, useLMCut: kind == problem.LMCut}
	if len(task.Fluents) > 0 {
		h.numbers = &numbers{}
	}
	h.costs = NewCosts(len(task.Actions), floor, 0)
	if !h.Improvable() {
		h.version++
		if h.numbers != nil {
			if err := h.fitNumbers(ctx); err != nil {
				return nil, err
			}
		}
	}
	return h, nil
}

// Improvable reports whether Improve can do anything.
func (h *Heuristic) Improvable() bool { return h.usesAbstractions() && !h.frozen && !h.IsExact() }

func (h *Heuristic) usesAbstractions() bool {
	return h.kind == problem.AutoHeuristic || h.kind == problem.SCP
}

// Freeze keeps the estimates, and frees what only improving them would need.
func (h *Heuristic) Freeze() {
	h.frozen, h.priced.fitter = true, nil
	for _, abstractions := range []*scp.Heuristic{h.abstractions, h.priced.rest, h.guided.rest} {
		if abstractions != nil {
			abstractions.Shed()
		}
	}
}

// IsExact reports whether the estimates are the true distances.
func (h *Heuristic) IsExact() bool {
	return h.numbers == nil && h.abstractions != nil && h.abstractions.Exact()
}

// Names lists the parts of the estimate.
func (h *Heuristic) Names() (names []string) {
	if h.version == 0 {
		return nil
	}
	if h.guided.isAlone {
		return []string{"scp", Multipliers}
	}
	if h.usesAbstractions() && (h.numbers == nil || !h.numbers.idle) {
		names = append(names, "scp")
	}
	if h.guided.rest != nil {
		names = append(names, Multipliers)
	}
	if h.priced.inUse {
		names = append(names, "potentials")
	}
	switch {
	case h.numbers != nil:
		for _, method := range h.numbers.methods {
			names = append(names, methodNames[method])
		}
	case h.useLMCut:
		names = append(names, "lmcut")
	case h.kind == problem.HMax:
		names = append(names, "hmax")
	}
	return names
}

// Version implements control.Heuristic.
func (h *Heuristic) Version() int { return h.version }

// Improve spends about so much work on a better heuristic for states like the
// samples. perState is the work that a state costs the search beside its evaluation.
func (h *Heuristic) Improve(ctx context.Context, budget heuristic.Work, samples [][]uint64, perState heuristic.Work) error {
	forGuided := h.guidedShare(budget, samples)
	improve := h.improveFacts
	if h.numbers != nil {
		improve = h.improveNumbers
	}
	states, err := improve(ctx, budget-forGuided, samples, perState)
	if err != nil {
		h.guided = guided{}
		return err
	}
	return h.improveGuided(ctx, forGuided, samples, states)
}

// improveFacts, like improveNumbers, returns the samples as the abstractions see them.
func (h *Heuristic) improveFacts(ctx context.Context, budget heuristic.Work, samples [][]uint64, perState heuristic.Work) ([][]int32, error) {
	walker, states := h.space.NewTaskWalker(), make([][]int32, len(samples))
	for i, sample := range samples {
		states[i] = make([]int32, len(h.task.Variables))
		walker.Unpack(sample, states[i])
	}
	var forPriced heuristic.Work
	if h.kind == problem.AutoHeuristic {
		forPriced = h.priced.share(budget)
	}
	err := h.improveAbstractions(ctx, budget-forPriced, states)
	if err == nil && forPriced > 0 && !h.IsExact() {
		err = h.improvePriced(ctx, forPriced, states)
	}
	if err == nil && h.kind == problem.AutoHeuristic && budget >= leastTrialBudget {
		h.useLMCut = !h.IsExact() && !h.lmCutIsTooSlow && h.lmCutPays(ctx, states, budget/trialDivisor, perState)
	}
	return states, err
}

func (h *Heuristic) improveAbstractions(ctx context.Context, budget heuristic.Work, states [][]int32) error {
	if h.abstractions == nil {
		h.abstractions = h.newAbstractions()
	}
	spent, err := h.abstractions.Improve(ctx, budget, states)
	h.Spent += spent
	h.version++
	return err
}

func (h *Heuristic) newAbstractions() *scp.Heuristic {
	if h.numbers != nil {
		return scp.New(h.numbers.view.Task, h.abstractCosts(), h.threads)
	}
	return scp.New(h.task, h.costs.Units, h.threads)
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
func (h *Heuristic) lmCutPays(ctx context.Context, states [][]int32, budget, perState heuristic.Work) bool {
	abstractions, lmCut := h.tables(), h.relaxed().LMCut()
	typical := h.costs.typical()
	var tried, remaining float64
	for _, state := range states {
		if lmCut.Work() > budget || ctx.Err() != nil {
			break
		}
		if base := abstractions.Estimate(state); base != heuristic.DeadEnd {
			before := lmCut.Work()
			gain := max(float64(lmCut.Estimate(state))-float64(base), 0)
			h.lmCutIsTooSlow = h.lmCutIsTooSlow || lmCut.Work()-before >= relax.MostCutWork
			tried, remaining = tried+1, remaining+math.Pow(shrinkPerStep, -gain/typical)
		}
	}
	h.Spent += lmCut.Work()
	without := float64(abstractions.Work()) + tried*float64(perState)
	return tried > 0 && !h.lmCutIsTooSlow && (without+float64(lmCut.Work()))*remaining/tried < without
}

func (h *Heuristic) relaxed() *relax.Relaxation {
	if h.relaxation == nil {
		h.relaxation = relax.New(h.task, h.costs.Units)
	}
	return h.relaxation
}

// Refit takes up lower bounds that have risen.
func (h *Heuristic) Refit(ctx context.Context, floor func(action int32) fixed.Cost) error {
	earlier, unit := h.costs, h.costs.Unit
	h.costs, h.relaxation, h.priced = NewCosts(len(h.task.Actions), floor, unit), nil, priced{}
	if h.version == 0 {
		return nil
	}
	h.version++
	h.Spent += heuristic.Work(len(h.task.Operators)) * 100
	if h.numbers != nil {
		if err := h.fitNumbers(ctx); err != nil {
			h.costs = earlier
			return err
		}
	}
	if h.abstractions == nil {
		return nil
	}
	var spent heuristic.Work
	var err error
	if h.costs.Unit == unit {
		spent, err = h.abstractions.SetCosts(ctx, h.abstractCosts())
	} else {
		h.abstractions = h.newAbstractions()
		spent, err = h.abstractions.Improve(ctx, h.Spent/2, nil)
	}
	h.Spent += spent
	return err
}
