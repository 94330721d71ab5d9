package instantiate

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/grounding/internal/algebra"
	"github.com/plandem-go/plandem/grounding/internal/propositional"
	"github.com/plandem-go/plandem/pddl/ast"
)

// change is a compiled update or cost.
type change struct {
	trigger
	// value is what is added or assigned. Only a cost that is static has no cache.
	value *ast.Expression
	cache *cache
}

func (s scope) newUpdate(source *ast.Update) change {
	value := source.Amount
	switch source.Operation {
	case ast.Decrease:
		value = &ast.Expression{Kind: ast.Difference, Parts: []*ast.Expression{{Kind: ast.Number, Value: algebra.Zero}, value}}
	case ast.ScaleUp:
		value = &ast.Expression{Kind: ast.Product, Parts: []*ast.Expression{source.Target, value}}
	case ast.ScaleDown:
		value = &ast.Expression{Kind: ast.Quotient, Parts: []*ast.Expression{source.Target, value}}
	default:
	}
	return change{s.newTrigger(source.ForAll, source.When), value, s.newCache(variablesOf(value))}
}

// pushValue is valueOf with a cache.
func (g *grounder) pushValue(c *change) *fdr.Expression {
	memo := g.memoIn(c.cache)
	g.pushOnce(memo, func() bool {
		memo.value = g.valueOf(c.value)
		return true
	})
	return memo.value
}

// requireWhere makes the literals on the stack from start on binding only where
// a condition holds. If they are not possible, it rules the condition out. It
// reports whether that can be.
func (g *grounder) requireWhere(when []literal, start int, possible bool) bool {
	if len(when) == 0 || possible && len(g.stack) == start {
		return possible
	}
	var options [][]literal
	if required, consistent := propositional.Normalize(slices.Clone(g.stack[start:])); possible && consistent {
		options = append(options, required)
	}
	for _, l := range when {
		options = append(options, []literal{l.Not()})
	}
	g.stack = g.stack[:start]
	return g.pushAnyOf(options)
}

// firing is a ground update, with the literals under which it is defined.
type firing struct {
	propositional.Update
	operation ast.Operation
	defined   []literal
}

// addUpdates instantiates the bound action's updates, and pushes preconditions
// that leave each defined and none in conflict. It reports whether those can hold.
func (s *schema) addUpdates(action int32) bool {
	possible := true
	var firings []firing
	for i := range s.updates {
		source := &s.source.Updates[i]
		s.eachFiring(s.updates[i].trigger, func(when []literal) {
			start, fluent := len(s.stack), s.fluentOf(source.Target)
			value := s.pushValue(&s.updates[i])
			adds := source.Operation == ast.Increase || source.Operation == ast.Decrease
			if adds {
				s.pushDefined(fluent)
			}
			if value != nil {
				update := propositional.Update{When: when, Fluent: fluent, Value: value, Assigns: !adds}
				firings = append(firings, firing{update, source.Operation, slices.Clone(s.stack[start:])})
			}
			if value == nil && len(when) == 0 {
				s.noteUndefinedUpdate(source)
			}
			possible = s.requireWhere(when, start, value != nil) && possible
		})
	}
	slices.SortStableFunc(firings, func(a, b firing) int { return int(a.Fluent - b.Fluent) })
	for i, f := range firings {
		s.out.Updates[action] = append(s.out.Updates[action], f.Update)
		possible = possible && (!f.Assigns || s.avoidConflicts(firings, i))
	}
	return possible
}

// noteUndefinedUpdate passes over functions with no value at all, which are reported before grounding.
func (s *schema) noteUndefinedUpdate(update *ast.Update) {
	if s.undefinedUpdate != nil {
		return
	}
	if call := s.undefinedCall(update.Amount); call != nil && len(s.task.Functions[call.Function].Values) > 0 {
		s.undefinedUpdate = new(s.out.Warning(call.Pos, s.boundName()+" is dropped: "+s.spellUndefined(call)))
	}
}

// avoidConflicts keeps an assignment apart from the other updates of its fluent.
func (g *grounder) avoidConflicts(firings []firing, assignment int) bool {
	a, first := &firings[assignment], assignment
	for first > 0 && firings[first-1].Fluent == a.Fluent {
		first--
	}
	text := func() string { return "agreement of the values assigned to " + g.out.Fluents[a.Fluent].Name }
	for i := first; i < len(firings) && firings[i].Fluent == a.Fluent; i++ {
		b, start := &firings[i], len(g.stack)
		g.poll.Step(8)
		if b.Assigns && i >= assignment || g.areOpposed(a.When, b.When) {
			continue
		}
		var difference algebra.Accumulator
		difference.Add(a.Value, algebra.One)
		difference.Add(b.Value, algebra.MinusOne)
		agree := a.operation == ast.Assign && b.operation == ast.Assign && g.pushRelation(&difference, ast.Exactly, false, text)
		if len(g.stack) > start {
			g.stack = append(append(g.stack, a.defined...), b.defined...)
		}
		if !g.requireWhere(slices.Concat(a.When, b.When), start, agree) {
			return false
		}
	}
	return true
}

// areOpposed reports whether two conditions have comparisons that plainly exclude each other, as x < 3 and x >= 3.
func (g *grounder) areOpposed(first, second []literal) bool {
	for _, l := range first {
		for _, m := range second {
			a, b := g.out.ComparisonOf(l.Atom()), g.out.ComparisonOf(m.Atom())
			if a == nil || b == nil || l.Negated() || m.Negated() {
				continue
			}
			both := fdr.Comparison{Value: algebra.Sum(a.Value, b.Value), Strict: a.Strict || b.Strict}
			if algebra.IsNumber(both.Value) && !both.Holds(nil) {
				return true
			}
		}
	}
	return false
}

// bufferDefinitions adds the effects by which an action's assignments give fluents their first values.
func (g *grounder) bufferDefinitions(action int32) {
	for _, update := range g.out.UpdatesOf(action) {
		if fluent := &g.out.Fluents[update.Fluent]; update.Assigns && fluent.Init == nil {
			g.effectBuffer = append(g.effectBuffer, propositional.Effect{When: g.literals.Clone(update.When), Set: propositional.Positive(fluent.Defined)})
		}
	}
}
