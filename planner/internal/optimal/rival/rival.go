// Package rival runs beside A* a search of another kind, which may end the proof by itself.
package rival

import (
	"context"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/planner/internal/costs/latency"
	"github.com/plandem-go/plandem/planner/internal/problem"
	"github.com/plandem-go/plandem/planner/internal/shared"
	"github.com/plandem-go/plandem/planner/internal/shared/engine"
)

// Costs are no more than the true ones, so bounds under them hold for any estimator.
type Costs struct {
	// Least has a lower bound for each action, which may be infinite.
	Least []fixed.Cost
	// PaysSurcharges tells that the task's surcharges are due too.
	PaysSurcharges bool
	// Proven is what the other searches have shown a plan to cost. It only guides.
	Proven fixed.Cost
}

// Owner is who a search works for. An error of any function ends the search.
type Owner struct {
	// Pause is called every so often, and Guard before some bytes are allocated.
	Pause func() error
	Guard func(bytes int64) error
	// Offer receives each better plan, and Prove each better lower bound.
	Offer func(actions []int32) error
	Prove func(bound fixed.Cost)
}

// Search is one search of a task, or of a relaxation with the same actions.
type Search interface {
	// Run goes on until it has nothing more to show, and frees its memory.
	Run(ctx context.Context, owner Owner) error
	// Progress returns its work so far, and whether the latest has gone into its bound, rather than into setting up.
	Progress() (spent engine.Work, isAdvancing bool)
}

// Engine is a Search as an engine.Side. Its plans are offered if they are plans of the task itself.
type Engine struct {
	*problem.Problem
	board *shared.Board
	// pruned returns the task to search, once the first turn has come.
	pruned  func() *fdr.Task
	begin   func(*fdr.Task, Costs) Search
	search  Search
	running engine.Engine

	// Bound is what it has shown by itself, and HasLed tells that this has raised the run's.
	Bound          fixed.Cost
	HasRun, HasLed bool
	// HasDeclined tells that it ended while it was setting up.
	HasDeclined bool
	// IsAdvancing is that of the search's Progress.
	IsAdvancing bool
	// found is the outcome of the last turn.
	found struct {
		plan  []int32
		bound fixed.Cost
		spent engine.Work
		done  bool
	}
}

// NewEngine returns an engine that has done nothing yet.
func NewEngine(p *problem.Problem, board *shared.Board, pruned func() *fdr.Task, begin func(*fdr.Task, Costs) Search) *Engine {
	return &Engine{Problem: p, board: board, pruned: pruned, begin: begin}
}

// IsIndependent implements engine.Side.
func (e *Engine) IsIndependent() bool { return true }

// Prepare implements engine.Side.
func (e *Engine) Prepare(context.Context) error {
	if e.running != nil {
		return nil
	}
	task := e.pruned()
	costs := Costs{Least: make([]fixed.Cost, len(task.Actions)), PaysSurcharges: e.board.Latency.Source == latency.PDDL}
	costs.Proven = e.board.Best.Proven()
	for action := range costs.Least {
		costs.Least[action] = e.board.Costs.Floor(int32(action))
	}
	search := e.begin(task, costs)
	total := func() engine.Work {
		spent, _ := search.Progress()
		return spent
	}
	e.search = search
	e.Bound, e.found.bound = 0, 0
	e.running = engine.FromSearch(total, func(ctx context.Context, pause engine.Pause) error {
		return search.Run(ctx, e.owner(ctx, pause))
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
	_, e.IsAdvancing = e.search.Progress()
	e.HasRun = e.HasRun || e.IsAdvancing
	e.HasDeclined = found.done && !e.HasRun
	e.HasLed = e.HasLed || e.Bound > e.board.Best.Proven()
	e.board.Best.Prove(e.Bound)
	return found.spent, found.done, err
}

// Close frees the search. Another turn would start from nothing.
func (e *Engine) Close() {
	if e.running != nil {
		e.running.Close()
		e.running, e.search = nil, nil
	}
}

func (e *Engine) owner(ctx context.Context, pause engine.Pause) Owner {
	return Owner{
		Guard: e.Guard,
		Pause: func() error {
			if err := ctx.Err(); err != nil {
				return err
			}
			return pause(false)
		},
		Offer: func(actions []int32) error {
			e.found.plan = append([]int32{}, actions...)
			return pause(true)
		},
		Prove: func(bound fixed.Cost) { e.found.bound = max(e.found.bound, bound) },
	}
}
