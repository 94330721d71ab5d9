package report

import (
	"cmp"
	"maps"
	"slices"

	"github.com/plandem-go/plandem/planner"
)

// colours is how many page.css has for the actions of a schedule.
const colours = 8

// schedule is the chart of a timed plan, with positions in percent of the makespan.
type schedule struct {
	Lanes   []lane
	Times   []tick
	Actions []legendEntry
}

// lane has the steps of one robot, in more than one row where they overlap.
type lane struct {
	Name string
	Rows [][]placed
	// Busy is the share of the makespan in which some step runs.
	Busy float64
}

type placed struct {
	Number      int
	Text, Title string
	Left, Width float64
	Colour      int
	Unchecked   bool
}

type legendEntry struct {
	Name   string
	Colour int
}

// scheduleOf returns nil for a plan without time or without steps.
func scheduleOf(plan *planner.Plan) *schedule {
	if len(plan.Schedule) == 0 {
		return nil
	}
	s, length := &schedule{}, cmp.Or(plan.Makespan, 1)
	for i, step := 0.0, roundStep(length); i*step <= length; i++ {
		s.Times = append(s.Times, tick{share(i*step, length), number(significant(i*step, 6))})
	}
	steps, colourOf := splitSteps(plan), map[string]int{}
	for _, step := range steps {
		if _, seen := colourOf[step.name]; !seen {
			colourOf[step.name] = len(s.Actions) % colours
			s.Actions = append(s.Actions, legendEntry{step.name, colourOf[step.name]})
		}
	}
	byActor := groupByActor(steps)
	for _, actor := range slices.SortedFunc(maps.Keys(byActor), compareActors) {
		l := lane{Name: cmp.Or(actor, "other steps")}
		var rowEnds []float64
		var busy, busyUntil float64
		for _, step := range byActor[actor] {
			row := slices.IndexFunc(rowEnds, func(end float64) bool { return end <= step.Start })
			if row < 0 {
				row = len(rowEnds)
				rowEnds = append(rowEnds, 0)
				l.Rows = append(l.Rows, nil)
			}
			rowEnds[row] = step.end()
			busy += max(0, step.end()-max(step.Start, busyUntil))
			busyUntil = max(busyUntil, step.end())
			l.Rows[row] = append(l.Rows[row], placed{
				Number: step.index + 1, Text: step.textWithout(actor), Title: plan.Steps[step.index].Action + ": " + span(step.Start, step.end()),
				Left: share(step.Start, length), Width: share(step.Duration, length),
				Colour: colourOf[step.name], Unchecked: !plan.Checks[step.index].Checked,
			})
		}
		l.Busy = share(busy, length)
		s.Lanes = append(s.Lanes, l)
	}
	return s
}

// compareActors puts robot9 before robot10, and the steps with no actor last.
func compareActors(a, b string) int {
	if a == "" || b == "" {
		return cmp.Compare(b, a)
	}
	return cmp.Or(cmp.Compare(stem(a), stem(b)), cmp.Compare(len(a), len(b)), cmp.Compare(a, b))
}
