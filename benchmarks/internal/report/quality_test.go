package report_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/plandem-go/plandem/benchmarks/internal/results"
	"github.com/plandem-go/plandem/benchmarks/internal/suite"
)

func TestQualityIsTheBestCostOverOnesOwn(t *testing.T) {
	f := newFixture(section("quality", "", ""))
	for task, costs := range map[string][2]float64{"d/1": {10, 40}, "d/2": {20, 10}, "d/free": {0, 3}} {
		f.add("ours", task, 1, 0).Plan = &results.Plan{Cost: costs[0]}
		f.add("peer", task, 1, 0).Plan = &results.Plan{Cost: costs[1]}
	}
	f.add("ours", "d/hard", 1, 0).Plan = &results.Plan{Cost: 7}
	f.add("peer", "d/hard", 1, 0).Outcome = results.Timeout
	report := f.file(t, "report.md")
	assert.Contains(t, report, "| ours | 4 | 3.50 | 1.33 | 2.80 |")
	assert.Contains(t, report, "| peer | 3 | 1.25 | 1.00 | 1.00 |")
}

func TestJobsAreChargedForCallsMadeOneAfterAnother(t *testing.T) {
	f := newFixture(section("jobs", "ours", "loop"))
	ours, loop := f.add("ours", "job/1", 2, 30), f.add("loop", "job/1", 4, 60)
	f.tasks["job/1"].Job = &suite.Job{Questions: 120, Latency: []float64{0, 0.5, 1}}
	ours.Reported.Waits, loop.Reported.Waits = []int64{9, 6, 5}, []int64{0, 2, 35}
	ours.Reported.Optimal, loop.Reported.Optimal = true, true
	f.add("silent", "job/1", 1, 7).Reported.Waits = []int64{0, 0, 0}
	report := f.file(t, "report.md")
	assert.Contains(t, report, "| job | silent | 1 | 0 | 0 | 7.00 | 0.058 | 1.00 | 8.00 |")
	assert.Contains(t, report, "| job | ours | 1 | 1 | 1 | 30.0 | 0.250 | 2.00 | 10.0 |")
	assert.Contains(t, report, "| job | loop | 1 | 1 | 0 | 60.0 | 0.500 | 4.00 | 40.0 |")
	assert.Contains(t, report, "| job | ours | loop | 1 | 0.50 | 0.50 | 0.25 |")
}

func TestHarmlessChangesAreCountedAgainstTheirOriginals(t *testing.T) {
	f := newFixture(section("harmless", "", ""))
	for task, seconds := range map[string]float64{"d/1": 2, "d/quick": 6, "d/slow": 24, "d/lost": 20} {
		record := f.add("auto", task, seconds, 0)
		record.Reported.Optimal = task != "d/lost"
		f.add("anytime --anytime", task, 20, 0).Plan = &results.Plan{Cost: 98 + seconds}
		if task != "d/1" {
			f.tasks[task].Original = "d/1"
		}
	}
	report := f.file(t, "report.md")
	assert.Contains(t, report, "| auto | seconds to prove | 3 | 1 | 0.33 | 6.00 | 12.00 |")
	assert.Contains(t, report, "| anytime | cost | 3 | 1 | 0.33 | 1.14 | 1.22 |")
}
