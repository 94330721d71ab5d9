package planner

import (
	"context"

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
	if !symbolic {
		pace.Race = 100 * engine.Second
	}
	return solveAt(ctx, task, options, pace)
}

// Lifted is the parsed task, for the exact replay.
func (t *Task) Lifted() *ast.Task { return t.lifted }
