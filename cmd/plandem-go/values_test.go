package main

import (
	"context"
	"math"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/plandem-go/plandem/planner"
)

func TestSizes(t *testing.T) {
	for text, want := range map[string]int64{
		"4GiB": 4 << 30, "4G": 4 << 30, "4 gb": 4e9, "1.5g": 3 << 29, "512M": 512 << 20, "100000000": 1e8,
		"": 0, "4096": 0, "1,5G": 0, "-1G": 0, "lots": 0, "99EiB": 0,
	} {
		size, ok := parseSize(text)
		if assert.Equal(t, want != 0, ok, text) && ok {
			assert.Equal(t, want, size, text)
		}
	}
}

func TestDurations(t *testing.T) {
	for text, want := range map[string]time.Duration{
		"90": 90 * time.Second, "0.5": time.Second / 2, "1h 30m": 90 * time.Minute, "7d": 168 * time.Hour, "0": 0,
		"": -1, "nan": -1, "inf": -1, "1e30": -1, "-1s": -1,
	} {
		duration, ok := parseDuration(text)
		if assert.Equal(t, want >= 0, ok, text) && ok {
			assert.Equal(t, want, duration, text)
		}
	}
}

func TestAGuaranteeNeverReadsBetterThanItIs(t *testing.T) {
	for want, bounds := range map[string][2]float64{
		"at most 10% more":   {1.1, 1},
		"at most 33.4% more": {4, 3},
		"at most 0.1% more":  {1000000001, 1000000000},
		"at most 900% more":  {10, 1},
		"no plan costs less": {0, 0},
	} {
		assert.Contains(t, style{}.guarantee(exactRatio(bounds[0], bounds[1])), want)
	}
}

func TestNumbersHaveNoExponent(t *testing.T) {
	assert.EqualValues(t, "0.0000001", *number(1e-7))
	assert.EqualValues(t, "1000000000000000000000", *number(1e21))
}

func TestAPanicIsAnInternalError(t *testing.T) {
	err := recovered(func() error { panic("broken") })
	assert.ErrorContains(t, err, "broken")
	assert.Equal(t, 32, errorCode(err))
}

func TestALimitDoesNotHideAnError(t *testing.T) {
	fault := &planner.EstimatorError{Err: assert.AnError}
	assert.ErrorIs(t, new(run).conclude(&planner.Result{}, fault, context.DeadlineExceeded), fault)
}

func TestTheProgressLine(t *testing.T) {
	line := func(phase string, plan *planner.Plan) string {
		result := &planner.Result{Algorithm: planner.Auto, ProvenBound: 200, Plan: plan}
		result.Calls = []int64{2176240, 200424, 12}
		return progressLine(planner.Progress{Phase: phase, Result: result}, 72500*time.Millisecond, 1.5e6, 300<<20)
	}
	assert.Equal(t, "1m12s  best 232  bound 200  gap 16%  calls 2.2M/200k/12  1.5M states/s  300 MiB",
		line("searching", &planner.Plan{Lower: 232, Upper: 232, Checked: true}))
	assert.Contains(t, line("searching", &planner.Plan{Lower: 210.123456, Upper: 250.01, Checked: true}), "best 210.12..250.01  bound 200  gap 25.1%")
	assert.Contains(t, line("searching", &planner.Plan{Lower: 232, Upper: math.Inf(1)}), "best >=232 unchecked  bound 200  gap -")
	assert.Contains(t, line("searching", nil), "best -  bound 200  gap -")
	assert.Equal(t, "1m12s  preparing  calls 2.2M/200k/12  300 MiB", line("preparing", nil))
}

func TestWorkAbandonedAtALimitMeetsAnAnytimeRequestOnlyWithACheckedPlan(t *testing.T) {
	r, checked := &run{style: style{anytime: true}}, &planner.Plan{Checked: true}
	assert.Equal(t, planner.Solved, r.statusAt(context.DeadlineExceeded, checked))
	assert.Equal(t, planner.Timeout, r.statusAt(context.DeadlineExceeded, &planner.Plan{}))
	assert.Equal(t, planner.Interrupted, r.statusAt(context.Canceled, checked))
	assert.Equal(t, planner.Timeout, new(run).statusAt(context.DeadlineExceeded, checked))
}
