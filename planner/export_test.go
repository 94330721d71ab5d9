package planner

import "context"

// SolveHurried is Solve with Auto's later stages due at once, so that tasks
// small enough for brute force reach them.
func SolveHurried(ctx context.Context, task *Task, options Options) (*Result, error) {
	return solveOn(ctx, task, options, schedule{-second, []pruningStage{{0, second}}})
}
