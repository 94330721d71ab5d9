package lifted

import (
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/pddl/ast"
)

// maxCost keeps the cost of every path that fits in memory within 64 bits.
const maxCost = 1 << 32

// literals is a conjunction of atoms, equations and their negations.
type literals struct{ holds, fails, equal, differ []ast.Atom }

// add reports whether the condition is such a conjunction.
func (l *literals) add(c *ast.Condition, negated bool) bool {
	switch {
	case c == nil:
	case c.Kind == ast.Not:
		return l.add(c.Parts[0], !negated)
	case c.Kind == ast.And && !negated:
		return !slices.ContainsFunc(c.Parts, func(part *ast.Condition) bool { return !l.add(part, false) })
	case c.Kind == ast.Holds && negated:
		l.fails = append(l.fails, c.Atom)
	case c.Kind == ast.Holds:
		l.holds = append(l.holds, c.Atom)
	case c.Kind == ast.Equal && negated:
		l.differ = append(l.differ, c.Atom)
	case c.Kind == ast.Equal:
		l.equal = append(l.equal, c.Atom)
	default:
		return false
	}
	return true
}

// schema is an action with a conjunction of literals for its precondition, plain effects and one whole cost.
type schema struct {
	literals
	add, drop []ast.Atom
	cost      int64
	// slots has every parameter, and outputs those that the effects mention.
	slots, outputs, types []int
}

// newSchema returns nil for an action of another kind.
func newSchema(task *ast.Task, action *ast.Action) *schema {
	s := &schema{}
	if !s.literals.add(action.Precondition, false) || len(action.Updates) > 0 || !s.setCost(task, action) {
		return nil
	}
	for _, effect := range action.Effects {
		if effect.When != nil || len(effect.ForAll) > 0 {
			return nil
		}
		s.add, s.drop = append(s.add, effect.Add...), append(s.drop, effect.Drop...)
	}
	changed := slices.Concat(s.add, s.drop)
	for slot, parameter := range action.Parameters {
		s.slots, s.types = append(s.slots, slot), append(s.types, parameter.Type)
		if slices.ContainsFunc(changed, func(atom ast.Atom) bool { return slices.Contains(atom.Args, ast.VariableTerm(slot)) }) {
			s.outputs = append(s.outputs, slot)
		}
	}
	return s
}

func (s *schema) setCost(task *ast.Task, action *ast.Action) bool {
	total := new(big.Rat)
	if task.Metric == nil {
		total.SetInt64(1)
	}
	for _, cost := range action.Costs {
		amount := cost.Amount.Evaluate(func(*ast.Expression) *big.Rat { return nil })
		if amount == nil || cost.When != nil || len(cost.ForAll) > 0 {
			return false
		}
		total.Add(total, amount)
	}
	s.cost = total.Num().Int64()
	return total.IsInt() && total.Sign() >= 0 && total.Cmp(big.NewRat(maxCost, 1)) < 0
}
