package planner

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/pddl"
)

func loadMetricCase(t *testing.T, name string) *Task {
	t.Helper()
	folder := "../pddl/testdata/cases/" + name
	task, err := Load(t.Context(), folder+"/domain.pddl", folder+"/problem.pddl")
	require.NoError(t, err)
	return task
}

func TestAReplayGivesCostMetricAndValues(t *testing.T) {
	for _, test := range [][3]string{
		{"metric-maximize-left", "(drive a b) (drive b c)", "5/1 5/1 false map[(charge):8/1]"},
		{"metric-maximize-left", "(drive a c)", "9/1 1/1 false map[(charge):10/1]"},
		{"metric-sum", "(walk a b) (walk b c)", "8/1 8/1 false map[]"},
		{"numeric-state-cost", "(unload) (drive)", "6/1 6/1 false map[(load):2/1]"},
		{"metric-refund", "(glass) (hand-back)", "2/1 1/1 true map[]"},
		{"no-metric", "(drive a c)", "1/1 <nil> true map[]"},
	} {
		plan, err := loadMetricCase(t, test[0]).replayPlan(t.Context(), pddl.Source{Data: []byte(test[1])})
		require.NoError(t, err)
		assert.Equal(t, test[2], fmt.Sprint(plan.cost, plan.metric, plan.unitCost, plan.steps[len(plan.steps)-1].values()), test[0])
	}
}

func TestUnitCostsKeepUndefinedStepsOut(t *testing.T) {
	task := loadMetricCase(t, "undefined-cost")
	counted := task.withUnitCosts("a reason")
	_, err := counted.replayPlan(t.Context(), pddl.Source{Data: []byte("(drive a c)")})
	assert.ErrorContains(t, err, "its cost (toll a c) has no value")
	assert.ErrorContains(t, counted.noOptimum(), "no optimum can be promised for minimize (total-cost): a reason")
	assert.NoError(t, task.noOptimum())
}

func TestANegativeCostIsAFaultOnlyAmongPlainActionCosts(t *testing.T) {
	negative := &pddl.Error{Diagnostics: []pddl.Diagnostic{{Severity: pddl.Invalid, Message: "it is negative"}}}
	for name, want := range map[string]pddl.Severity{"negative-cost": pddl.Invalid, "maximize": pddl.Unsupported, "metric-refund": pddl.Unsupported} {
		var faults *pddl.Error
		require.ErrorAs(t, loadMetricCase(t, name).refuseNegativeCost(negative), &faults)
		assert.Equal(t, want, faults.Diagnostics[0].Severity, name)
		assert.Contains(t, faults.Diagnostics[0].Message, "it is negative")
	}
}

func TestCheckSaysWhyNoOptimumCanBePromised(t *testing.T) {
	const folder = "../pddl/testdata/cases/maximize/"
	found, err := Check(t.Context(), folder+"domain.pddl", folder+"problem.pddl")
	require.NoError(t, err)
	require.Len(t, found, 1)
	assert.Equal(t, pddl.Unsupported, found[0].Severity)
	assert.Contains(t, found[0].Message, "no optimum can be promised for maximize (total-cost)")
}
