package instantiate

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/grounding/internal/algebra"
	"github.com/plandem-go/plandem/grounding/internal/propositional"
	"github.com/plandem-go/plandem/internal/text/spelling"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/pddl/ast"
)

// free is the index of the amount that an action costs before any increase:
// 0, or 1 in a task with no metric.
const free = 0

// prices gives the same index to amounts that many actions share.
type prices struct {
	indexes map[*big.Rat]int32
	sums    map[[2]int32]int32
}

// undefinedCost is an action instance, and where it is increased by no value.
type undefinedCost struct {
	action string
	pos    ast.Pos
}

func (g *grounder) loadPrices() {
	g.prices = prices{indexes: map[*big.Rat]int32{}, sums: map[[2]int32]int32{}}
	base := big.NewRat(1, 1)
	if g.task.Metric != nil {
		base.SetInt64(0)
	}
	g.out.Amounts = []propositional.Amount{free: {Value: base}}
}

// isBase reports whether a cost is the same in every state.
func (c *change) isBase() bool { return c.when == nil && c.cache == nil }

// baseCost adds up the costs of the bound instance that are the same in every state.
func (s *schema) baseCost() (total int32, defined bool) {
	for i := range s.costs {
		if !s.costs[i].isBase() {
			continue
		}
		amount, defined := s.amountOf(s.costs[i].value)
		if !defined {
			return 0, false
		}
		total = s.sum(total, amount)
	}
	return total, true
}

// addSurcharges prices the other costs. Where one has no value, it pushes
// a precondition that rules it out; it returns false if that cannot hold.
func (s *schema) addSurcharges(action *propositional.Action) bool {
	possible := true
	for i := range s.costs {
		if s.costs[i].isBase() {
			continue
		}
		s.eachFiring(s.costs[i].trigger, func(when []literal) {
			start := len(s.stack)
			surcharge, defined := s.surchargeOf(&s.costs[i])
			surcharge.When = when
			possible = s.requireWhere(when, start, defined) && possible
			switch {
			case !defined:
			case len(when) == 0 && surcharge.Extra == nil:
				action.Cost = s.sum(action.Cost, surcharge.Amount)
			default:
				action.Surcharges = append(action.Surcharges, surcharge)
			}
		})
	}
	return possible
}

// surchargeOf pushes the literals under which a cost is defined.
func (s *schema) surchargeOf(cost *change) (surcharge propositional.Surcharge, defined bool) {
	if cost.cache == nil {
		surcharge.Amount, defined = s.amountOf(cost.value)
		return surcharge, defined
	}
	surcharge.Extra = s.pushValue(cost)
	if surcharge.Extra == nil {
		s.noteUndefined(cost.value)
		return surcharge, false
	}
	// The amount only says where the cost is stated.
	surcharge.Amount = s.newAmount(algebra.Zero, cost.value.Pos)
	return surcharge, true
}

func (s *schema) noteUndefined(cost *ast.Expression) {
	s.undefined++
	if s.undefined == 1 {
		s.firstUndefined = undefinedCost{s.boundName(), cost.Pos}
	}
}

func (s *schema) amountOf(e *ast.Expression) (index int32, defined bool) {
	value := s.staticValue(e)
	if value == nil {
		s.noteUndefined(e)
		return 0, false
	}
	index, known := s.prices.indexes[value]
	if !known {
		pos := e.Pos
		if e.Kind == ast.Call {
			pos = s.entryOf(e).Pos
		}
		index = s.newAmount(value, pos)
		s.prices.indexes[value] = index
	}
	return index, true
}

func (s *schema) boundName() string { return s.out.Spell(s.source.Name, s.binding[:len(s.parameters)]) }

func (g *grounder) newAmount(value *big.Rat, pos ast.Pos) int32 {
	return g.out.AddAmount(propositional.Amount{Value: value, Pos: pos})
}

func (g *grounder) sum(a, b int32) int32 {
	if a == free {
		return b
	}
	total, known := g.prices.sums[[2]int32{a, b}]
	if !known {
		total = g.newAmount(new(big.Rat).Add(g.out.Amounts[a].Value, g.out.Amounts[b].Value), g.out.Amounts[b].Pos)
		g.prices.sums[[2]int32{a, b}] = total
	}
	return total
}

// warnings has one entry for each of the first few actions with undefined costs or updates.
func (g *grounder) warnings() []pddl.Diagnostic {
	const shown = 10
	affected := slices.DeleteFunc(slices.Clone(g.schemas), func(s *schema) bool { return s.undefined == 0 })
	var warnings []pddl.Diagnostic
	for i, s := range affected[:min(shown, len(affected))] {
		message := s.firstUndefined.action + " is dropped where this cost applies, because it has no value"
		if s.undefined > 1 {
			message += fmt.Sprintf("; the same goes for %s of %s", spelling.Count(s.undefined-1, "more cost"), s.source.Name)
		}
		if i == shown-1 && len(affected) > shown {
			message += "; this fault is also in " + spelling.Count(len(affected)-shown, "more action")
		}
		warnings = append(warnings, g.out.Warning(s.firstUndefined.pos, message))
	}
	for _, s := range g.schemas {
		if s.undefinedUpdate != nil && len(warnings) < shown {
			warnings = append(warnings, *s.undefinedUpdate)
		}
	}
	return warnings
}
