package portfolio

import (
	"cmp"

	"github.com/plandem-go/plandem/planner/internal/temporal"
)

// timedTechniques is the table for a task with time, which none of the other rows can take.
func timedTechniques() []technique {
	const notNeeded = "an earlier form gave a plan, or the run ended before its turn"
	return []technique{
		{name: temporal.WholeActions, preserves: nothing, idle: endedBefore},
		{name: temporal.Envelopes, preserves: nothing, idle: notNeeded},
		{name: temporal.StartsAndEnds, preserves: nothing, idle: notNeeded},
		{name: temporal.CriticalPath, preserves: aLowerBound, idle: endedBefore},
		{name: temporal.ResourceWork, preserves: aLowerBound, idle: endedBefore},
		{name: temporal.StepCosts, preserves: aLowerBound, idle: endedBefore},
		{name: temporal.Tours, preserves: aLowerBound, idle: endedBefore},
		{name: temporal.EventSearch, preserves: anOptimalPlan, idle: endedBefore},
		{name: temporal.WholeEvents, preserves: anOptimalPlan, idle: endedBefore},
	}
}

// TechniquesInTime is Techniques for a task with time.
func TechniquesInTime(solver *temporal.Solver) (uses []Use) {
	for _, t := range timedTechniques() {
		used, why := solver.Use(t.name)
		if !used {
			why = cmp.Or(why, t.idle)
		}
		uses = append(uses, Use{Name: t.name, Used: used, Why: why})
	}
	tactics, hasStarted := solver.Tactics()
	for _, tactic := range tactics {
		uses = append(uses, useOf(tactic, hasStarted[tactic.Name]))
	}
	return uses
}

// RestatingsInTime lists, as unused, the ways in which a task with time and estimated functions becomes an ordinary one.
func RestatingsInTime() (uses []Use) {
	for _, t := range techniques() {
		switch t.name {
		case HopefulValues:
			uses = append(uses, Use{Name: t.name, Why: "with time, less of a value is not always better"})
		case ValueIntervals:
			uses = append(uses, Use{Name: t.name, Why: "every value was known, or the run ended before its turn"})
		case GuessedValues, WorstValues:
			uses = append(uses, Use{Name: t.name, Why: t.idle})
		}
	}
	return uses
}
