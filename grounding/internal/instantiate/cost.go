package instantiate

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/grounding/internal/join"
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
	// functions has the arguments of each function's Values, row for row.
	functions []*join.Table
	indexes   map[*big.Rat]int32
	sums      map[[2]int32]int32
}

// undefinedCost is an action instance, and where it is increased by no value.
type undefinedCost struct {
	action string
	pos    ast.Pos
}

func (g *grounder) loadPrices() {
	g.prices = prices{indexes: map[*big.Rat]int32{}, sums: map[[2]int32]int32{}}
	for _, function := range g.task.Functions {
		table := join.NewTable(function.Arity, g.poll)
		for _, value := range function.Values {
			g.poll.Step(1)
			table.Insert(value.Args)
		}
		g.prices.functions = append(g.prices.functions, table)
	}
	base := big.NewRat(1, 1)
	if g.task.Metric != nil {
		base.SetInt64(0)
	}
	g.out.Amounts = []propositional.Amount{free: {Value: base}}
}

// baseCost adds up the unconditional costs of the bound instance.
func (s *schema) baseCost() (total int32, defined bool) {
	for i, t := range s.costs {
		if t.when != nil {
			continue
		}
		amount, defined := s.amountOf(s.source.Costs[i].Amount)
		if !defined {
			return 0, false
		}
		total = s.sum(total, amount)
	}
	return total, true
}

// addSurcharges prices the conditional costs. Where one has no value, it pushes
// a precondition that rules it out; it returns false if that cannot hold.
func (s *schema) addSurcharges(action *propositional.Action) bool {
	possible := true
	for i, t := range s.costs {
		if t.when == nil {
			continue
		}
		s.eachFiring(t, func(when []literal) {
			switch amount, defined := s.amountOf(s.source.Costs[i].Amount); {
			case !defined:
				var escapes [][]literal
				for _, l := range when {
					escapes = append(escapes, []literal{l.Not()})
				}
				possible = possible && s.pushAnyOf(escapes)
			case len(when) == 0:
				action.Cost = s.sum(action.Cost, amount)
			default:
				action.Surcharges = append(action.Surcharges, propositional.Surcharge{When: when, Amount: amount})
			}
		})
	}
	return possible
}

func (s *schema) amountOf(e *ast.Expression) (index int32, defined bool) {
	value, pos := s.evaluate(e)
	if value == nil {
		if s.undefined++; s.undefined == 1 {
			s.firstUndefined = undefinedCost{s.boundName(), e.Pos}
		}
		return 0, false
	}
	if value.Sign() < 0 {
		message := fmt.Sprintf("the cost of %s is negative (%s); costs must be 0 or more", s.boundName(), ast.FormatNumber(value))
		s.out.Refuse(pos, message)
	}
	index, known := s.prices.indexes[value]
	if !known {
		index = s.newAmount(value, pos)
		s.prices.indexes[value] = index
	}
	return index, true
}

func (s *schema) boundName() string { return s.out.Spell(s.source.Name, s.binding[:len(s.parameters)]) }

func (g *grounder) newAmount(value *big.Rat, pos ast.Pos) int32 {
	g.out.Amounts = append(g.out.Amounts, propositional.Amount{Value: value, Pos: pos})
	return int32(len(g.out.Amounts) - 1)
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

// evaluate returns a value, or nil for none, and the place that states it.
func (g *grounder) evaluate(e *ast.Expression) (*big.Rat, ast.Pos) {
	pos := e.Pos
	value := e.Evaluate(func(call *ast.Expression) *big.Rat {
		row := g.prices.functions[call.Function].Find(g.db.Tuple(call.Args, g.binding))
		if row < 0 {
			return nil
		}
		entry := &g.task.Functions[call.Function].Values[row]
		if call == e {
			pos = entry.Pos
		}
		return entry.Value
	})
	g.poll.Step(8 * len(e.Parts))
	return value, pos
}

// warnings has one entry for each of the first few actions with undefined costs.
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
	return warnings
}
