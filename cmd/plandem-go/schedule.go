package main

import (
	"strings"

	"github.com/plandem-go/plandem/planner"
)

// timePlaces is how many decimals other planners print. A time that needs more gets them.
const timePlaces = 3

// stepLine spells a step for a plan file, in a schedule as "START: (name a b) [DURATION]".
func stepLine(plan *planner.Plan, step int) string {
	action := plan.Steps[step].Action
	if plan.Schedule == nil {
		return action
	}
	place := plan.Schedule[step]
	if place.Instant {
		return clock(place.Start) + ": " + action
	}
	return clock(place.Start) + ": " + action + " [" + clock(place.Duration) + "]"
}

func clock(time float64) string {
	whole, places, _ := strings.Cut(decimal(time), ".")
	return whole + "." + places + strings.Repeat("0", max(timePlaces-len(places), 0))
}

func readEpsilon(f *flagReader) float64 {
	return f.number("epsilon", "a number above 0, such as 0.01", func(x float64) bool { return x > 0 && known(x) })
}
