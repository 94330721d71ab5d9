package report

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/planner"
)

func TestAScheduleHasALaneForEachRobot(t *testing.T) {
	result := resultOf(0)
	plan := result.Plan
	for _, step := range []struct {
		action          string
		start, duration float64
	}{
		{"(pick cup dock r10)", 0, 2}, {"(pick jar dock r9)", 0, 2}, {"(warm oven)", 1, 19}, {"(move dock ward r10)", 2, 8},
		{"(move dock lab r9)", 2, 3}, {"(drop jar lab r9)", 5, 2}, {"(scan r9)", 6, 4}, {"(drop cup ward r10)", 10, 2}, {"(<b>)", 20, 0},
	} {
		plan.Steps = append(plan.Steps, planner.Step{Action: step.action})
		plan.Checks = append(plan.Checks, planner.StepCheck{Checked: true})
		plan.Schedule = append(plan.Schedule, planner.StepTime{Start: step.start, Duration: step.duration})
	}
	plan.Makespan = 20
	var names []string
	lanes := scheduleOf(plan).Lanes
	for _, lane := range lanes {
		names = append(names, lane.Name)
	}
	require.Equal(t, []string{"oven", "r9", "r10", "other steps"}, names)
	assert.InDelta(t, 50, lanes[1].Busy, 0)
	require.Len(t, lanes[1].Rows, 2, "the scan overlaps the drop")
	assert.Equal(t, placed{Number: 4, Text: "move dock ward", Title: "(move dock ward r10): 2 to 10", Left: 10, Width: 40, Colour: 2}, lanes[2].Rows[0][1])

	page, err := Run{Result: result, Exact: true}.HTML()
	require.NoError(t, err)
	assert.Contains(t, string(page), `style="left:10%;width:40%"`)
	assert.NotContains(t, string(page), "<b>")
}
