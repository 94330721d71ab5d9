package ast

import (
	"iter"
	"math/big"
	"slices"
)

// Durative is what a durative action has beyond its start. All its parts share
// the slots of that Action.
type Durative struct {
	// Constraints must all hold of the duration, which is never negative.
	Constraints []DurationConstraint
	// Invariant, never nil, holds strictly between the start and the end.
	Invariant *Condition
	// End has the conditions, effects and costs at the end, under the action's own
	// name and parameters.
	End Action
	// Recalls is true when some When of End has a part of the kind AtStart or OverAll.
	Recalls bool
}

// DurationConstraint says that "?duration Relation Value" holds.
type DurationConstraint struct {
	Relation Relation
	// Value is read in the state before the start or, with AtEnd, before the end.
	Value *Expression
	AtEnd bool
	Pos   Pos
}

// TimedChange has all the timed initial literals and fluents of one time, as an
// action that has no parameters and always applies. Its Updates all assign numbers.
type TimedChange struct {
	Time *big.Rat
	Action
}

// HasTime reports whether the task has durative actions or timed changes, so
// that its plans are schedules.
func (t *Task) HasTime() bool {
	return len(t.Timed) > 0 || slices.ContainsFunc(t.Actions, func(a Action) bool { return a.Durative != nil })
}

// Snaps yields all that changes a state in an instant: each action or its
// start, each end, and each timed change.
func (t *Task) Snaps() iter.Seq[*Action] {
	return func(yield func(*Action) bool) {
		for i := range t.Actions {
			action := &t.Actions[i]
			if !yield(action) || action.Durative != nil && !yield(&action.Durative.End) {
				return
			}
		}
		for i := range t.Timed {
			if !yield(&t.Timed[i].Action) {
				return
			}
		}
	}
}
