// Package grounding turns a parsed PDDL task into a compact one over
// finite-domain variables.
//
// It instantiates what is reachable when deletes are ignored, compiles the
// static facts away, proves mutex groups and makes variables of them, and drops
// what the goal does not need. The result depends only on the input.
package grounding

import (
	"context"
	"errors"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/grounding/internal/bounds"
	"github.com/plandem-go/plandem/grounding/internal/encode"
	"github.com/plandem-go/plandem/grounding/internal/finite"
	"github.com/plandem-go/plandem/grounding/internal/instantiate"
	"github.com/plandem-go/plandem/grounding/internal/interrupt"
	"github.com/plandem-go/plandem/grounding/internal/invariant"
	"github.com/plandem-go/plandem/grounding/internal/lifted"
	"github.com/plandem-go/plandem/grounding/internal/propositional"
	"github.com/plandem-go/plandem/grounding/internal/windows"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/pddl/ast"
)

// Options adjusts grounding.
type Options struct {
	// KeepState keeps the atoms and actions that the goal does not need, for
	// estimators that see the state. Actions that change nothing may still go.
	KeepState bool
	// KeepValues judges relevance by whole variables, as Fast Downward does, so
	// that counts of states and edges compare with those of planners built on
	// it. Otherwise actions that set only values that nothing needs go too,
	// and so do steps from states where a number has passed the goal for good.
	KeepValues bool
	// KeepNumbers leaves fluents as they are. Otherwise those with few values may become variables.
	KeepNumbers bool
	// OnePlan says that one cheapest plan, by the PDDL's costs, is all that is
	// wanted. If grounding takes long, a search that needs no grounding then takes
	// turns with it; if that ends first, the task has only its plan's actions.
	// See [fdr.Lifted]. An action with a few conditional costs becomes several
	// of one name, each with a fixed cost.
	OnePlan bool
	// MemoryLimit is the bytes that the process may use, or 0 if that is unknown.
	// It sets how soon that search starts, and how much it may keep.
	MemoryLimit int64
}

// ErrNegativeCost marks the error for a reachable action whose cost is negative,
// or depends on the state in a way that bounds cannot show never to be.
var ErrNegativeCost = propositional.ErrNegativeCost

// stoppedError wraps the error of a context that ended during grounding.
type stoppedError struct {
	error
	busiest string
}

func (e stoppedError) Error() string {
	const stopped = "stopped while grounding, before any search"
	if e.busiest == "" {
		return stopped
	}
	return stopped + ": " + e.busiest + " has too many instances and took most of the work"
}

func (e stoppedError) Unwrap() error { return e.error }

// Ground returns the ground task and warnings about its costs. A task that is
// found to have no plan is not an error: its Unsolvable field says why. The
// error wraps the context's and names the action that took the most work, or
// has a *pddl.Error for a cost that may be negative
// (see ErrNegativeCost) or cannot be held precisely enough.
func Ground(ctx context.Context, task *ast.Task, options Options) (result *fdr.Task, warnings []pddl.Diagnostic, err error) {
	poll := interrupt.NewPoll(ctx)
	var rival *race
	if options.OnePlan && !options.KeepState {
		rival = startRace(ctx, task, options.MemoryLimit, poll)
	}
	result, warnings, err = options.run(poll, func() (*propositional.Task, []pddl.Diagnostic) { return instantiate.Task(task, poll) })
	if errors.Is(err, errOvertaken) {
		poll.OnCheck = nil
		if rival.search.Outcome == lifted.Unsolvable {
			return &fdr.Task{Unsolvable: "no reachable state satisfies the goal", Lifted: rival.report(nil)}, nil, nil
		}
		result, warnings, err = options.run(poll, func() (*propositional.Task, []pddl.Diagnostic) {
			return instantiate.Plan(task, rival.search.Plan(), poll)
		})
	}
	if err == nil {
		result.Lifted = rival.report(result)
	} else if errors.Is(err, ctx.Err()) {
		err = stoppedError{err, poll.Busiest()}
	}
	return result, warnings, err
}

// run takes what instantiate returns through all later passes.
func (o Options) run(poll *interrupt.Poll, instantiate func() (*propositional.Task, []pddl.Diagnostic)) (result *fdr.Task, warnings []pddl.Diagnostic, err error) {
	defer interrupt.Recover(&err)
	poll.Step(1)

	atoms, warnings := instantiate()
	o.simplify(atoms, poll)
	if atoms.Unsolvable != "" {
		return &fdr.Task{Unsolvable: atoms.Unsolvable}, warnings, nil
	}
	encoded, rounding := encode.Task(atoms, encode.Options{KeepState: o.KeepState, KeepValues: o.KeepValues}, poll)
	if !o.KeepNumbers {
		encoded = finite.Convert(encoded, finite.Options{Named: o.KeepState, AllOrNone: o.KeepValues}, poll)
	}
	return encoded, append(warnings, rounding...), nil
}

// simplify runs the passes over atoms, until one shows that there is no plan.
func (o Options) simplify(task *propositional.Task, poll *interrupt.Poll) {
	unfold := func() {
		task.Simplify(poll)
		if task.Unsolvable == "" && task.Unfold(poll) {
			task.Simplify(poll)
		}
	}
	if !o.KeepValues {
		task.MergeBranches(poll)
		task.Flatten(poll)
	}
	unfold()
	if task.Unsolvable != "" {
		return
	}
	if !o.KeepState && !o.KeepValues {
		task.DropUntested(poll)
	}
	task.Groups, task.RegularGroups = invariant.Groups(task, poll)
	task.Simplify(poll)
	bounds.Simplify(task, poll)
	if task.Unsolvable == "" && !o.KeepValues && bounds.GuardGoal(task, poll) {
		bounds.Simplify(task, poll)
	}
	if task.Unsolvable != "" {
		return
	}
	bounds.SettleCosts(task, poll)
	if o.OnePlan && task.SplitCosts(poll) {
		unfold()
	}
	if task.Unsolvable == "" && !o.KeepValues && windows.Prune(task, poll) {
		task.Simplify(poll)
	}
}
