package bounds

import (
	"cmp"
	"slices"

	"github.com/plandem-go/plandem/grounding/internal/algebra"
	"github.com/plandem-go/plandem/grounding/internal/propositional"
)

const (
	// patience is in how many sweeps a range may grow before it is taken to grow without end.
	patience = 2
	// shrinkingSweeps then win back the bounds that preconditions set.
	shrinkingSweeps = 4
	// maxUnitChanges is how often a unit may get finer before it is taken to do so without end.
	maxUnitChanges = 12
	// maxBits is the size at which a bound or a unit is given up, because products can double it at each step.
	maxBits = 256
)

// growth counts the sweeps in which something changed.
type growth struct{ sweeps, last int }

func (g *growth) note(sweep int) int {
	if g.last != sweep {
		g.sweeps++
		g.last = sweep
	}
	return g.sweeps
}

func (a *analysis) findUnits() {
	fluents := a.task.Fluents
	for i := range fluents {
		fluents[i].Unit = algebra.CommonUnit(algebra.Zero, cmp.Or(fluents[i].Init, algebra.Zero))
	}
	changes := make([]growth, len(fluents))
	a.untilStable(func(t *transition, sweep int) bool {
		fluent := t.updates[0].Fluent
		old, unit := fluents[fluent].Unit, fluents[fluent].Unit
		for _, update := range t.updates {
			unit = algebra.CommonUnit(unit, a.task.UnitOf(update.Value))
		}
		if old == nil || unit != nil && algebra.At(unit).Value.Cmp(algebra.At(old).Value) == 0 {
			return false
		}
		if changes[fluent].note(sweep) > maxUnitChanges || unit != nil && isHuge(algebra.At(unit)) {
			unit = nil
		}
		fluents[fluent].Unit = unit
		return true
	})
}

func isHuge(b algebra.Bound) bool { return b.Value.Bits() > maxBits }

func initialRange(fluent *propositional.Fluent) algebra.Interval {
	if fluent.Init == nil {
		return algebra.Empty
	}
	return algebra.Point(fluent.Init)
}

// findRanges grows the ranges until no transition leaves them, and then shrinks them.
func (a *analysis) findRanges() {
	fluents := a.task.Fluents
	known := make([]algebra.Interval, len(fluents))
	for i := range fluents {
		known[i] = fluents[i].Range
		fluents[i].Range = initialRange(&fluents[i])
	}
	grown, limits := make([]growth, len(fluents)), a.statedLimits()
	a.untilStable(func(t *transition, sweep int) bool {
		f := t.updates[0].Fluent
		old := fluents[f].Range
		if old.Covers(known[f]) {
			return false
		}
		next := old.Hull(a.extremes(t).Meet(known[f]))
		if old.Covers(next) {
			return false
		}
		hurry := grown[f].note(sweep) > patience
		if hurry && next.Lower.Less(old.Lower) || isHuge(next.Lower) {
			next.Lower = widen(next.Lower.Neg(), limits[f].Lower.Neg()).Neg()
		}
		if hurry && old.Upper.Less(next.Upper) || isHuge(next.Upper) {
			next.Upper = widen(next.Upper, limits[f].Upper)
		}
		fluents[f].Range = next.Meet(known[f])
		return true
	})
	for i := range fluents {
		fluents[i].Range = fluents[i].Range.Rounded(fluents[i].Unit)
	}
	for sweep := 0; sweep < shrinkingSweeps && a.shrinkRanges(); {
		sweep++
	}
}

// statedLimits encloses, by fluent, where its guarded steps may end, as 1000 for a step of 1 up to 999.
func (a *analysis) statedLimits() []algebra.Interval {
	limits := slices.Repeat([]algebra.Interval{algebra.Empty}, len(a.task.Fluents))
	for _, t := range a.transitions {
		update := &t.updates[0]
		for _, l := range t.pre {
			a.poll.Step(2)
			c := &a.constraints[a.task.Atoms[l.Atom()].Args[0]]
			if !c.isThreshold || c.fluent != update.Fluent || update.Assigns || !algebra.IsNumber(update.Value) {
				continue
			}
			ends, limit := c.values.Plus(algebra.Point(update.Value.Constant)), &limits[c.fluent]
			if ends.Upper.IsFinite() {
				limit.Upper = algebra.Max(limit.Upper, ends.Upper)
			} else {
				limit.Lower = algebra.Min(limit.Lower, ends.Lower)
			}
		}
	}
	return limits
}

// widen raises an upper bound to infinity, but stops on the way at 0, because signs
// matter most, and at the stated limit, which other steps often respect too.
func widen(bound, limit algebra.Bound) algebra.Bound {
	switch {
	case bound.Sign() <= 0:
		return algebra.Bound{}
	case limit.Less(bound):
		return algebra.Top
	}
	return limit
}

// shrinkRanges keeps of each range what one step from within the ranges can reach, and reports whether any shrank.
func (a *analysis) shrinkRanges() (shrank bool) {
	reached := make([]algebra.Interval, len(a.task.Fluents))
	for i := range reached {
		reached[i] = initialRange(&a.task.Fluents[i])
	}
	for i := range a.transitions {
		f := a.transitions[i].updates[0].Fluent
		if !reached[f].Covers(a.task.Fluents[f].Range) {
			reached[f] = reached[f].Hull(a.extremes(&a.transitions[i]))
		}
	}
	for i, next := range reached {
		if old := &a.task.Fluents[i].Range; !next.Covers(*old) {
			*old = old.Meet(next)
			shrank = true
		}
	}
	return shrank
}

// extremes bounds the fluent from below after a step that lowers it, and from
// above after one that raises it. Only such steps can extend its range.
func (a *analysis) extremes(t *transition) algebra.Interval {
	first := t.updates[0]
	fluent, others := &a.task.Fluents[first.Fluent], algebra.Interval{}
	if len(t.updates) > 1 {
		first = propositional.Update{Fluent: first.Fluent, Value: algebra.Number(algebra.Zero)}
		for _, update := range t.updates {
			if len(update.When) == 0 {
				first.Value = algebra.Sum(first.Value, update.Value)
			} else if r := a.where(t.pre, update.When); r != nil && r.isDefined(update.Value) {
				others = others.Plus(r.rangeOf(update.Value).Hull(algebra.Interval{}))
			}
		}
	}
	r := a.where(t.pre, first.When)
	if r == nil || !r.isDefined(first.Value) || !first.Assigns && fluent.Range.IsEmpty() {
		return algebra.Empty
	}
	if algebra.IsNumber(first.Value) && !first.Assigns && len(t.updates) == 1 && !slices.ContainsFunc(r.holding, (*constraint).relates) {
		// The common case needs no algebra.
		step := algebra.Point(first.Value.Constant)
		return outward(r.fluent(first.Fluent).Plus(step), step)
	}
	next := first.Value
	if !first.Assigns {
		next = algebra.Sum(algebra.Fluent(first.Fluent), next)
	}
	values := r.rangeOf(next).Plus(others).Rounded(fluent.Unit)
	if values.IsEmpty() {
		return algebra.Empty
	}
	if first.Assigns && fluent.Init == nil {
		return values
	}
	return outward(values, r.rangeOf(stepOf(first)).Plus(others))
}

// outward keeps the ends of the values after a step towards which the step may go.
func outward(values, steps algebra.Interval) algebra.Interval {
	if steps.Lower.Sign() >= 0 {
		values.Lower = algebra.Top
	}
	if steps.Upper.Sign() <= 0 {
		values.Upper = algebra.Bottom
	}
	return values
}
