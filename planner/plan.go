package planner

import (
	"context"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/planner/internal/costs/costing"
	"github.com/plandem-go/plandem/planner/internal/shared/incumbent"
)

func newPlan(actions []fdr.Action, path ledger.Path, costs *costing.Costs, replayed incumbent.Replayed) *Plan {
	path = ownSteps(actions, path)
	lower, upper := costs.ExactSum(path)
	for _, bound := range []*big.Rat{lower, upper} {
		if bound != nil {
			bound.Add(bound, replayed.Penalty)
		}
	}
	plan := &Plan{
		Steps: make([]Step, len(path)), Checks: make([]StepCheck, len(path)), Checked: costs.IsChecked(path),
		Cost: decimal(replayed.Cost), Lower: fixed.ToFloat(lower), Upper: fixed.ToFloat(upper),
		Forgone: replayed.Forgone, Penalty: fixed.ToFloat(replayed.Penalty),
	}
	if replayed.Metric != nil {
		plan.Metric = decimal(replayed.Metric)
	}
	for i, edge := range path {
		lower, upper := costs.Exact(edge)
		plan.Steps[i] = Step{actions[edge.Label].String(), fixed.ToFloat(lower), fixed.ToFloat(upper)}
		known := costs.Kept(edge)
		plan.Checks[i] = StepCheck{Checked: known.IsChecked(), Level: int(known.Level), Unknown: known.Undecided}
		plan.Checks[i].Data = costs.Data(edge)
	}
	return plan
}

// ownSteps leaves out the internal steps, which come last.
func ownSteps(actions []fdr.Action, path ledger.Path) ledger.Path {
	if end := slices.IndexFunc(path, func(edge ledger.Edge) bool { return isInternal(actions[edge.Label]) }); end >= 0 {
		return path[:end]
	}
	return path
}

func isUnitCost(task *fdr.Task) bool {
	isNotUnit := func(action fdr.Action) bool {
		if isInternal(action) {
			return action.Cost != 0 || len(action.Surcharges) > 0
		}
		return action.Cost != fixed.Scale(task.Scale).One() || len(action.Surcharges) > 0
	}
	return !slices.ContainsFunc(task.Actions, isNotUnit) && !slices.ContainsFunc(task.Irrelevant, isNotUnit)
}

// replayer returns the function that checks a path against the lifted task. A
// plan that was found must be reported, so no cancellation stops it.
func (t *Task) replayer(grounded *fdr.Task) func(ledger.Path) (incumbent.Replayed, error) {
	if t.plain != nil {
		return t.replayPlain
	}
	scale := fixed.Scale(grounded.Scale)
	return func(path ledger.Path) (none incumbent.Replayed, _ error) {
		var text strings.Builder
		for _, edge := range ownSteps(grounded.Actions, path) {
			text.WriteString(grounded.Actions[edge.Label].String() + "\n")
		}
		replayed, err := t.replayPlan(context.Background(), pddl.Source{Name: "plan", Data: []byte(text.String() + "; end\n")})
		if err != nil {
			return none, fmt.Errorf("%w: %s", incumbent.ErrInvalidPlan, err.Error()) // not the user's fault, so not wrapped
		}
		for i, step := range replayed.steps {
			action := grounded.Actions[path[i].Label]
			if down, _, _ := scale.FromRat(step.cost); len(action.Surcharges) == 0 && action.Slack == 0 && down != action.Cost {
				return none, fmt.Errorf("%s was searched with the cost %s but costs %s", action, scale.Format(action.Cost), decimal(step.cost))
			}
		}
		return replayed.summary(), checkPenalty(grounded, path[len(replayed.steps):], new(big.Rat).Add(replayed.penalty, t.offset()))
	}
}

// checkPenalty holds the encoding of optional goals to the replay, which knows nothing of it.
func checkPenalty(grounded *fdr.Task, internal ledger.Path, penalty *big.Rat) error {
	scale := fixed.Scale(grounded.Scale)
	searched, isExact := new(big.Rat), true
	for _, edge := range internal {
		action := grounded.Actions[edge.Label]
		searched.Add(searched, scale.Rat(action.Cost))
		isExact = isExact && len(action.Surcharges) == 0 && action.Slack == 0
	}
	if order := searched.Cmp(penalty); order > 0 || order < 0 && isExact {
		return fmt.Errorf("the optional goals were searched with the cost %s but cost %s", decimal(searched), decimal(penalty))
	}
	return nil
}

// decimal is exact, unless the number comes from a division that never ends.
func decimal(x *big.Rat) string {
	const endlessPlaces = 12
	if places, exact := x.FloatPrec(); exact {
		return x.FloatString(places)
	}
	return strings.TrimSuffix(strings.TrimRight(x.FloatString(endlessPlaces), "0"), ".")
}
