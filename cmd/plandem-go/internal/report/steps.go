package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/plandem-go/plandem/planner"
)

const (
	// A plan of up to shortPlan steps is seen whole, and needs no overview.
	shortPlan = 30
	// mostColumns keeps the overview's columns wide enough to click.
	mostColumns = 120
	mostCauses  = 10
	// mostData is about ten lines of a step's data.
	mostData = 400
)

// bar is a cost in percent of the room: what is sure, and what may come on top.
type bar struct {
	Sure, Unsure float64
	// Open is set when there is no upper bound.
	Open bool
}

func newBar(lower, upper, room float64) bar {
	if !finite(upper) {
		sure := share(lower, room)
		return bar{sure, min(100-sure, 15), true}
	}
	return bar{share(lower, room), share(upper-lower, room), false}
}

// roomFor leaves space to show that a cost has no upper bound.
func roomFor(lower, upper float64) float64 {
	if finite(upper) {
		return upper
	}
	return lower * 1.15
}

type step struct {
	planner.Step
	planner.StepCheck
	Number int
	Bar    bar
	// Time is nil in a plan without time.
	Time *planner.StepTime
	// Values bounds the estimated values that the step reads.
	Values map[string]planner.Interval
}

func (s step) IsUncertain() bool { return s.Upper > s.Lower }

// DataExcerpt is the start of the step's data, which may be far too long for a page.
func (s step) DataExcerpt() string {
	if len(s.Data) <= mostData {
		return s.Data
	}
	return fmt.Sprintf("%s… (%d bytes; --json has them all)", strings.ToValidUTF8(s.Data[:mostData], ""), len(s.Data))
}

// Width is how far the step's bounds lie apart.
func (s step) Width() float64 { return difference(s.Upper, s.Lower) }

func stepsOf(plan *planner.Plan) []step {
	var room float64
	for _, s := range plan.Steps {
		room = max(room, roomFor(s.Lower, s.Upper))
	}
	steps := make([]step, len(plan.Steps))
	for i, s := range plan.Steps {
		steps[i] = step{Step: s, StepCheck: plan.Checks[i], Number: i + 1, Bar: newBar(s.Lower, s.Upper, room)}
		if plan.Values != nil {
			steps[i].Values = plan.Values[i]
		}
	}
	for i := range plan.Schedule {
		steps[i].Time = &plan.Schedule[i]
	}
	return steps
}

// column stands for a run of steps in the overview, by their mean cost.
type column struct {
	First     int
	Label     string
	Bar       bar
	Unchecked bool
}

func overviewOf(steps []step) []column {
	if len(steps) <= shortPlan {
		return nil
	}
	var columns []column
	var means [][2]float64
	var room float64
	for run := range slices.Chunk(steps, (len(steps)+mostColumns-1)/mostColumns) {
		c := column{First: run[0].Number, Label: fmt.Sprintf("step %d", run[0].Number)}
		var lower, upper float64
		for _, s := range run {
			lower = lower + s.Lower
			upper = upper + s.Upper
			c.Unchecked = c.Unchecked || !s.Checked
		}
		if len(run) > 1 {
			c.Label = fmt.Sprintf("steps %d to %d", c.First, run[len(run)-1].Number)
		}
		c.Label += ": " + span(significant(lower, 12), significant(upper, 12))
		lower, upper = lower/float64(len(run)), upper/float64(len(run))
		columns = append(columns, c)
		means = append(means, [2]float64{lower, upper})
		room = max(room, roomFor(lower, upper))
	}
	for i, mean := range means {
		columns[i].Bar = newBar(mean[0], mean[1], room)
	}
	return columns
}

// causes splits the gap, from the proven bound to the plan's upper bound, into
// what the steps' bounds leave open and what the search has not ruled out.
type causes struct {
	// Total is +Inf if a step has no upper bound; Open counts those steps.
	Total float64
	Open  int
	// Widest are the least certain steps, and Rest sums the Others.
	Widest         []cause
	Others         int
	Rest, Unproven part
}

type cause struct {
	step
	Share float64
}

type part struct{ Amount, Share float64 }

// causesOf returns nil if there is no gap to explain.
func causesOf(steps []step, result *planner.Result) *causes {
	plan, floor := result.Plan, result.Plan.Lower
	if isBounded(result) {
		floor = min(floor, result.ProvenBound)
	}
	c := &causes{Total: difference(plan.Upper, floor)}
	if c.Total == 0 {
		return nil
	}
	c.Unproven = part{difference(plan.Lower, floor), share(plan.Lower-floor, c.Total)}
	var uncertain []cause
	for _, s := range steps {
		if s.IsUncertain() {
			uncertain = append(uncertain, cause{s, share(s.Width(), c.Total)})
		}
		if s.Bar.Open {
			c.Open++
		}
	}
	slices.SortStableFunc(uncertain, func(a, b cause) int {
		if a.Checked != b.Checked {
			return cmp.Compare(rank(a.Checked), rank(b.Checked))
		}
		return cmp.Compare(b.Upper-b.Lower, a.Upper-a.Lower)
	})
	c.Widest = uncertain[:min(len(uncertain), mostCauses)]
	for _, other := range uncertain[len(c.Widest):] {
		c.Others, c.Rest.Amount = c.Others+1, c.Rest.Amount+other.Width()
	}
	c.Rest = part{significant(c.Rest.Amount, 12), share(c.Rest.Amount, c.Total)}
	return c
}

// rank puts unchecked steps first.
func rank(checked bool) int {
	if checked {
		return 1
	}
	return 0
}
