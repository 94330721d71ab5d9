// Package planner finds cost-optimal plans for PDDL tasks whose action costs
// may be expensive to know. Load a Task, then Solve it.
//
// With an estimator, "optimal" means L*: no plan has a lesser tightest lower
// bound. Every plan is replayed against the PDDL before it is returned.
package planner

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"time"

	"github.com/plandem-go/plandem/internal/memory/limits"
	"github.com/plandem-go/plandem/planner/internal/portfolio"
)

// Solve searches for a plan. The Result is never nil, and holds the best plan
// and the counters whatever happened. Reaching a limit or cancelling the
// context is a Status, not an error. An error is a *UsageError, a *pddl.Error,
// an *EstimatorError, or a fault in this library.
func Solve(ctx context.Context, task *Task, options Options) (*Result, error) {
	return solveAt(ctx, task, options, portfolio.UsualTiming())
}

func solveAt(ctx context.Context, task *Task, options Options, timing portfolio.Timing) (*Result, error) {
	if err := task.checkUse(ctx, "Solve"); err != nil {
		return &Result{Status: Failed}, err
	}
	r := &run{report: report{Options: options.withDefaults(), source: task, mayGain: task.mayGain(), started: time.Now()}}
	ctx, stopWatching := limits.Watch(ctx, max(options.MemoryLimit, 0))
	defer stopWatching()
	defer r.close()
	err := recovering(func() error {
		if err := r.solve(ctx, options, timing); err != nil {
			return err
		}
		r.findConflict(ctx)
		return nil
	})
	if cause := context.Cause(ctx); cause != nil && (errors.Is(err, ctx.Err()) || errors.Is(err, cause)) {
		if r.portfolio == nil && err.Error() != ctx.Err().Error() {
			r.reason = err.Error() // grounding says what was too large
		}
		err = errors.Join(ctx.Err(), cause)
	}
	return r.finish(r.recallRemovals(err))
}

// checkUse names what a caller has left out.
func (t *Task) checkUse(ctx context.Context, function string) error {
	switch {
	case ctx == nil:
		return &UsageError{function + " needs a context, not nil"}
	case t == nil || t.lifted == nil:
		return &UsageError{function + " needs a Task from Load or Parse, and this one is nil or empty"}
	}
	return nil
}

func recovering(work func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v\n%s", cause, debug.Stack())
		}
	}()
	return work()
}
