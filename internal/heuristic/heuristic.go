// Package heuristic says what the admissible heuristics below it have in
// common. They take a ground.Task and one cost per action: a lower bound that
// holds in every state, from 0 to MaxCost, or Unusable.
package heuristic

import "math"

const (
	// MaxCost bounds an action's cost. Callers with larger costs divide them
	// by a common unit, rounding down.
	MaxCost int32 = 1 << 22
	// MaxValue bounds a finite estimate; larger ones are cut to it.
	MaxValue int32 = 1 << 30
	// Unusable is the cost of an action that no plan may use.
	Unusable int32 = math.MaxInt32
	// DeadEnd is the estimate of a state from which no goal can be reached.
	DeadEnd int32 = math.MaxInt32
)

// Evaluator estimates distances to the goal. One goroutine may use it at a
// time; a heuristic hands out as many as there are threads.
type Evaluator interface {
	// Estimate returns at most the cost of the cheapest plan from a reachable
	// state. The value depends on the state alone, not on earlier calls.
	Estimate(state []int32) int32
	// Work is the total that this evaluator has spent. What one call adds
	// depends on the state alone.
	Work() Work
}

// Work stands in for time wherever a decision must come out the same on every
// run. It is counted in steps weighted so that a unit takes about a nanosecond.
type Work = int64
