package main

import (
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/plandem-go/plandem/planner"
)

func TestAnUncheckedPlanSaysSoAndNeverSucceeds(t *testing.T) {
	plan := &planner.Plan{Cost: "2", Lower: 7, Upper: math.Inf(1), Steps: []planner.Step{
		{Action: "(a)", Lower: 4, Upper: 4}, {Action: "(b)", Lower: 3, Upper: math.Inf(1)},
	}, Checks: []planner.StepCheck{{Level: 2, Checked: true}, {Level: 1}}}
	for _, status := range []planner.Status{planner.Solved, planner.NoPlan, planner.Timeout, planner.OutOfMemory, planner.Interrupted, planner.Failed} {
		result := &planner.Result{Status: status, Plan: plan}
		first, rest, _ := strings.Cut(string(style{anytime: true}.text(result)), "\n")
		assert.Contains(t, first, "the plan of 2 steps is unchecked: 1 step may yet prove infeasible")
		assert.Contains(t, rest, "any amount higher.\n; step 2, (b): costs at least 3, at level 1, unchecked\n")
		assert.NotZero(t, statusCode(result), status)
	}
}

func TestTheTextShowsSpendingConflictsTheCaveatAndTheMetric(t *testing.T) {
	result := &planner.Result{
		Status: planner.Solved, Algorithm: planner.Auto, Optimal: true, ProvenBound: 4, Conflicts: 2, Caveat: "the model was wrong",
		Spent: 0.30000000000000004, Saved: 1.5, Counters: planner.Counters{Calls: []int64{3, 1}, Reused: []int64{0, 5}},
		Plan: &planner.Plan{Cost: "1", Metric: "-2.5", Lower: 4, Upper: 4, Checked: true},
	}
	text := string(style{verbose: true}.text(result))
	for _, line := range []string{
		"solved: optimal plan of 0 steps, with a caveat", "caveat: the model was wrong", "calls saved by reuse, by level: [0, 5]",
		"spent on calls: 0.3, saved by reuse and the cache: 1.5", "conflicts: 2 answers overruled by a later level", "PDDL metric: -2.5, without the estimator",
	} {
		assert.Contains(t, text, "; "+line+"\n")
	}
	line, err := jsonLine(new(run).object(result, nil))
	assert.NoError(t, err)
	for _, pair := range []string{`"metric":-2.5,`, `"spent":0.3,`, `"saved":1.5,`, `"conflicts":2,`, `"reused":[0,5],`, `"gap":0,`, `"checked":true,`} {
		assert.Contains(t, string(line), pair)
	}
}

func TestTheEstimatorsCostLeadsForAnyKindOfPlan(t *testing.T) {
	values := []map[string]planner.Interval{{"(travel a b)": {Lower: 7, Upper: 9}}}
	const footer = "; The cost that counts is 7. The next line is for programs, and has the PDDL's own.\n; cost = 1 (general cost)\n"
	for ending, plan := range map[string]planner.Plan{
		"[3]\n; makespan: 9\n0.000: (go) [9.000]\n" + footer:                 {Schedule: []planner.StepTime{{Duration: 9}}, Makespan: 9},
		"[3]\n(go)\n" + footer:                                               {Values: values, Metric: "1"},
		"[3]\n; PDDL metric: 93, with the estimated values\n(go)\n" + footer: {Values: values, Metric: "93"},
		"[3]\na\nb\n": {Nodes: []string{"a", "b"}},
	} {
		plan.Steps, plan.Checks = []planner.Step{{Action: "(go)", Lower: 7, Upper: 9}}, []planner.StepCheck{{Checked: true}}
		plan.Cost, plan.Lower, plan.Upper, plan.Checked = "1", 7, 9, true
		result := &planner.Result{Status: planner.Solved, Algorithm: planner.Auto, ProvenBound: 6, Plan: &plan}
		result.Calls = []int64{3}
		text := string(style{}.text(result))
		assert.Contains(t, text, "least possible cost: 7\n; proven bound: no plan costs less than 6\n; gap: 50%\n")
		assert.True(t, strings.HasSuffix(text, ending), text)
	}
}

func TestACountOfStepsIsNotShownAsTheCostBesideAMetric(t *testing.T) {
	result := &planner.Result{Status: planner.Solved, Caveat: "no optimum", Plan: &planner.Plan{Lower: 1, Upper: 1, Cost: "1", Metric: "9", UnitCost: true, Checked: true}}
	text := string(style{exact: true}.text(result))
	assert.Contains(t, text, "PDDL metric: 9")
	assert.NotContains(t, text, "PDDL cost")
	assert.NotContains(t, text, "costs exactly")
}
