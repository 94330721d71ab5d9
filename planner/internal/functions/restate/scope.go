package restate

import (
	"slices"

	"github.com/plandem-go/plandem/pddl/ast"
)

// scope is an action, an axiom or the goal.
type scope struct {
	*caser
	slots *int
	// chosen has the reads whose regions are parameters, from the slot first on.
	chosen []read
	first  int
	needed []read
}

func (c *caser) action(original ast.Action, reads []read) ast.Action {
	s := scope{caser: c, first: len(original.Parameters)}
	for _, r := range reads {
		if len(r.free) == 0 && c.differsByRegion(r.Expression) {
			s.chosen = append(s.chosen, r)
		}
		if r.isNeeded {
			s.needed = append(s.needed, r)
		}
	}
	action := renamer{slot: func(slot int) int {
		if slot >= s.first {
			return slot + len(s.chosen)
		}
		return slot
	}}.action(original)
	if action.Durative != nil {
		action.Slots = max(action.Slots, action.Durative.End.Slots)
	}
	action.Slots += len(s.chosen)
	s.slots = &action.Slots

	var regions []*ast.Condition
	for i, r := range s.chosen {
		action.Parameters = append(slices.Clip(action.Parameters), ast.Variable{Name: "?region", Slot: s.first + i, Type: c.regionType})
		regions = append(regions, c.inRegion(r.Expression, ast.VariableTerm(s.first+i)))
	}
	s.snap(&action, regions...)
	if action.Durative != nil {
		s.durative(&action)
	}
	return action
}

// snap restates an instantaneous action, a start or an end.
func (s scope) snap(action *ast.Action, regions ...*ast.Condition) {
	preconditions := append([]*ast.Condition{s.condition(action.Precondition)}, regions...)
	for i, effect := range action.Effects {
		action.Effects[i].When = s.condition(effect.When)
	}
	// change also notes what the step cannot do without, since intervals may not read it.
	change := func(forAll *[]ast.Variable, guard **ast.Condition, amount **ast.Expression) {
		isAlwaysDue := *guard == nil && len(*forAll) == 0
		var b binder
		*amount = s.expression(*amount, &b)
		*forAll = slices.Concat(*forAll, b.variables)
		*guard = when(all(s.condition(*guard), all(b.guards...)))
		if isAlwaysDue && s.table.HasIntervals {
			preconditions = append(preconditions, s.haveValues(*amount, true))
		}
	}
	for _, updates := range [][]ast.Update{action.Updates, action.Tallies} {
		for i := range updates {
			change(&updates[i].ForAll, &updates[i].When, &updates[i].Amount)
		}
	}
	for i := range action.Costs {
		cost := &action.Costs[i]
		change(&cost.ForAll, &cost.When, &cost.Amount)
		cost.Amount = withCalls(cost.Amount, func(e *ast.Expression) *ast.Expression {
			if own := s.tables[e.Function]; own != nil {
				return call(own.cost, e.Args...)
			}
			return e
		})
	}
	action.Precondition = all(preconditions...)
}

// binder has the variables for the regions of reads under a quantifier.
type binder struct {
	variables []ast.Variable
	guards    []*ast.Condition
}

func (s scope) expression(e *ast.Expression, b *binder) *ast.Expression {
	return withCalls(e, func(value *ast.Expression) *ast.Expression {
		if !s.differsByRegion(value) {
			return value
		}
		region := ast.VariableTerm(*s.slots)
		if at := find(s.chosen, value); at >= 0 {
			region = ast.VariableTerm(s.first + at)
		} else {
			b.variables = append(b.variables, ast.Variable{Name: "?region", Slot: *s.slots, Type: s.regionType})
			b.guards = append(b.guards, s.inRegion(value, region))
			*s.slots++
		}
		changed := *value
		changed.Args = append(slices.Clip(value.Args), region)
		return &changed
	})
}

func (s scope) condition(c *ast.Condition) *ast.Condition {
	return withLeaves(c, false, func(leaf *ast.Condition, isNegated bool) *ast.Condition {
		if leaf.Kind != ast.Compare {
			return negatedIf(isNegated, leaf)
		}
		var b binder
		test := *leaf
		test.Left, test.Right = s.expression(leaf.Left, &b), s.expression(leaf.Right, &b)
		if s.table.HasIntervals { // so that a negation holds wherever the condition does not
			b.guards = append(b.guards, s.haveValues(test.Left, false), s.haveValues(test.Right, false))
		}
		return quantified(ast.Exists, b.variables, all(all(b.guards...), negatedIf(isNegated, &test)))
	})
}

// haveValues holds where an expression has a value. It may take that for granted of what the step needs anyway.
func (s scope) haveValues(e *ast.Expression, testsNeeded bool) *ast.Condition {
	if e.Kind == ast.Call {
		own := *e
		if s.differsByRegion(e) {
			own.Args = e.Args[:len(e.Args)-1]
		}
		if find(s.needed, &own) >= 0 && !testsNeeded {
			return always
		}
		return s.hasValue(e)
	}
	var parts []*ast.Condition
	for _, part := range e.Parts {
		parts = append(parts, s.haveValues(part, testsNeeded))
	}
	if e.Kind == ast.Quotient {
		parts = append(parts, anyOf(compare(e.Parts[1], ast.Less, zero), compare(e.Parts[1], ast.Greater, zero)))
	}
	return all(parts...)
}
