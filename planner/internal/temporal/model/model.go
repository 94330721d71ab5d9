// Package model is a ground task with time, exactly as the PDDL has it. The
// grounder drops conditions and effects that make no difference to a sequence,
// but they all decide which events interfere, so here each event keeps them.
package model

import (
	"math/big"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/pddl/ast"
)

// Model never changes, so threads may share it.
type Model struct {
	Lifted *ast.Task
	Clock
	Actions []Action
	// Stretches is by schema.
	Stretches [][]Stretch
	// Timed has the timed changes but for those that are Windows, by ascending time.
	Timed []TimedEvent
	Init  State
	Goal  Condition

	// A place is an atom or a fluent. Predicates is by place, and NoPredicate for a fluent's.
	Predicates []int32
	// FluentPlaces is by fluent. The atom there says that the fluent has a value.
	FluentPlaces []int32
	// IsWatched marks the places that the Rest of some invariant reads.
	IsWatched []bool
	// keys is by place, and empty for all but atoms.
	keys []string
	// rules are sorted by stratum.
	rules []rule
	// durationless has the actions that were left out for their durations.
	durationless []durationless

	// A plan costs TimeWeight times its makespan, plus its events' Costs and the Weight of each Preference that fails.
	TimeWeight  fixed.Rational
	Preferences []Preference
	// Metric is set only where no costs stand for it. Less is better.
	Metric *Expression
	// Unbounded says why no lower bound is known on what a plan costs, or is "".
	Unbounded string
	// Doubt says why a search of this model may miss plans, or is "".
	Doubt string
}

// NoPredicate marks a place that is no atom of the PDDL.
const NoPredicate = -1

// Literal is twice a place, plus one if it is negated.
type Literal int32

// Positive asserts the atom at a place.
func Positive(place int32) Literal { return Literal(place << 1) }

// Place is that of the literal's atom.
func (l Literal) Place() int32 { return int32(l >> 1) }

// Negated reports whether the literal denies its atom.
func (l Literal) Negated() bool { return l&1 != 0 }

// Not returns the opposite literal.
func (l Literal) Not() Literal { return l ^ 1 }

// Condition is a conjunction.
type Condition struct {
	Literals []Literal
	Rest     []Test
}

// Test is a part of a condition that is no literal, with the places that it reads.
type Test struct {
	*Formula
	Places        []int32
	ReadsDuration bool
}

// Formula is of the kind And, Or, Holds or Compare.
type Formula struct {
	kind    ast.ConditionKind
	literal Literal
	parts   []*Formula
	// holdsAt says, by the sign of left minus right plus 1, where a comparison holds.
	holdsAt     [3]bool
	left, right *Expression
}

// Expression is arithmetic. A nil one has no value.
type Expression struct {
	kind  ast.ExpressionKind
	value fixed.Rational
	// index is a Call's fluent, or the first preference with the name of some Violations.
	index int32
	parts []*Expression
}

// Effects are applied together. An atom that is both added and deleted ends up true.
type Effects struct {
	// Reads lists the places that the amounts mention and, in an event's own, all its conditions.
	Reads   []int32
	Sets    []Literal
	Updates []Update
}

// Update changes a fluent.
type Update struct {
	Fluent    int32
	Operation ast.Operation
	Amount    *Expression
}

// IsAdditive reports whether the update commutes with others like it.
func (u *Update) IsAdditive() bool { return u.Operation == ast.Increase || u.Operation == ast.Decrease }

// Case is effects that apply only where When holds.
type Case struct {
	When *Formula
	Effects
}

// Cost is paid where When holds.
type Cost struct {
	When   *Formula
	Amount *Expression
	// sure is what it comes to at least, where that is known without a state.
	sure fixed.Rational
}

// Limit is a constraint on a duration that depends on the state.
type Limit struct {
	Relation ast.Relation
	Value    *Expression
}

// Event is all that happens in one instant: a start, an end, an instantaneous action or a timed change.
type Event struct {
	Needs Condition
	Effects
	Cases  []Case
	Costs  []Cost
	Limits []Limit
}

// EachEffects visits those that always apply, and then those of each case.
func (e *Event) EachEffects(visit func(*Effects)) {
	visit(&e.Effects)
	for i := range e.Cases {
		visit(&e.Cases[i].Effects)
	}
}

// Action is a ground action. An instantaneous one has an empty End, and takes no time.
type Action struct {
	Instance
	Start, End Event
	Invariant  Condition
	// Duration is what holds of it in every state.
	Duration Duration
	// Windows stand for its conditions on atoms that only timed literals change.
	Windows   []Windows
	IsInstant bool
	// ReadsDuration says that what later steps can do may depend on ?duration. Costs,
	// and numbers that nothing tests, only count it, and leave it free in the schedule.
	ReadsDuration, CountsDuration bool
	// Rate is what each unit of its duration is sure to cost. RateVaries says that it is also counted in a less simple way.
	Rate       fixed.Rational
	RateVaries bool
}

// Instance names a ground action.
type Instance struct {
	Schema int32
	Args   []int32
}

// TimedEvent happens at a time from Early to Late, which differ only by rounding.
type TimedEvent struct {
	Event
	Early, Late Time
	// Source indexes the lifted task's Timed.
	Source int
}

// Preference is one ground goal that a plan may forgo.
type Preference struct {
	Condition *Formula
	Weight    fixed.Rational
	// first is the index of the first lifted preference with its name.
	first int32
}

// durationless is an action with constant bounds that no duration keeps.
type durationless struct {
	Instance
	bounds []Limit
}

type rule struct {
	place   int32
	stratum int
	body    *Formula
}

// Places counts them.
func (m *Model) Places() int { return len(m.Predicates) }

// Step is an action in a schedule.
type Step struct {
	Action     int32
	Start, End Time
}

// Tolerance is how far rounding may move a duration.
func (m *Model) Tolerance() *big.Rat { return m.Number(1).Rat() }
