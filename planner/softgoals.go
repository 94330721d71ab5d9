package planner

import (
	"context"
	"errors"
	"math/big"
	"slices"
	"strings"

	"github.com/plandem-go/plandem/grounding"
	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/pddl/ast"
	"github.com/plandem-go/plandem/planner/internal/meter"
	"github.com/plandem-go/plandem/planner/internal/softgoals"
)

// groundToValidate is the most work, about ten seconds, that Validate gives to finding a reward's most.
const groundToValidate heuristic.Work = 10e9

// ground grounds the task with its preferences and rewards as costs. It returns
// the task that prices a plan as that ground task does, which is t after an error.
func (t *Task) ground(ctx context.Context, options grounding.Options) (*Task, *fdr.Task, []pddl.Diagnostic, error) {
	encoding, err := softgoals.Preferences(ctx, t.lifted)
	if err != nil {
		return t, nil, nil, err
	}
	grounded, warnings, err := grounding.Ground(ctx, encoding.Task, options)
	if errors.Is(err, grounding.ErrNegativeCost) && !t.hasPlainCosts() {
		negative := err
		if encoding, err = softgoals.Rewards(ctx, t.lifted); err != nil {
			return t, nil, warnings, err
		}
		if encoding == nil {
			return t, nil, warnings, negative
		}
		grounded, warnings, err = grounding.Ground(ctx, encoding.Task, options)
	}
	if err != nil {
		return t, nil, warnings, err
	}
	grounded.Unsolvable = withoutInternals(grounded.Unsolvable)
	task := *t
	task.encoding = encoding
	return &task, grounded, warnings, nil
}

// pricedAsInSolve grounds only a task that may have rewards. If that fails, they stay part of the steps' costs.
func (t *Task) pricedAsInSolve(ctx context.Context) *Task {
	if !t.mayHaveRewards() {
		return t
	}
	priced, _, _, _ := t.ground(meter.New(ctx, groundToValidate), grounding.Options{})
	return priced
}

func (t *Task) mayHaveRewards() bool { return softgoals.HasRewards(t.lifted) && !t.hasPlainCosts() }

func (t *Task) mayGain() bool {
	isReward := func(preference ast.Preference) bool { return preference.Weight.Sign() < 0 }
	return t.mayHaveRewards() || slices.ContainsFunc(t.lifted.Preferences, isReward)
}

// unrewarded is the task in which a step costs what it does in the search.
func (t *Task) unrewarded() *ast.Task {
	if t.encoding == nil {
		return t.lifted
	}
	return t.encoding.Unrewarded
}

// offset is what the search adds to every plan's cost, so that none is negative.
func (t *Task) offset() *big.Rat {
	if t.encoding == nil {
		return new(big.Rat)
	}
	return t.encoding.Offset
}

// ownBound turns a bound of the search into one on the task's own costs. Nil is infinite.
func (t *Task) ownBound(bound *big.Rat) float64 {
	if bound == nil {
		return unknown
	}
	return fixed.ToFloat(new(big.Rat).Sub(bound, t.offset()))
}

// withoutInternals replaces a reason for having no plan that speaks of the encoding.
func withoutInternals(reason string) string {
	if strings.Contains(reason, "("+softgoals.Mark) {
		return noGoalState
	}
	return reason
}

func isInternal(action fdr.Action) bool { return softgoals.IsInternal(action.Name) }

// ownActions leaves out the encoding's.
func ownActions(actions []fdr.Action) []fdr.Action {
	if !slices.ContainsFunc(actions, isInternal) {
		return actions
	}
	return slices.DeleteFunc(slices.Clone(actions), isInternal)
}
