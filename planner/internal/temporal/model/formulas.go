package model

import (
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/pddl/ast"
)

// These are the only formulas with no parts.
var always, never = &Formula{kind: ast.And}, &Formula{kind: ast.Or}

func constant(isTrue bool) *Formula {
	if isTrue {
		return always
	}
	return never
}

func isSet(literal Literal) *Formula { return &Formula{kind: ast.Holds, literal: literal} }

// formula instantiates a condition, or its negation, with the static facts compiled away.
func (b *builder) formula(c *ast.Condition, negated bool) *Formula {
	if c == nil {
		return constant(!negated)
	}
	switch c.Kind {
	case ast.Not:
		return b.formula(c.Parts[0], !negated)
	case ast.Equal:
		return constant(b.object(c.Atom.Args[0]) == b.object(c.Atom.Args[1]) != negated)
	case ast.Holds:
		if b.Changing[c.Atom.Predicate] {
			return isSet(b.literalOf(&c.Atom, negated))
		}
		_, isTrue := b.initial[string(b.keyOf(c.Atom.Predicate, c.Atom.Args))]
		return constant(isTrue != negated)
	case ast.Compare:
		return b.comparison(c, negated)
	case ast.AtStart, ast.OverAll:
		return b.recall(c)
	}
	return b.junction(c, negated)
}

func (b *builder) literalOf(atom *ast.Atom, negated bool) Literal {
	if negated {
		return Positive(b.placeOf(atom)).Not()
	}
	return Positive(b.placeOf(atom))
}

// junction takes a conjunction, a disjunction or a quantifier.
func (b *builder) junction(c *ast.Condition, negated bool) *Formula {
	neutral, decisive := always, never
	if isAll := c.Kind == ast.And || c.Kind == ast.ForAll; isAll == negated {
		neutral, decisive = never, always
	}
	var parts []*Formula
	isOpen := b.each(c.Variables, func() bool {
		for _, part := range c.Parts {
			switch f := b.formula(part, negated); {
			case f == decisive:
				return false
			case f.kind == neutral.kind:
				parts = append(parts, f.parts...)
			default:
				parts = append(parts, f)
			}
		}
		return true
	})
	switch {
	case !isOpen:
		return decisive
	case len(parts) == 0:
		return neutral
	case len(parts) == 1:
		return parts[0]
	}
	return &Formula{kind: neutral.kind, parts: parts}
}

func (b *builder) comparison(c *ast.Condition, negated bool) *Formula {
	f := &Formula{kind: ast.Compare, left: b.expression(c.Left), right: b.expression(c.Right)}
	for i := range f.holdsAt {
		f.holdsAt[i] = c.Relation.Holds(i-1) != negated
	}
	switch {
	case f.left == nil || f.right == nil:
		return never
	case f.left.kind == ast.Number && f.right.kind == ast.Number:
		return constant(f.holdsAt[f.left.value.Cmp(f.right.value)+1])
	}
	return f
}

// recall has the start of the action in hand note a condition in an atom of its own, for its end to test.
func (b *builder) recall(c *ast.Condition) *Formula {
	held := b.formula(c.Parts[0], false)
	if held == always || held == never {
		return held
	}
	note, start := Positive(b.newPlace(NoPredicate, false)), &b.action.Start
	start.Reads = b.appendReads(start.Reads, c.Parts[0])
	start.Sets = append(start.Sets, note.Not())
	start.Cases = append(start.Cases, Case{held, Effects{Sets: []Literal{note}}})
	if c.Kind == ast.OverAll {
		b.Doubt = "a condition over all in a when is taken to stay as it was at the start"
		stays := &Formula{kind: ast.Or, parts: []*Formula{
			{kind: ast.And, parts: []*Formula{isSet(note), held}},
			{kind: ast.And, parts: []*Formula{isSet(note.Not()), b.formula(c.Parts[0], true)}},
		}}
		b.action.Invariant.Rest = append(b.action.Invariant.Rest, b.conditionOf(stays).Rest...)
	}
	return isSet(note)
}

func number(value fixed.Rational) *Expression { return &Expression{kind: ast.Number, value: value} }

