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
	s.footer(t, plan)
}

// footer is Fast Downward's last line. Programs read the PDDL's own cost from it,
// so people are told where that is not the one that was minimized.
func (s style) footer(t *planText, plan *planner.Plan) {
	if _, cost := s.estimatedCost(plan); !s.exact && decimal(cost) != plan.Cost {
		t.comment("The cost that counts is %s. The next line is for programs, and has the PDDL's own.", decimal(cost))
	}
	if plan.UnitCost {
		t.comment("cost = %s (unit cost)", plan.Cost)
	} else {
		t.comment("cost = %s (general cost)", plan.Cost)
	}
}

// estimatedCost is the plan's bound that was minimized, with a word for it.
func (s style) estimatedCost(plan *planner.Plan) (name string, cost float64) {
	switch {
	case plan.Lower == plan.Upper:
		return "exact", plan.Lower
	case s.upper && known(plan.Upper):
		return "greatest possible", plan.Upper
	}
	return "least possible", plan.Lower
}

// stepBounds always names the steps that may yet prove infeasible.
func (s style) stepBounds(t *planText, plan *planner.Plan) {
	if s.exact {
		return
	}
	for i, step := range plan.Steps {
		if s.verbose || !plan.Checks[i].Checked {
			t.comment("step %d, %s: %s%s", i+1, step.Action, describeStep(step, plan.Checks[i]), describeValues(plan, i))
		}
	}
}

func (s style) aboutSteps(t *planText, plan *planner.Plan) {
	s.stepBounds(t, plan)
	if len(plan.Forgone) > 0 {
		t.comment("forgone: %s", strings.Join(plan.Forgone, ", "))
	}
	if plan.Penalty != 0 {
		t.comment("penalty: %s for preferences less rewards, which the plan's costs and bounds include", decimal(plan.Penalty))
	}
	if plan.Schedule != nil {
		t.comment("makespan: %s", decimal(plan.Makespan))
	}
	if s.exact {
		describePDDLCosts(t, plan)
	} else {
		s.otherCosts(t, plan)
	}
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

// countsSteps reports whether the PDDL cost only counts the steps, as where the metric has no optimum.
func countsSteps(plan *planner.Plan) bool {
	return plan.UnitCost && plan.Metric != "" && plan.Metric != plan.Cost
}

// describePDDLCosts ends with what was optimized. The extension shows the last
// number that ends a line and follows "cost" or "metric".
func describePDDLCosts(t *planText, plan *planner.Plan) {
	if !countsSteps(plan) {
		t.comment("PDDL cost: %s", plan.Cost)
	}
	if plan.Metric != "" {
		t.comment("PDDL metric: %s", plan.Metric)
	}
}

// otherCosts gives the PDDL's figures beside an estimator's. They were not
// minimized, so their lines end in words, which the extension passes over.
func (s style) otherCosts(t *planText, plan *planner.Plan) {
	basis := "without the estimator"
	if plan.Values != nil {
		basis = "with the estimated values"
	}
	if s.verbose {
		t.comment("PDDL cost: %s, %s", plan.Cost, basis)
	}
	addsToCost := countsSteps(plan) || plan.Values != nil && plan.Metric != plan.Cost
	if plan.Metric != "" && (s.verbose || addsToCost) {
		t.comment("PDDL metric: %s, %s", plan.Metric, basis)
	}
}
