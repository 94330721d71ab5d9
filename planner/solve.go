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

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/control"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/internal/memory/arena"
	"github.com/plandem-go/plandem/internal/memory/limits"
	"github.com/plandem-go/plandem/search"
	"github.com/plandem-go/plandem/statespace"
)

// Solve searches for a plan. The Result is never nil, and holds the best plan
// and the counters whatever happened. Reaching a limit or cancelling the
// context is a Status, not an error. An error is a *UsageError, a *pddl.Error,
// an *EstimatorError, or a fault in this library.
func Solve(ctx context.Context, task *Task, options Options) (*Result, error) {
	return solveOn(ctx, task, options, usualSchedule())
}

func solveOn(ctx context.Context, task *Task, options Options, schedule schedule) (*Result, error) {
	r := &run{Options: options.withDefaults(), source: task, schedule: schedule, started: time.Now(), best: noIncumbent()}
	defer r.release()
	ctx, stopWatching := limits.Watch(ctx, max(options.MemoryLimit, 0))
	defer stopWatching()
	err := r.solve(ctx)
	if cause := context.Cause(ctx); cause != nil && (errors.Is(err, ctx.Err()) || errors.Is(err, cause)) {
		err = errors.Join(ctx.Err(), cause)
	}
	return r.finish(err)
}

// run is the state of one call of Solve.
type run struct {
	Options
	source   *Task
	schedule schedule

	task  *fdr.Task
	space *statespace.Space
	costs *ledger.Ledger
	scale fixed.Scale

	search   *search.Search
	controls control.Controls
	pruning  pruning
	upkeep   upkeep
	best     incumbent
	journal  journal

	// picked lists the algorithms that Auto ran.
	picked []string
	// reason says why the task is unsolvable.
	reason string
	// infeasible names an action that the estimator removed, if any.
	infeasible string
	// uStar is U*, once that is proven.
	uStar *fixed.Cost

	started, grounded time.Time
}

func (r *run) release() {
	if r.search != nil {
		r.search.Close()
	}
	if r.costs != nil {
		r.costs.Release()
	}
	if r.upkeep.greedy != nil {
		r.upkeep.greedy.Release()
	}
}

func (r *run) solve(ctx context.Context) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v\n%s", cause, debug.Stack())
		}
	}()
	if err := r.checkAll(); err != nil {
		return err
	}
	r.announce("grounding")
	if err := r.ground(ctx); err != nil {
		return err
	}
	if r.task.Unsolvable != "" {
		r.proveUnsolvable(r.task.Unsolvable)
		return nil
	}
	r.announce("preparing")
	r.space = statespace.New(r.task)
	if err := r.openLedger(); err != nil {
		return err
	}
	r.controls = control.Controls{
		Threads: r.Threads, Concurrency: r.Concurrency, Guard: r.guardMemory,
		Checkpoint: func() error { return r.checkpoint(ctx) }, OnPath: r.takeFromSearch,
	}
	err = r.runAlgorithm(ctx)
	if errors.Is(err, errDone) {
		return nil
	}
	return r.finishWithinBudget(ctx, err)
}

// errDone ends all searching, because the outcome is known.
var errDone = errors.New("the request is settled")

func (r *run) proveUnsolvable(reason string) { r.controls.Proven, r.reason = fixed.Infinite, reason }

func (r *run) guardMemory(bytes int64) error {
	if r.MemoryLimit > 0 && bytes > 1<<20 && limits.Resident()+bytes > r.MemoryLimit {
		return limits.ErrMemory
	}
	return nil
}

// finish turns how the search ended into a status.
func (r *run) finish(err error) (*Result, error) {
	if r.costs != nil && r.wantsGuarantee() && err == nil && r.best.path != nil && r.best.bounds.Upper >= fixed.Infinite && !r.costs.SawUpper && !r.isMet() {
		err = &UsageError{needsUpperBounds + ", and the estimator gave none"}
	}
	result := r.snapshot()
	var overBudget *ledger.BudgetError
	switch {
	case errors.Is(err, limits.ErrMemory) || errors.Is(err, arena.ErrOutOfMemory):
		result.Status = OutOfMemory
	case isEstimatorFailure(err):
		result.Status = Failed
		return result, &EstimatorError{err}
	case errors.Is(err, context.DeadlineExceeded):
		result.Status = Timeout
	case errors.Is(err, context.Canceled):
		result.Status = Interrupted
	case errors.As(err, &overBudget):
		result.Status, result.Reason = NoPlan, overBudget.Error()
	case err != nil:
		result.Status = Failed
		return result, r.source.classify(err, r.Options)
	default:
		result.Status, result.Reason = r.verdict()
		return result, nil
	}
	if r.isMet() {
		result.Status, result.Reason = Solved, ""
	}
	return result, nil
}

// verdict judges a search that ran to its end.
func (r *run) verdict() (Status, string) {
	switch {
	case r.best.path == nil && r.controls.Proven >= fixed.Infinite:
		return Unsolvable, r.whyUnsolvable()
	case r.best.path == nil:
		return NoPlan, "no plan is within --l-prune: L* is at least " + r.scale.Format(r.controls.Proven)
	case !r.isMet() && r.isBlurred():
		return NoPlan, "this plan's costs are too small beside the largest to prove it optimal"
	case r.isMet() || !r.wantsGuarantee():
		return Solved, ""
	case r.Algorithm == ACE:
		return NoPlan, "ACE missed the factor; --alg auto reaches it if any plan can"
	case r.best.bounds.Upper >= fixed.Infinite:
		return NoPlan, "every plan has a step with no upper bound"
	}
	return NoPlan, "no plan can be proven within the factor; this one has the best ratio possible"
}

func (r *run) whyUnsolvable() string {
	switch {
	case r.reason != "":
		return r.reason
	case r.infeasible != "":
		return "no reachable state satisfies the goal, once the estimator has ruled out steps such as " + r.infeasible
	}
	return "no reachable state satisfies the goal"
}
