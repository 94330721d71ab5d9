package planner

import (
	"math/big"
	"slices"
	"strings"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
)

func newPlan(actions []fdr.Action, path ledger.Path, costs *ledger.Ledger, scale fixed.Scale, cost *big.Rat) *Plan {
	bounds, _ := costs.Sum(path)
	plan := &Plan{Steps: make([]Step, len(path)), Checks: make([]StepCheck, len(path)), Cost: decimal(cost), Checked: true, Lower: scale.Float(bounds.Lower), Upper: scale.Float(bounds.Upper)}
	for i, edge := range path {
		known := costs.Kept(edge)
		plan.Steps[i] = Step{Action: actions[edge.Label].String(), Lower: scale.Float(known.Lower), Upper: scale.Float(known.Upper)}
		plan.Checks[i].Checked = known.Upper < fixed.Infinite || !known.Remain()
		plan.Checked = plan.Checked && plan.Checks[i].Checked
	}
	return plan
}

func (r *run) planOf(path ledger.Path, cost *big.Rat) *Plan {
	plan := newPlan(r.task.Actions, path, r.costs, r.scale, cost)
	plan.UnitCost = !slices.ContainsFunc(r.task.Actions, r.isNotUnit) && !slices.ContainsFunc(r.task.Irrelevant, r.isNotUnit)
	return plan
}

func (r *run) isNotUnit(action fdr.Action) bool {
	return action.Cost != fixed.Scale(r.task.Scale).One() || len(action.Surcharges) > 0
}

// decimal is exact, unless the cost comes from a division that never ends.
func decimal(x *big.Rat) string {
	const endlessPlaces = 12
	if places, exact := x.FloatPrec(); exact {
		return x.FloatString(places)
	}
	return strings.TrimSuffix(strings.TrimRight(x.FloatString(endlessPlaces), "0"), ".")
}
