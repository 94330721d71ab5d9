package finder

import (
	"context"
	"sync"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/planner/internal/bounds/admissible"
	"github.com/plandem-go/plandem/planner/internal/costs/conditional"
	"github.com/plandem-go/plandem/planner/internal/costs/forecast"
	"github.com/plandem-go/plandem/planner/internal/satisficing"
	"github.com/plandem-go/plandem/planner/internal/satisficing/metric"
	"github.com/plandem-go/plandem/planner/internal/shared/engine"
)

// model is the task and the guessed costs that the improver was last given.
type model struct {
	// task has the preconditions of so many removals, and was made at that work of the finder.
	task     *fdr.Task
	removals int
	taskAt   engine.Work
	// answers is the ledger's count when the costs were guessed, and costsAt the finder's work.
	answers int64
	costsAt engine.Work
	// isDue asks for new costs however young these are.
	isDue bool
}

const (
	workPerAction = 100
	// searchPerPricing and searchPerTask are how much longer the improver searches
	// than it takes to price its actions, before its costs or its task are renewed.
	// A new task makes it build all its tables again; until then EdgeCost rules the edges out.
	searchPerPricing, searchPerTask = 20, 30
)

// renewModel tells the improver what was learnt, as often as that is cheap beside its search.
func (f *Finder) renewModel(ctx context.Context) error {
	m, cost := &f.model, workPerAction*engine.Work(len(f.Task.Actions))
	if f.search == nil {
		if err := f.Asker.ReadFloors(ctx); err != nil {
			return err
		}
		m.task = f.Task
	} else if f.Costs.NeedsIDs() {
		return nil
	}
	costsAreOld := m.answers != f.Costs.Answered() &&
		(f.search == nil || m.isDue || f.search.Exhausted() || f.Costs.IsBroken(f.candidate) || f.work()-m.costsAt >= searchPerPricing*cost)
	removals := f.removals()
	if removals != m.removals && (f.search == nil || f.work()-m.taskAt >= searchPerTask*cost) {
		m.task, m.removals, m.taskAt = conditional.Restrict(f.Task, f.Costs.Book), removals, f.work()
	} else if f.search != nil && !costsAreOld {
		return nil
	}
	f.forecast = forecast.New(f.Costs)
	next := f.price(m.task)
	next.Space, next.MemoryLimit = f.Space, f.MemoryLimit
	next.OnTactic = func(name string) { f.turn.tactics = append(f.turn.tactics, name) }
	if f.search != nil {
		f.search.SetModel(next)
	} else if f.Metric != nil {
		f.search = metric.NewClimb(next, f.Metric, f.threads)
	} else {
		f.search = satisficing.New(next, f.threads)
	}
	f.overhead += cost
	m.answers, m.costsAt, m.isDue = f.Costs.Answered(), f.work(), false
	return nil
}

// removals counts the learnt preconditions.
func (f *Finder) removals() int {
	rules := f.Costs.Rules()
	for _, rule := range rules[f.rulesSeen:] {
		if rule.Lower >= fixed.Infinite {
			f.removalsSeen++
		}
	}
	f.rulesSeen = len(rules)
	return f.removalsSeen
}

// price guesses the costs, in the small whole numbers that improvers work with.
func (f *Finder) price(task *fdr.Task) satisficing.Model {
	costs, guesses := f.Costs, f.forecast
	guess := func(action int32) fixed.Cost { return guesses.UsableCost(action, costs.Everywhere(action)) }
	if !costs.PerEdge() || costs.NeedsIDs() {
		return satisficing.Model{Task: task, Costs: admissible.NewCosts(len(task.Actions), guess, 0).Units}
	}
	// An edge may cost far more than any action is known to, so the unit leaves room.
	const headroom = 64
	costliest := costs.Scale.One()
	for action := range int32(len(task.Actions)) {
		if cost := guess(action); cost < fixed.Infinite {
			costliest = max(costliest, cost)
		}
	}
	unit := costliest/(fixed.Cost(heuristic.MaxCost)/headroom) + 1
	inUnits := func(cost fixed.Cost) int32 {
		if cost >= fixed.Infinite {
			return heuristic.Unusable
		}
		return int32(min(cost/unit, fixed.Cost(heuristic.MaxCost)))
	}
	units, differs := make([]int32, len(task.Actions)), make([]bool, len(task.Actions))
	for action := range int32(len(units)) {
		units[action], differs[action] = inUnits(guess(action)), !costs.IsUniform(action)
	}
	readers := sync.Pool{New: func() any { return costs.NewReader() }}
	return satisficing.Model{Task: task, Costs: units, EdgeCost: func(vertex []uint64, action int32) int32 {
		if !differs[action] {
			return units[action]
		}
		reader := readers.Get().(*ledger.Reader)
		defer readers.Put(reader)
		return inUnits(guesses.UsableCost(action, reader.Known(vertex, action)))
	}}
}
