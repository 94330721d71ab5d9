package planner

import (
	"context"
	"fmt"

	"github.com/plandem-go/plandem/pddl/ast"
	"github.com/plandem-go/plandem/planner/internal/optimal/reduction"
	"github.com/plandem-go/plandem/planner/internal/portfolio"
	"github.com/plandem-go/plandem/planner/internal/shared/engine"
)

// SolveHurried is Solve with Auto's later stages due at once, so that tasks
// small enough for brute force reach them. A symbolic search, which would then
// end them all, joins only if asked to.
func SolveHurried(ctx context.Context, task *Task, options Options, symbolic bool) (*Result, error) {
	pace := portfolio.Timing{FrugalStart: -engine.Second, Pruning: []reduction.Attempt{{Budget: engine.Second}}, Hurried: true}
	pace.RelaxedPatience = 20 * engine.Millisecond
	if !symbolic {
		pace.Race = 100 * engine.Second
	}
	return solveAt(ctx, task, options, pace)
}

// SolveEarly is Solve with all the sides due after a few milliseconds. Pruning
// has two attempts, since only the second can run ahead. OnAhead hears the type of
// each side whose turn was left to a spare thread.
func SolveEarly(ctx context.Context, task *Task, options Options, onAhead func(side string)) (*Result, error) {
	timing := portfolio.UsualTiming()
	timing.OnAhead = func(side engine.Side) { onAhead(fmt.Sprintf("%T", side)) }
	timing.Pruning = []reduction.Attempt{{Budget: 1000}, {After: 2 * engine.Millisecond, Budget: engine.Second}}
	timing.Race = 15 * engine.Millisecond
	return solveAt(ctx, task, options, timing)
}

// SolveBoundFirst is Solve with the flow bound asking before any search.
func SolveBoundFirst(ctx context.Context, task *Task, options Options) (*Result, error) {
	timing := portfolio.UsualTiming()
	timing.FlowBound, timing.BoundAsksAtOnce = 0, true
	return solveAt(ctx, task, options, timing)
}

// Lifted is the parsed task, for the exact replay.
func (t *Task) Lifted() *ast.Task { return t.lifted }
