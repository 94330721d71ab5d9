package model

import (
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/pddl/ast"
)

// line is a slope times one unknown, plus an offset.
type line struct{ slope, offset fixed.Rational }

// asLine reports that an expression is linear in one leaf, and has only numbers beside it.
func (e *Expression) asLine(unknown *Expression) (l line, isLine bool) {
	switch {
	case e == nil:
		return l, false
	case e.kind == ast.Number:
		return line{offset: e.value}, true
	case len(e.parts) == 0:
		return line{slope: fixed.Whole(1)}, e.kind == unknown.kind && e.index == unknown.index
	}
	l, isLine = e.parts[0].asLine(unknown)
	for _, part := range e.parts[1:] {
		operand, isOperandLine := part.asLine(unknown)
		if !isLine || !isOperandLine {
			return l, false
		}
		l, isLine = l.combine(e.kind, operand)
	}
	return l, isLine
}

func (l line) combine(kind ast.ExpressionKind, other line) (result line, isLine bool) {
	if kind == ast.Product && l.slope.Sign() == 0 {
		l, other = other, l
	}
	if kind == ast.Product || kind == ast.Quotient {
		if other.slope.Sign() != 0 {
			return result, false
		}
		other.slope = other.offset
	}
	result.slope, _ = combine(kind, l.slope, other.slope)
	result.offset, isLine = combine(kind, l.offset, other.offset)
	return result, isLine
}

// Loan is an amount of a fluent that an action takes at its start, and gives back at its end.
// Where taking raises the fluent, the Sign is -1 and all else is said of its negation.
type Loan struct {
	Fluent int32
	Sign   int
	// The start applies where there is at least Needs, or more than that if it IsStrict.
	Amount, Needs fixed.Rational
	IsStrict      bool
}

// Loans lists those of an action that does nothing else with their fluents.
func (m *Model) Loans(a *Action) (loans []Loan) {
	for _, update := range a.Start.Updates {
		taken, isConstant := netChange(&a.Start, update.Fluent)
		returned, isConstantAtEnd := netChange(&a.End, update.Fluent)
		isListed := slices.ContainsFunc(loans, func(loan Loan) bool { return loan.Fluent == update.Fluent })
		if isListed || !isConstant || !isConstantAtEnd || taken.Sign() == 0 || taken.Add(returned).Sign() != 0 {
			continue
		}
		loan := Loan{Fluent: update.Fluent, Sign: returned.Sign()}
		loan.Amount = returned.Mul(fixed.Whole(int64(loan.Sign)))
		if m.isOnlyTested(a, m.FluentPlaces[loan.Fluent]) && m.findNeeds(&loan, &a.Start.Needs) {
			loans = append(loans, loan)
		}
	}
	return loans
}

func netChange(event *Event, fluent int32) (change fixed.Rational, isConstant bool) {
	for _, update := range event.Updates {
		if update.Fluent != fluent {
			continue
		}
		if !update.IsAdditive() || update.Amount.kind != ast.Number {
			return change, false
		}
		change, _ = combine(Arithmetic(update.Operation), change, update.Amount.value)
	}
	return change, true
}

// isOnlyTested reports that nothing but the start's condition reads a fluent's place, and that no case changes it.
func (m *Model) isOnlyTested(a *Action, place int32) bool {
	isUsed := m.IsWatched[place] || slices.Contains(a.End.Reads, place)
	note := func(other int32) { isUsed = isUsed || other == place }
	for _, event := range [...]*Event{&a.Start, &a.End} {
		m.eachValuedBy(event, note)
		for _, c := range event.Cases {
			for _, update := range c.Updates {
				note(m.FluentPlaces[update.Fluent])
			}
		}
	}
	return !isUsed
}

// findNeeds reports that a condition asks for a least amount of a loan's fluent, and tests it in no way that is more involved.
func (m *Model) findNeeds(loan *Loan, condition *Condition) (isFound bool) {
	sign := fixed.Whole(int64(loan.Sign))
	for _, test := range condition.Rest {
		if !slices.Contains(test.Places, m.FluentPlaces[loan.Fluent]) {
			continue
		}
		if test.kind != ast.Compare || test.holdsAt[0] == test.holdsAt[2] {
			return false
		}
		difference := &Expression{kind: ast.Difference, parts: []*Expression{test.left, test.right}}
		l, isLine := difference.asLine(&Expression{kind: ast.Call, index: loan.Fluent})
		if !isLine {
			return false
		}
		slope := l.slope.Mul(sign)
		if !test.holdsAt[1+slope.Sign()] || slope.Sign() == 0 {
			continue // other loans cannot make it false
		}
		needs := l.offset.Neg().Quo(slope)
		if order := needs.Cmp(loan.Needs); !isFound || order > 0 || order == 0 && !test.holdsAt[1] {
			loan.Needs, loan.IsStrict, isFound = needs, !test.holdsAt[1], true
		}
	}
	return isFound
}
