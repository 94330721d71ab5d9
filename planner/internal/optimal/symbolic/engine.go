package symbolic

import (
	"context"
	"errors"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/heuristic/potential"
	"github.com/plandem-go/plandem/planner/internal/bounds/admissible"
	"github.com/plandem-go/plandem/planner/internal/problem"
	"github.com/plandem-go/plandem/planner/internal/shared"
	"github.com/plandem-go/plandem/planner/internal/shared/engine"
)

const (
	// fitBudget is the work for a potential function, beyond which a plain search is as good.
	fitBudget = 60 * engine.Millisecond
	// Costs in finer fractions than one in maxScale make the layers thin.
	maxScale = 2
	// Each distinct cost takes a pass over every layer, so a potential may add only so many.
	distinctFactor, distinctExtra = 2, 6
)

// Engine is the search as an engine.Side. It keeps only the numbers that have few
// values and takes each action at its least cost, so that its bounds hold for any
// task; its plans are offered if they are plans of the task itself.
type Engine struct {
	*problem.Problem
	board *shared.Board
	// pruned returns the task to search, once the first turn has come.
	pruned  func() *fdr.Task
	running engine.Engine

	// Bound is what it has shown by itself, and HasLed tells that this has raised the run's.
	Bound          fixed.Cost
	HasRun, HasLed bool
	// IsAdvancing tells that its latest work has gone into the bound.
	IsAdvancing bool
	search      *Search
	// found is the outcome of the last turn.
	found struct {
		plan  []int32
		bound fixed.Cost
		spent engine.Work
		done  bool
	}
}

// NewEngine returns an engine that has done nothing yet.
func NewEngine(p *problem.Problem, board *shared.Board, pruned func() *fdr.Task) *Engine {
	return &Engine{Problem: p, board: board, pruned: pruned}
}

// IsIndependent implements engine.Side.
func (e *Engine) IsIndependent() bool { return true }

// Prepare implements engine.Side.
func (e *Engine) Prepare(context.Context) error {
	if e.running != nil {
		return nil
	}
	task := e.pruned()
	costs := make([]fixed.Cost, len(task.Actions))
	for action := range costs {
		costs[action] = e.board.Costs.Floor(int32(action))
	}
	var before engine.Work
	e.search = New(task, nil)
	total := func() engine.Work { return before + e.search.Work }
	e.Bound, e.found.bound = 0, 0
	e.running = engine.FromSearch(total, func(ctx context.Context, pause engine.Pause) error {
		view, err := viewOf(ctx, task, costs)
		if err != nil {
			return err
		}
		functions, spent := costFunctions(ctx, view.task, view.costs)
		before += view.work + spent
		for _, function := range functions {
			before = total()
			e.search = New(view.task, function.costs)
			// A* reports an overflow, if it matters.
			if err := e.search.Run(e.owner(ctx, view, function, pause)); err != nil && !errors.Is(err, fixed.ErrOverflow) {
				return err
			}
			if err := pause(true); err != nil {
				return err
			}
		}
		return nil
	})
	return nil
}

// Work implements engine.Side.
func (e *Engine) Work(ctx context.Context, budget engine.Work) (err error) {
	e.found.spent, e.found.done, err = e.running.Run(ctx, budget)
	return err
}

// Publish implements engine.Side.
func (e *Engine) Publish(context.Context) (spent engine.Work, done bool, err error) {
	found := &e.found
	if found.plan != nil && (len(e.Task.Fluents) == 0 || shared.IsPlan(e.Space, found.plan)) {
		err = e.board.Offer(e.Space, found.plan)
	}
	found.plan = nil
	e.Bound = found.bound
	e.HasRun = true
	e.IsAdvancing = e.search.IsAdvancing
	e.HasLed = e.HasLed || e.Bound > e.board.Best.Proven()
	e.board.Best.Prove(e.Bound)
	return found.spent, found.done, err
}

// Close frees the diagrams. Another turn would start from nothing.
func (e *Engine) Close() {
	if e.running != nil {
		e.running.Close()
		e.running = nil
	}
}

func (e *Engine) owner(ctx context.Context, view *view, function costFunction, pause engine.Pause) Owner {
	return Owner{
		Guard: e.Guard,
		Pause: func() error {
			if err := ctx.Err(); err != nil {
				return err
			}
			return pause(false)
		},
		Offer: func(actions []int32) error {
			e.found.plan = view.restore(actions)
			return pause(true)
		},
		Prove: func(bound fixed.Cost) {
			if bound < fixed.Infinite {
				bound = function.restore(bound)
			}
			e.found.bound = max(e.found.bound, bound)
		},
	}
}

// costFunction is costs to search by, and what a bound under them says of the true ones.
type costFunction struct {
	costs   []fixed.Cost
	restore func(fixed.Cost) fixed.Cost
}

// costFunctions prefers the costs that a potential function leaves over, which
// makes a blind search an informed one (Fišer, Torralba and Hoffmann, AAAI 2022).
// Their optimum may fall short of the true one, which is then searched for.
func costFunctions(ctx context.Context, task *fdr.Task, costs []fixed.Cost) (functions []costFunction, spent engine.Work) {
	plain := costFunction{costs, func(bound fixed.Cost) fixed.Cost { return bound }}
	small := admissible.NewCosts(len(costs), func(action int32) fixed.Cost { return costs[action] }, 0)
	var prices *potential.Function
	if fitter := potential.NewFitter(task, small.Units); fitter != nil {
		prices, spent = fitter.Fit(ctx, fitBudget, nil)
	}
	if prices == nil || prices.Potential(task.Init) <= 0 {
		return []costFunction{plain}, spent
	}
	rest := costFunction{costs: make([]fixed.Cost, len(costs)), restore: func(bound fixed.Cost) fixed.Cost {
		return min(prices.Bound(task.Init, bound), fixed.MaxPath/small.Unit) * small.Unit
	}}
	for action, cost := range prices.Rest {
		rest.costs[action] = fixed.Cost(cost)
		if cost == heuristic.Unusable {
			rest.costs[action] = fixed.Infinite
		}
	}
	if prices.Scale > maxScale || distinct(rest.costs) > distinctFactor*distinct(plain.costs)+distinctExtra {
		return []costFunction{plain}, spent
	}
	return []costFunction{rest, plain}, spent
}

func distinct(costs []fixed.Cost) int {
	return len(slices.Compact(slices.Sorted(slices.Values(costs))))
}
