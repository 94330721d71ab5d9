package windows

import (
	"math"
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/grounding/internal/algebra"
	"github.com/plandem-go/plandem/grounding/internal/propositional"
)

// largest keeps the sum of two bounds exact. A bound beyond it is loosened.
const largest = 1 << 50

// span is an interval of whole multiples of a fluent's unit. Floats hold
// them exactly, have infinities, and are much faster than fractions.
type span struct{ least, most float64 }

var (
	nothing    = span{math.Inf(1), math.Inf(-1)}
	everything = span{math.Inf(-1), math.Inf(1)}
)

func (s span) isEmpty() bool { return s.least > s.most }

func (s span) meet(t span) span { return span{max(s.least, t.least), min(s.most, t.most)} }

func (s span) hull(t span) span {
	if t.isEmpty() {
		return s
	}
	return span{min(s.least, t.least), max(s.most, t.most)}
}

func (s span) loosened() span {
	if s.least < -largest {
		s.least = math.Inf(-1)
	}
	if s.most > largest {
		s.most = math.Inf(1)
	}
	return span{min(s.least, largest), max(s.most, -largest)}
}

func hasUnit(fluent *propositional.Fluent) bool {
	return fluent.Init != nil && fluent.Unit != nil && fluent.Varies()
}

// spanOf encloses the multiples of a unit within an interval.
func spanOf(values algebra.Interval, unit *big.Rat) span {
	s, step := everything, algebra.At(unit).Value
	if values.Lower.IsFinite() {
		s.least = values.Lower.Value.Quo(step).Ceil().Float()
	}
	if values.Upper.IsFinite() {
		s.most = values.Upper.Value.Quo(step).Floor().Float()
	}
	return s.loosened()
}

// threshold is a condition that holds just where one fluent lies in a span, or has the fluent none.
type threshold struct {
	fluent int32
	span
}

func newThreshold(task *propositional.Task, c *propositional.Comparison) threshold {
	if len(c.Value.Terms) != 1 || len(c.Value.Products) > 0 || !hasUnit(&task.Fluents[c.Value.Terms[0].Fluent]) {
		return threshold{fluent: none}
	}
	term := c.Value.Terms[0]
	step := algebra.At(term.Coefficient).Value.Mul(algebra.At(task.Fluents[term.Fluent].Unit).Value)
	if step.Sign() < 0 {
		step = step.Neg()
	}
	// The comparison asks that the multiple, or minus that, be at least or above this.
	limit := algebra.At(c.Value.Constant).Value.Neg().Quo(step)
	least := limit.Ceil().Float()
	if c.Strict && limit.IsInt() {
		least++
	}
	switch {
	case math.Abs(least) >= largest:
		return threshold{fluent: none}
	case term.Coefficient.Sign() > 0:
		return threshold{term.Fluent, span{least, math.Inf(1)}}
	}
	return threshold{term.Fluent, span{math.Inf(-1), -least}}
}

func (a *analysis) thresholdOf(l literal) threshold {
	atom := &a.task.Atoms[l.Atom()]
	if atom.Predicate != propositional.Compared {
		return threshold{fluent: none}
	}
	t := a.thresholds[atom.Args[0]]
	if l.Negated() {
		t.span = everything.without(t.span)
	}
	return t
}

// without cuts off an end that t covers.
func (s span) without(t span) span {
	switch {
	case t.isEmpty():
	case t.least <= s.least && t.most >= s.most:
		return nothing
	case t.least <= s.least:
		s.least = max(s.least, t.most+1)
	case t.most >= s.most:
		s.most = min(s.most, t.least-1)
	}
	return s
}

// guardOf encloses where a condition holds. It is exact if the condition tests nothing else.
func (a *analysis) guardOf(condition []literal, f int32) (guard span, isExact bool) {
	guard, isExact = everything, true
	for _, l := range condition {
		if t := a.thresholdOf(l); t.fluent == f {
			guard = guard.meet(t.span)
		} else {
			isExact = false
		}
	}
	return guard, isExact
}

// piece is one way in which an operator may change a fluent that lies within the guard.
type piece struct {
	guard, amount span
	assigns       bool
}

func (p *piece) apply(values span) span {
	values = values.meet(p.guard)
	switch {
	case values.isEmpty():
		return nothing
	case p.assigns:
		return p.amount
	}
	return span{values.least + p.amount.least, values.most + p.amount.most}.loosened()
}

// piecesOf covers all that an operator may do to a fluent. The result lasts until the next call.
func (a *analysis) piecesOf(op *operator, f int32) []piece {
	pieces := a.pieces[:0]
	applies, _ := a.guardOf(op.Pre, f)
	unchanged := applies
	for _, update := range a.task.UpdatesOf(op.Action) {
		if update.Fluent != f {
			continue
		}
		guard, isExact := a.guardOf(update.When, f)
		if isExact {
			unchanged = unchanged.without(guard)
		}
		guard = guard.meet(applies)
		a.poll.Step(4 + len(pieces))
		if slices.ContainsFunc(pieces, func(p piece) bool { return !p.guard.meet(guard).isEmpty() }) {
			return []piece{{guard: applies, amount: everything, assigns: true}}
		}
		pieces = append(pieces, piece{guard, spanOf(a.task.RangeOf(update.Value), a.task.Fluents[f].Unit), update.Assigns})
	}
	if !unchanged.isEmpty() {
		pieces = append(pieces, piece{guard: unchanged})
	}
	return pieces
}
