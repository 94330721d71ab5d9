package report

import (
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/planner"
)

func planOf(steps ...planner.Step) *planner.Plan {
	plan := &planner.Plan{Steps: steps, Cost: fmt.Sprint(len(steps)), Checked: true}
	for _, step := range steps {
		plan.Lower, plan.Upper, plan.Checked = plan.Lower+step.Lower, plan.Upper+step.Upper, plan.Checked && finite(step.Upper)
		plan.Checks = append(plan.Checks, planner.StepCheck{Level: 2, Checked: finite(step.Upper)})
	}
	return plan
}

func costing(lower, upper float64) planner.Step {
	return planner.Step{Action: "(go)", Lower: lower, Upper: upper}
}

func resultOf(proven float64, steps ...planner.Step) *planner.Result {
	return &planner.Result{Status: planner.Solved, Algorithm: planner.Auto, ProvenBound: proven, Plan: planOf(steps...)}
}

func TestTheCausesAddUpToTheGap(t *testing.T) {
	steps := []planner.Step{costing(5, 5)}
	for width := range 12 {
		steps = append(steps, costing(10, 11+float64(width)))
	}
	result := resultOf(103, steps...)
	c := causesOf(stepsOf(result.Plan), result)
	assert.InDelta(t, 100, c.Total, 0)
	assert.Equal(t, part{22, 22}, c.Unproven)
	assert.Equal(t, part{3, 3}, c.Rest)
	assert.Equal(t, 2, c.Others)
	require.Len(t, c.Widest, mostCauses)
	for i, cause := range c.Widest {
		assert.Equal(t, 13-i, cause.Number)
		assert.InDelta(t, 12-i, cause.Share, 0)
	}
}

func TestUncheckedStepsLeadTheCauses(t *testing.T) {
	result := resultOf(3, costing(1, 900), costing(2, math.Inf(1)))
	c := causesOf(stepsOf(result.Plan), result)
	assert.Equal(t, 1, c.Open)
	assert.Equal(t, 2, c.Widest[0].Number)

	result = resultOf(3, costing(3, 3))
	assert.Nil(t, causesOf(stepsOf(result.Plan), result))
}

func TestDifferencesShowNoNoise(t *testing.T) {
	assert.Equal(t, "0.1", number(difference(1000000.3, 1000000.2)))
	assert.Equal(t, "1,234,567.125", number(difference(1234568.125, 1)))
}

func TestAHistoryStaysSmallAndKeepsItsEnds(t *testing.T) {
	var history History
	const snapshots = 200_000
	for i := range snapshots {
		history.Record(time.Duration(i+1)*100*time.Millisecond, &planner.Result{Algorithm: planner.Auto, ProvenBound: float64(i + 1)})
	}
	assert.Less(t, len(history.moments), 4000)
	assert.InDelta(t, 1, history.moments[0].proven, 0)
	assert.InDelta(t, snapshots, history.moments[len(history.moments)-1].proven, 0)
}

func TestTheChartBreaksWhereAPlanWasTakenBack(t *testing.T) {
	var history History
	history.Record(1*time.Second, resultOf(2, costing(6, 6)))
	history.Record(2*time.Second, &planner.Result{Algorithm: planner.Auto, ProvenBound: 2})
	history.Record(3*time.Second, resultOf(3, costing(3, 3)))
	chart := newTimeline(history.moments, 4*time.Second)
	assert.Equal(t, "M64 14H348M632 140H916", chart.Checked)
	assert.Equal(t, "M64 182H348V182H632V140H916", chart.Bound)
}

func TestOddResultsRenderWithoutBrokenNumbers(t *testing.T) {
	for name, result := range map[string]*planner.Result{
		"nothing":    {},
		"unsolvable": {Algorithm: planner.Auto, ProvenBound: math.Inf(1)},
		"no steps":   resultOf(0),
		"free":       resultOf(0, costing(0, 0)),
		"unbounded":  resultOf(0, costing(0, math.Inf(1))),
		"tiny":       resultOf(1e-12, costing(1e-12, 3e-12)),
		"huge":       resultOf(1e15, costing(1e15, 4e15)),
	} {
		html, err := Run{Result: result}.HTML()
		require.NoError(t, err, name)
		assert.NotRegexp(t, `NaN|Inf\b|Zgotmpl`, string(html), name)
	}
}
