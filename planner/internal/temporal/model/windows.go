package model

import (
	"slices"

	"github.com/plandem-go/plandem/pddl/ast"
)

// Moment is a part of an action that has conditions.
type Moment uint8

// The moments.
const (
	AtStart Moment = iota
	OverAll
	AtEnd
)

// Window has all times from From to To, both included.
type Window struct{ From, To Time }

// Windows says that one Moment of an action must lie within one of the Open windows, of which there is at least one.
type Windows struct {
	Moment Moment
	Open   []Window
}

// Windowed marks the predicates that only timed literals change, and that only
// actions test, as plain parts of their conditions. No search needs them in its states.
func Windowed(task *ast.Task) []bool {
	isWindowed := make([]bool, len(task.Predicates))
	mark := func(action *ast.Action, to bool) {
		for _, effect := range action.Effects {
			for _, atom := range slices.Concat(effect.Add, effect.Drop) {
				isWindowed[atom.Predicate] = to
			}
		}
	}
	for i := range task.Timed {
		mark(&task.Timed[i].Action, true)
	}
	exclude := func(c *ast.Condition) {
		c.Literals(func(holds *ast.Condition, _ bool) { isWindowed[holds.Atom.Predicate] = false })
	}
	excludeNested := func(c *ast.Condition) {
		for _, part := range Conjuncts(c) {
			if atom, _ := LiteralOf(part); atom == nil {
				exclude(part)
			}
		}
	}
	excludeUses := func(snap *ast.Action) {
		mark(snap, false)
		excludeNested(snap.Precondition)
		for _, effect := range snap.Effects {
			exclude(effect.When)
		}
		for _, update := range slices.Concat(snap.Updates, snap.Tallies) {
			exclude(update.When)
		}
	}
	for i := range task.Actions {
		action := &task.Actions[i]
		excludeUses(action)
		if action.Durative != nil {
			excludeUses(&action.Durative.End)
			excludeNested(action.Durative.Invariant)
		}
	}
	exclude(task.Goal)
	for _, preference := range task.Preferences {
		exclude(preference.Condition)
	}
	for _, axiom := range task.Axioms {
		exclude(axiom.Body)
	}
	return isWindowed
}

// Conjuncts lists the parts of a conjunction, however it is nested. A nil condition has none.
func Conjuncts(c *ast.Condition) (parts []*ast.Condition) {
	if c == nil {
		return nil
	}
	if c.Kind != ast.And {
		return []*ast.Condition{c}
	}
	for _, part := range c.Parts {
		parts = append(parts, Conjuncts(part)...)
	}
	return parts
}

// LiteralOf returns nil unless a condition is an atom or its negation.
func LiteralOf(c *ast.Condition) (atom *ast.Atom, negated bool) {
	if c.Kind == ast.Not {
		c, negated = c.Parts[0], true
	}
	if c.Kind != ast.Holds {
		return nil, false
	}
	return &c.Atom, negated
}

// timedSet is a timed literal.
type timedSet struct {
	early, late Time
	literal     Literal
}

// windowsOf lists the times at which a literal can be tested, or else held. A
// test keeps its distance even from a timed literal that changes nothing.
func (b *builder) windowsOf(literal Literal, isHeld bool) []Window {
	key := windowKey{literal, isHeld}
	if windows, isKnown := b.windows[key]; isKnown {
		return windows
	}
	gap := b.Separation
	if isHeld {
		gap = 0
	}
	var windows []Window
	from, isTrue := Time(0), b.isInitial[literal.Place()] != literal.Negated()
	for _, set := range b.timedSets[literal.Place()] {
		if isHeld && isTrue == (set.literal == literal) {
			continue
		}
		if isTrue && from <= set.early-gap {
			windows = append(windows, Window{from, set.early - gap})
		}
		from, isTrue = set.late+gap, set.literal == literal
	}
	if isTrue {
		windows = append(windows, Window{from, Never})
	}
	b.windows[key] = windows
	return windows
}

type windowKey struct {
	literal Literal
	isHeld  bool
}

// Fit returns the earliest times for an action from some start and end on. Late
// is by how much they miss the last windows, where none is left.
func (a *Action) Fit(start, end Time, d Duration) (fitStart, fitEnd, late Time) {
	for {
		end = max(end, start+d.Least)
		start = max(start, end-d.Most)
		fitStart, fitEnd, late = start, end, 0
		for _, windows := range a.Windows {
			last := end
			if windows.Moment == AtStart {
				last = start
			}
			at := slices.IndexFunc(windows.Open, func(w Window) bool { return w.To >= last })
			switch {
			case at < 0:
				late += last - windows.Open[len(windows.Open)-1].To
			case windows.Moment == AtEnd:
				end = max(end, windows.Open[at].From)
			default:
				start = max(start, windows.Open[at].From)
			}
		}
		if start == fitStart && end == fitEnd {
			return start, end, late
		}
	}
}
