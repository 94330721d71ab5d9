package main

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/plandem-go/plandem/planner"
)

// steps writes the plan itself. The VS Code extension ends a plan at any comment
// and misreads a step with one behind it, so all about the steps comes first.
func (s style) steps(t *planText, plan *planner.Plan) {
	if plan.Nodes != nil {
		s.nodes(t, plan)
		return
	}
	s.aboutSteps(t, plan)
	for i := range plan.Steps {
		t.WriteString(stepLine(plan, i) + "\n")
	}
	if plan.UnitCost {
		t.comment("cost = %s (unit cost)", plan.Cost)
	} else {
		t.comment("cost = %s (general cost)", plan.Cost)
	}
}

func (s style) aboutSteps(t *planText, plan *planner.Plan) {
	if !s.exact {
		for i, step := range plan.Steps {
			t.comment("step %d, %s: %s%s", i+1, step.Action, describeStep(step, plan.Checks[i]), describeValues(plan, i))
		}
	}
	if len(plan.Forgone) > 0 {
		t.comment("forgone: %s", strings.Join(plan.Forgone, ", "))
	}
	if plan.Penalty != 0 {
		t.comment("penalty: %s for preferences less rewards, which the plan's costs and bounds include", decimal(plan.Penalty))
	}
	if plan.Schedule != nil {
		t.comment("makespan: %s", decimal(plan.Makespan))
	}
	s.costs(t, plan)
}

func describeStep(step planner.Step, check planner.StepCheck) string {
	text := "costs " + interval(step.Lower, step.Upper)
	if check.Level > 0 {
		text += ", at level " + strconv.Itoa(check.Level)
	}
	if !check.Checked {
		text += ", unchecked"
	}
	if check.Unknown {
		text += ": the estimator could not tell whether it can be done"
	}
	return text
}

// describeValues lists the estimated values that a step reads.
func describeValues(plan *planner.Plan, step int) (text string) {
	if plan.Values == nil {
		return ""
	}
	values := plan.Values[step]
	for _, name := range slices.Sorted(maps.Keys(values)) {
		text += "; " + name + " is " + interval(values[name].Lower, values[name].Upper)
	}
	return text
}

// costs says which cost is which. The extension shows the last number that ends
// a line and follows "cost" or "metric", so the one that was optimized is last.
func (s style) costs(t *planText, plan *planner.Plan) {
	switch {
	case s.exact && plan.UnitCost && plan.Metric != "" && plan.Metric != plan.Cost:
	// The cost only counts the steps, as where the metric has no optimum.
	case s.exact:
		t.comment("PDDL cost: %s", plan.Cost)
	case plan.Values != nil:
		t.comment("with the estimated values, as on the last line, the PDDL cost: %s", plan.Cost)
	default:
		t.comment("without the estimator, as on the last line, the PDDL cost: %s", plan.Cost)
	}
	if plan.Metric != "" {
		t.comment("PDDL metric: %s", plan.Metric)
	}
	switch {
	case s.exact:
	case plan.Lower == plan.Upper:
		t.comment("by the estimator, this plan's exact cost: %s", decimal(plan.Lower))
	case s.upper && known(plan.Upper):
		t.comment("by the estimator, this plan's greatest possible cost: %s", decimal(plan.Upper))
	default:
		t.comment("by the estimator, this plan's least possible cost: %s", decimal(plan.Lower))
	}
}
