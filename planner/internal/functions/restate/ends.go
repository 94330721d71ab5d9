package restate

import (
	"slices"

	"github.com/plandem-go/plandem/pddl/ast"
)

// side is one end of an interval.
type side int

const (
	low side = iota
	high
)

func (s side) other() side { return high - s }

// end bounds an expression on one side, where it is finite.
type end struct {
	isFinite *ast.Condition
	value    *ast.Expression
}

func (v *intervals) isVague(e *ast.Expression) (isVague bool) {
	e.Calls(func(call *ast.Expression) { isVague = isVague || v.vague[call.Function] != nil })
	return isVague
}

func (v *intervals) end(e *ast.Expression, s side) end {
	if !v.isVague(e) {
		return end{always, e}
	}
	switch e.Kind {
	case ast.Call:
		copies := v.vague[e.Function]
		return end{not(holds(copies.endless[s], e.Args...)), call(copies.function[s], e.Args...)}
	case ast.Sum, ast.Difference:
		var parts []*ast.Expression
		isFinite := always
		for i, part := range e.Parts {
			own := v.end(part, s)
			if i > 0 && e.Kind == ast.Difference {
				own = v.end(part, s.other())
			}
			parts = append(parts, own.value)
			isFinite = all(isFinite, own.isFinite)
		}
		return end{isFinite, combine(e.Kind, parts...)}
	case ast.Product:
		if len(e.Parts) == 1 {
			return v.end(e.Parts[0], s)
		}
		last := len(e.Parts) - 1
		if last == 1 {
			return v.endOfProduct(ast.Product, e.Parts[0], e.Parts[1], s)
		}
		return v.endOfProduct(ast.Product, combine(ast.Product, e.Parts[:last]...), e.Parts[last], s)
	}
	return v.endOfProduct(ast.Quotient, e.Parts[0], e.Parts[1], s)
}

// endOfProduct is finite where the signs say which ends to take, or where both numbers are known.
func (v *intervals) endOfProduct(kind ast.ExpressionKind, x, y *ast.Expression, s side) end {
	if kind == ast.Product && !v.isVague(x) {
		x, y = y, x
	}
	sideOfY := s
	if kind == ast.Quotient {
		sideOfY = s.other()
	}
	var hasSigns *ast.Condition
	switch {
	case v.isVague(y) && kind == ast.Quotient:
		least := v.end(y, low)
		hasSigns = all(v.isNotNegative(x), least.isFinite, compare(least.value, ast.Greater, zero))
	case v.isVague(y):
		hasSigns = all(v.isNotNegative(x), v.isNotNegative(y))
	case v.sign(y) == nought:
		return end{always, combine(kind, zero, y)}
	case v.sign(y) == notPositive:
		s = s.other()
	default:
		hasSigns = v.isNotNegative(y)
	}
	left, right := v.end(x, s), v.end(y, sideOfY)
	isRight := anyOf(all(hasSigns), all(v.isKnown(x), v.isKnown(y)))
	return end{all(left.isFinite, right.isFinite, isRight), combine(kind, left.value, right.value)}
}

func (v *intervals) isNotNegative(e *ast.Expression) *ast.Condition {
	least := v.end(e, low)
	if v.sign(e)&notNegative != 0 {
		return least.isFinite
	}
	return all(least.isFinite, compare(least.value, ast.AtLeast, zero))
}

func (v *intervals) isKnown(e *ast.Expression) *ast.Condition {
	if !v.isVague(e) {
		return always
	}
	least, most := v.end(e, low), v.end(e, high)
	return all(least.isFinite, most.isFinite, compare(least.value, ast.Exactly, most.value))
}

// sign is what can be seen of an expression's sign without a state. It holds of its finite ends too.
type sign uint8

const (
	notNegative sign = 1 << iota
	notPositive
	nought = notNegative | notPositive
)

func (s sign) mirrored() sign { return s>>1 | s&notNegative<<1 }

func signOf(number int) (s sign) {
	if number >= 0 {
		s |= notNegative
	}
	if number <= 0 {
		s |= notPositive
	}
	return s
}

func (v *intervals) sign(e *ast.Expression) sign {
	switch e.Kind {
	case ast.Number:
		return signOf(e.Value.Sign())
	case ast.Duration:
		return notNegative
	case ast.Call:
		return v.signs[e.Function]
	}
	result := v.sign(e.Parts[0])
	for _, part := range e.Parts[1:] {
		switch other := v.sign(part); {
		case e.Kind == ast.Sum:
			result &= other
		case e.Kind == ast.Difference:
			result &= other.mirrored()
		case result == nought || other == nought && e.Kind == ast.Product:
			result = nought
		case other == notPositive:
			result = result.mirrored()
		case other != notNegative:
			result = 0
		}
	}
	return result
}

// findSigns takes back that a function is never negative while some update may make it so.
func (v *intervals) findSigns() {
	for index, function := range v.Functions {
		s := nought
		if function.Changes || v.tables[index] != nil {
			s = notNegative
		}
		for _, entry := range function.Values {
			s &= signOf(entry.Value.Sign())
		}
		v.signs = append(v.signs, s)
	}
	for before := []sign(nil); !slices.Equal(before, v.signs); {
		before = slices.Clone(v.signs)
		for action := range v.Snaps() {
			for _, u := range action.Updates {
				amount := v.sign(u.Amount)
				if u.Operation == ast.Decrease {
					amount = amount.mirrored()
				}
				v.signs[u.Target.Function] &= amount
			}
		}
	}
}

// mode says whether a condition is to hold for some values, or for all.
type mode bool

const (
	possibly mode = false
	surely   mode = true
)

func (v *intervals) condition(c *ast.Condition, m mode) *ast.Condition {
	return withLeaves(c, false, func(leaf *ast.Condition, isNegated bool) *ast.Condition {
		switch {
		case leaf.Kind == ast.Compare && (v.isVague(leaf.Left) || v.isVague(leaf.Right)):
			return v.comparison(leaf, isNegated, m)
		case leaf.Kind == ast.Holds:
			return negatedIf(isNegated, holds(v.predicate(leaf.Atom.Predicate, m != mode(isNegated)), leaf.Atom.Args...))
		}
		return negatedIf(isNegated, leaf)
	})
}

func (v *intervals) comparison(c *ast.Condition, isNegated bool, m mode) *ast.Condition {
	// below says that one expression is less than, or at most, another.
	below := func(x *ast.Expression, relation ast.Relation, y *ast.Expression) *ast.Condition {
		if m == surely {
			left, right := v.end(x, high), v.end(y, low)
			return all(left.isFinite, right.isFinite, compare(left.value, relation, right.value))
		}
		left, right := v.end(x, low), v.end(y, high)
		return anyOf(not(all(left.isFinite, right.isFinite)), compare(left.value, relation, right.value))
	}
	allows := func(sign int) bool { return c.Relation.Holds(sign) != isNegated }
	relation := ast.Less
	if allows(0) {
		relation = ast.AtMost
	}
	switch {
	case allows(-1) && allows(1):
		return anyOf(below(c.Left, ast.Less, c.Right), below(c.Right, ast.Less, c.Left))
	case allows(-1):
		return below(c.Left, relation, c.Right)
	case allows(1):
		return below(c.Right, relation, c.Left)
	}
	return all(below(c.Left, ast.AtMost, c.Right), below(c.Right, ast.AtMost, c.Left))
}
