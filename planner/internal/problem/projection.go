package problem

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
)

// dropped is the new index of a variable or fluent that a projection leaves out.
const dropped = -1

// projection has the new index of each variable and fluent.
type projection struct{ variables, fluents []int32 }

// project leaves out the fluents that are not kept, and the comparisons that read them.
func (a *limitAnalysis) project() *fdr.Task {
	var p projection
	out := *a.task
	out.Fluents, out.Variables, out.Init = nil, nil, nil
	for f, fluent := range a.task.Fluents {
		p.fluents = append(p.fluents, dropped)
		if a.isKept[f] {
			p.fluents[f] = int32(len(out.Fluents))
			out.Fluents = append(out.Fluents, fluent)
		}
	}
	for v, variable := range a.task.Variables {
		p.variables = append(p.variables, dropped)
		if old := variable.Comparison; old != nil {
			variable.Comparison = &fdr.Comparison{Value: p.expression(old.Value), Strict: old.Strict}
			if variable.Comparison.Value == nil {
				continue
			}
		}
		p.variables[v] = int32(len(out.Variables))
		out.Variables = append(out.Variables, variable)
		out.Init = append(out.Init, a.task.Init[v])
	}
	out.Goal = p.facts(out.Goal)
	out.Mutexes = mapped(out.Mutexes, p.facts)
	out.Actions = mapped(out.Actions, p.action)
	out.Axioms = mapped(out.Axioms, func(axiom fdr.Axiom) fdr.Axiom {
		return fdr.Axiom{Head: p.variables[axiom.Head], Body: p.facts(axiom.Body)}
	})
	out.Operators = slices.DeleteFunc(slices.Clone(out.Operators), func(operator fdr.Operator) bool { return !a.doesAnything(&operator) })
	out.Operators = mapped(out.Operators, p.operator)
	return &out
}

func mapped[T any](items []T, change func(T) T) (changed []T) {
	for _, item := range items {
		changed = append(changed, change(item))
	}
	return changed
}

func (p projection) facts(facts []fdr.Fact) (kept []fdr.Fact) {
	for _, fact := range facts {
		if variable := p.variables[fact.Var]; variable != dropped {
			kept = append(kept, fdr.Fact{Var: variable, Value: fact.Value})
		}
	}
	return kept
}

// expression returns nil for one that reads a dropped fluent.
func (p projection) expression(value *fdr.Expression) *fdr.Expression {
	if value == nil {
		return nil
	}
	out := &fdr.Expression{Constant: value.Constant}
	for _, term := range value.Terms {
		if p.fluents[term.Fluent] == dropped {
			return nil
		}
		out.Terms = append(out.Terms, fdr.Term{Fluent: p.fluents[term.Fluent], Coefficient: term.Coefficient})
	}
	for _, product := range value.Products {
		product.Left, product.Right = p.expression(product.Left), p.expression(product.Right)
		if product.Left == nil || product.Right == nil {
			return nil
		}
		out.Products = append(out.Products, product)
	}
	return out
}

func (p projection) action(action fdr.Action) fdr.Action {
	action.Surcharges = mapped(action.Surcharges, func(surcharge fdr.Surcharge) fdr.Surcharge {
		surcharge.When = p.facts(surcharge.When)
		surcharge.Extra = p.expression(surcharge.Extra)
		return surcharge
	})
	return action
}

// operator renumbers no effect, since only derived variables go and they come last.
func (p projection) operator(operator fdr.Operator) fdr.Operator {
	out := fdr.Operator{Action: operator.Action, Pre: p.facts(operator.Pre), Effects: operator.Effects}
	for _, effect := range operator.Conditional {
		out.Conditional = append(out.Conditional, fdr.ConditionalEffect{When: p.facts(effect.When), Set: effect.Set})
	}
	for _, update := range operator.Updates {
		if fluent := p.fluents[update.Fluent]; fluent != dropped {
			out.Updates = append(out.Updates, fdr.Update{When: p.facts(update.When), Fluent: fluent, Value: p.expression(update.Value), Assigns: update.Assigns})
		}
	}
	return out
}