func (b *builder) expression(e *ast.Expression) *Expression {
	switch e.Kind {
	case ast.Number:
		return number(fixed.Exactly(e.Value))
	case ast.Call:
		if b.isKept[e.Function] {
			return &Expression{kind: ast.Call, index: b.fluentOf(e)}
		}
		if value, isDefined := b.initial[string(b.keyOf(^e.Function, e.Args))]; isDefined {
			return number(value)
		}
		return nil
	case ast.Duration:
		b.action.ReadsDuration = true
		return &Expression{kind: e.Kind}
	case ast.TotalTime:
		return &Expression{kind: e.Kind}
	case ast.Violations:
		return &Expression{kind: e.Kind, index: b.firstNamed(e.Function)}
	}
	result, isConstant := &Expression{kind: e.Kind}, true
	for _, part := range e.Parts {
		operand := b.expression(part)
		if operand == nil {
			return nil
		}
		isConstant = isConstant && operand.kind == ast.Number
		result.parts = append(result.parts, operand)
	}
	if !isConstant {
		return result
	}
	if value, isDefined := new(Machine).Value(result); isDefined {
		return number(value)
	}
	return nil
}

func (b *builder) isDerived(place int32) bool {
	return b.Predicates[place] != NoPredicate && b.Lifted.Predicates[b.Predicates[place]].Derived
}

// readAs is the place that counts as read where another is tested.
func (b *builder) readAs(place int32) int32 {
	if b.isDerived(place) {
		return b.FluentPlaces[b.rulesFluent]
	}
	return place
}

func (b *builder) conditionOf(f *Formula) (c Condition) {
	parts := f.parts
	if f.kind != ast.And {
		parts = []*Formula{f}
	}
	for _, part := range parts {
		if part.kind == ast.Holds && !b.isDerived(part.literal.Place()) {
			c.Literals = append(c.Literals, part.literal)
			continue
		}
		test := Test{Formula: part}
		test.ReadsDuration = b.eachPlace(part, func(place int32) { test.Places = append(test.Places, b.readAs(place)) })
		test.Places = distinct(test.Places)
		c.Rest = append(c.Rest, test)
	}
	c.Literals = distinct(c.Literals)
	return c
}

func distinct[T ~int32](list []T) []T {
	slices.Sort(list)
	return slices.Compact(list)
}

// eachPlace visits those that a formula reads.
func (m *Model) eachPlace(f *Formula, visit func(place int32)) (readsDuration bool) {
	switch f.kind {
	case ast.Holds:
		visit(f.literal.Place())
	case ast.Compare:
		inLeft, inRight := m.eachFluentPlace(f.left, visit), m.eachFluentPlace(f.right, visit)
		return inLeft || inRight
	}
	for _, part := range f.parts {
		readsDuration = m.eachPlace(part, visit) || readsDuration
	}
	return readsDuration
}

func (m *Model) eachFluentPlace(e *Expression, visit func(place int32)) (readsDuration bool) {
	if e == nil {
		return false
	}
	if e.kind == ast.Call {
		visit(m.FluentPlaces[e.index])
	}
	for _, part := range e.parts {
		readsDuration = m.eachFluentPlace(part, visit) || readsDuration
	}
	return readsDuration || e.kind == ast.Duration
}

// appendReads adds all that a condition mentions, even where the static facts settle it. VAL does the same.
func (b *builder) appendReads(reads []int32, c *ast.Condition) []int32 {
	switch {
	case c == nil || c.Kind == ast.AtStart || c.Kind == ast.OverAll:
		return reads
	case c.Kind == ast.Holds && b.Changing[c.Atom.Predicate] && !b.isWindowed[c.Atom.Predicate]:
		return append(reads, b.readAs(b.placeOf(&c.Atom)))
	case c.Kind == ast.Compare:
		return b.appendCalls(b.appendCalls(reads, c.Left), c.Right)
	}
	b.each(c.Variables, func() bool {
		for _, part := range c.Parts {
			if c.Kind != ast.Or || !IsOtherCase(part, b.object) {
				reads = b.appendReads(reads, part)
			}
		}
		return true
	})
	return reads
}

func (b *builder) appendCalls(reads []int32, e *ast.Expression) []int32 {
	e.Calls(func(call *ast.Expression) {
		if b.Lifted.Functions[call.Function].Changes {
			fluent := b.fluentOf(call)
			reads = append(reads, b.FluentPlaces[fluent])
		}
	})
	return reads
}
