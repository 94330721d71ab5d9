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
	"github.com/plandem-go/plandem/grounding/internal/propositional"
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
	// it. Otherwise actions that set only values that nothing needs go too.
	KeepValues bool
	// KeepNumbers leaves fluents as they are. Otherwise they become variables if all have few values.
	KeepNumbers bool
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
	defer func() {
		if err != nil && errors.Is(err, ctx.Err()) {
			err = stoppedError{err, poll.Busiest()}
		}
	}()
	defer interrupt.Recover(&err)
	poll.Step(1)

	atoms, warnings := instantiate.Task(task, poll)
	atoms.Simplify(poll)
	if atoms.Unsolvable == "" && atoms.Unfold(poll) {
		atoms.Simplify(poll)
	}
	if atoms.Unsolvable == "" {
		atoms.Groups, atoms.RegularGroups = invariant.Groups(atoms, poll)
		atoms.Simplify(poll)
		bounds.Simplify(atoms, poll)
	}
	if atoms.Unsolvable != "" {
		return &fdr.Task{Unsolvable: atoms.Unsolvable}, warnings, nil
	}
	bounds.SettleCosts(atoms, poll)
	result, rounding := encode.Task(atoms, encode.Options{KeepState: options.KeepState, KeepValues: options.KeepValues}, poll)
	if !options.KeepNumbers {
		result = finite.Convert(result, options.KeepState, poll)
	}
	return result, append(warnings, rounding...), nil
}
