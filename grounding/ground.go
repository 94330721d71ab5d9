// Package grounding turns a parsed PDDL task into a compact one over
// finite-domain variables.
//
// It instantiates what is reachable when deletes are ignored, compiles the
// static facts away, proves mutex groups and makes variables of them, and drops
// what the goal does not need. The result depends only on the input.
package grounding

import (
	"context"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/grounding/internal/encode"
	"github.com/plandem-go/plandem/grounding/internal/instantiate"
	"github.com/plandem-go/plandem/grounding/internal/interrupt"
	"github.com/plandem-go/plandem/grounding/internal/invariant"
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
}

// Ground returns the ground task and warnings about its costs. A task that is
// found to have no plan is not an error: its Unsolvable field says why. The
// error is the context's, or a *pddl.Error for a cost that is negative or
// cannot be held precisely enough.
func Ground(ctx context.Context, task *ast.Task, options Options) (result *fdr.Task, warnings []pddl.Diagnostic, err error) {
	defer interrupt.Recover(&err)
	poll := interrupt.NewPoll(ctx)
	poll.Step(1)

	atoms, warnings := instantiate.Task(task, poll)
	atoms.Simplify(poll)
	if atoms.Unsolvable == "" && atoms.Unfold(poll) {
		atoms.Simplify(poll)
	}
	if atoms.Unsolvable == "" {
		atoms.Groups, atoms.RegularGroups = invariant.Groups(atoms, poll)
		atoms.Simplify(poll)
	}
	if atoms.Unsolvable != "" {
		return &fdr.Task{Unsolvable: atoms.Unsolvable}, warnings, nil
	}
	result, rounding := encode.Task(atoms, encode.Options(options), poll)
	return result, append(warnings, rounding...), nil
}
