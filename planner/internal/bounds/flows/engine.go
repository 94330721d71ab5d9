// Package flows raises a run's lower bound by the linear program of package
// flow, beside the search, and asks the estimator about the steps that hold it down.
package flows

import (
	"context"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic/flow"
	"github.com/plandem-go/plandem/planner/internal/costs/conditional"
	"github.com/plandem-go/plandem/planner/internal/costs/latency"
	"github.com/plandem-go/plandem/planner/internal/problem"
	"github.com/plandem-go/plandem/planner/internal/shared"
	"github.com/plandem-go/plandem/planner/internal/shared/engine"
)

// The names of the techniques.
const (
	Name      = "flow bound"
	Questions = "questions for the bound"
)

// workPerCost is that of reading one action's lower bound, and workPerCase of one that depends on the state.
const workPerCost, workPerCase = 30, 500

// Engine is the program as an engine.Side.
type Engine struct {
	*problem.Problem
	board *shared.Board
	// pruned returns the task to bound, once the first turn has come.
	pruned func() *fdr.Task

	// Bound is what it has shown by itself, and Function, unless nil, has the multipliers.
	Bound    fixed.Cost
	Function *flow.Function
	// HasLed tells that it has raised the run's bound.
	HasRun, HasLed, HasAsked bool
	// Allowance says what its calls may be worth.
	Allowance Allowance

	task    *fdr.Task
	program *flow.Bound
	running engine.Engine
	// work is that of the program, and turn that of the turn under way.
	work, turn engine.Work
	// answered, revision and retractions are the ledger's counts when the costs were read.
	answered              int64
	revision, retractions int
	// askedAfter is the progress when a solution was last asked about.
	askedAfter            int
	cheapCalls, lastCalls account
}

// New returns an engine that has done nothing yet.
func New(p *problem.Problem, board *shared.Board, pruned func() *fdr.Task) *Engine {
	return &Engine{Problem: p, board: board, pruned: pruned}
}

// IsIndependent holds where no cost can change, and nobody waits for its bound.
func (e *Engine) IsIndependent() bool { return e.board.Latency.Source == latency.PDDL && !e.FirstPlan }

// Prepare takes up the answers that have come.
func (e *Engine) Prepare(context.Context) error {
	costs := e.board.Costs
	e.turn = 0
	if e.retractions != costs.Retractions {
		e.Forget()
	}
	switch {
	case e.program == nil:
		e.task = e.pruned()
		e.program = flow.New(e.task, e.readCosts())
		e.running = engine.FromSearch(func() engine.Work { return e.work }, e.improve)
	case e.hasNews() && !e.program.HasNews():
		e.program.SetCosts(e.readCosts())
	}
	return nil
}

func (e *Engine) readCosts() flow.Costs {
	book := e.board.Costs.Book
	e.answered, e.revision = book.Answered(), book.Revision
	e.retractions = book.Retractions
	costs := flow.Costs{Floors: make([]fixed.Cost, len(e.task.Actions)), Cases: map[int32][]flow.Case{}}
	for action := range costs.Floors {
		costs.Floors[action] = book.Floor(int32(action))
	}
	e.turn += engine.Work(workPerCost * len(costs.Floors))
	for i := 0; len(book.Rules()) > 0 && i < len(e.task.Operators); i++ {
		var cases []flow.Case
		note := func(when []fdr.Fact, cost fixed.Cost) { cases = append(cases, flow.Case{When: when, Cost: cost}) }
		if conditional.EachCase(e.task, book, e.task.Operators[i], note) {
			costs.Cases[int32(i)] = cases
		}
		e.turn += engine.Work(workPerCost + workPerCase*len(cases))
	}
	return costs
}

func (e *Engine) improve(ctx context.Context, pause engine.Pause) error {
	spend := func(work engine.Work) error {
		e.work += work
		if err := ctx.Err(); err != nil {
			return err
		}
		return pause(false)
	}
	for {
		if !e.program.IsDone() {
			if err := e.program.Improve(ctx, spend); err != nil {
				return err
			}
		}
		if err := pause(e.program.IsDone() || e.Allowance.Cheap > 0); err != nil {
			return err
		}
	}
}

// Work implements engine.Side.
func (e *Engine) Work(ctx context.Context, budget engine.Work) error {
	spent, _, err := e.running.Run(ctx, budget)
	e.turn += spent
	return err
}

// Publish is never done while answers may yet raise a cost.
func (e *Engine) Publish(ctx context.Context) (spent engine.Work, done bool, err error) {
	e.HasRun = true
	e.Bound, e.Function = e.program.Proven, e.program.Function
	e.HasLed = e.HasLed || e.Bound > e.board.Best.Proven()
	e.board.Best.ProveAside(e.Bound)
	if e.board.Latency.Source == latency.PDDL {
		return e.turn, e.program.IsDone(), nil
	}
	if ctx.Err() == nil && !e.board.Best.IsSettled() {
		err = e.ask(ctx)
	}
	return e.turn, false, err
}

// IsIdle reports whether a turn would find nothing to do, unless it may ask.
func (e *Engine) IsIdle() bool {
	return !e.IsIndependent() && e.program != nil && e.program.IsDone() && !e.hasNews()
}

func (e *Engine) hasNews() bool {
	return e.answered != e.board.Costs.Answered() || e.revision != e.board.Costs.Revision
}

// Forget drops all that rested on the costs as they were. No turn may be under way.
func (e *Engine) Forget() {
	e.Close()
	e.Bound, e.Function = 0, nil
	e.askedAfter = 0
}

// Close frees the program, and keeps its multipliers.
func (e *Engine) Close() {
	if e.running != nil {
		e.running.Close()
	}
	e.running, e.program = nil, nil
}
