package spacetest

import (
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/statespace"
)

// Vertex packs a state with its numbers.
func Vertex(space *statespace.Space, values []int32, numbers []*big.Rat) []uint64 {
	vertex := space.Start()
	space.Pack(values, vertex)
	if err := space.PackNumbers(numbers, vertex); err != nil {
		panic(err)
	}
	return vertex
}

// SideBySide returns the task of solving two that share nothing. They must be
// alike in their variables and have one layer of axioms at most. Surcharges are left out.
func SideBySide(left, right *fdr.Task) *fdr.Task {
	both := &fdr.Task{Scale: left.Scale, Fluents: slices.Concat(left.Fluents, right.Fluents)}
	both.Variables, both.Init = make([]fdr.Variable, 2*len(left.Variables)), make([]int32, 2*len(left.Init))
	for i, task := range []*fdr.Task{left, right} {
		s := side{int32(i), int32(i * len(left.Fluents))}
		for v, variable := range task.Variables {
			if c := variable.Comparison; c != nil {
				variable.Comparison = &fdr.Comparison{Value: s.expression(c.Value), Strict: c.Strict}
			}
			both.Variables[2*v+i], both.Init[2*v+i] = variable, task.Init[v]
		}
		for _, axiom := range task.Axioms {
			both.Axioms = append(both.Axioms, fdr.Axiom{Head: 2*axiom.Head + s.index, Body: s.facts(axiom.Body...)})
		}
		for _, operator := range task.Operators {
			operator.Action += int32(len(both.Actions))
			both.Operators = append(both.Operators, s.operator(operator))
		}
		for _, action := range task.Actions {
			both.Actions = append(both.Actions, fdr.Action{Name: action.Name, Cost: action.Cost})
		}
		both.Goal = append(both.Goal, s.facts(task.Goal...)...)
	}
	sortFacts(both.Goal)
	return both
}

// side renames one of two tasks, whose variables alternate.
type side struct{ index, firstFluent int32 }

func (s side) facts(facts ...fdr.Fact) (renamed []fdr.Fact) {
	for _, fact := range facts {
		renamed = append(renamed, fdr.Fact{Var: 2*fact.Var + s.index, Value: fact.Value})
	}
	return renamed
}

func (s side) operator(o fdr.Operator) fdr.Operator {
	renamed := fdr.Operator{Action: o.Action, Pre: s.facts(o.Pre...), Effects: s.facts(o.Effects...)}
	for _, effect := range o.Conditional {
		renamed.Conditional = append(renamed.Conditional, fdr.ConditionalEffect{When: s.facts(effect.When...), Set: s.facts(effect.Set)[0]})
	}
	for _, u := range o.Updates {
		renamed.Updates = append(renamed.Updates, fdr.Update{When: s.facts(u.When...), Fluent: u.Fluent + s.firstFluent, Value: s.expression(u.Value), Assigns: u.Assigns})
	}
	return renamed
}

func (s side) expression(e *fdr.Expression) *fdr.Expression {
	renamed := &fdr.Expression{Constant: e.Constant}
	for _, term := range e.Terms {
		renamed.Terms = append(renamed.Terms, fdr.Term{Fluent: term.Fluent + s.firstFluent, Coefficient: term.Coefficient})
	}
	for _, p := range e.Products {
		renamed.Products = append(renamed.Products, fdr.Product{Left: s.expression(p.Left), Right: s.expression(p.Right), Divides: p.Divides})
	}
	return renamed
}
