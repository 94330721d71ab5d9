package restate

import (
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/pddl/ast"
)

// IsInMetric reports whether the metric itself reads an estimated value.
func (m *Model) IsInMetric() bool { return m.Metric != nil && m.firstRead(m.Metric.Value) != nil }

func (m *Model) firstRead(e *ast.Expression) *ast.Expression {
	r := reader{Model: m}
	r.expression(e, nil, read{})
	if len(r.reads) == 0 {
		return nil
	}
	return r.reads[0].Expression
}

// reweigh puts the estimated values back into the costs, where the parser has weighed a part of the metric by those of :init.
func (m *Model) reweigh(seesStates bool) error {
	if !m.IsInMetric() {
		return nil
	}
	if first := m.firstRead(m.Metric.Value); seesStates {
		return m.unsupported(first.Pos, "the metric reads the estimated "+m.Functions[first.Function].Name+
			" in no step, so an \"edge\" level has no state for it; increase a counter by it in an action, and put that in the metric")
	}
	if m.Metric.NoOptimum != "" {
		return nil
	}
	sign := big.NewRat(1, 1)
	if m.Metric.Maximize {
		sign.Neg(sign)
	}
	return m.weigh(m.Metric.Value, number(sign))
}

func (m *Model) varies(e *ast.Expression) (varies bool) {
	e.Calls(func(call *ast.Expression) {
		varies = varies || call.Kind != ast.Call || m.changer(call.Function) != nil
	})
	return varies
}

// weigh goes down to the summands of a metric that is linear in what varies.
func (m *Model) weigh(e, weight *ast.Expression) error {
	if len(e.Parts) == 0 && m.varies(e) {
		return m.weighSummand(e, weight)
	}
	for i, part := range e.Parts {
		if !m.varies(part) {
			continue
		}
		own := weight
		switch {
		case e.Kind == ast.Difference && i > 0:
			own = combine(ast.Product, number(big.NewRat(-1, 1)), weight)
		case e.Kind == ast.Quotient:
			own = combine(ast.Quotient, weight, e.Parts[1])
		case e.Kind == ast.Product:
			own = combine(ast.Product, slices.Concat([]*ast.Expression{weight}, e.Parts[:i], e.Parts[i+1:])...)
		}
		if err := m.weigh(part, own); err != nil {
			return err
		}
	}
	return nil
}

func (m *Model) weighSummand(summand, weight *ast.Expression) error {
	estimated := m.firstRead(weight)
	if estimated == nil {
		return nil
	}
	name := ast.Printer{Task: m.Task}.Expression(estimated)
	if summand.Kind != ast.Call {
		return m.unsupported(estimated.Pos, "the estimated "+name+" can weigh only a function of the metric, not a preference or total-time")
	}
	stated := weight.Evaluate(func(call *ast.Expression) *big.Rat {
		entries := m.Functions[call.Function].Values
		// The parser has refused a metric that reads what has no value.
		return entries[slices.IndexFunc(entries, func(entry ast.FunctionValue) bool { return slices.Equal(entry.Args, objectsOf(call.Args)) })].Value
	})
	if stated == nil || stated.Sign() == 0 {
		return m.unsupported(estimated.Pos, "by :init, the estimated "+name+" gives a part of the metric the weight 0; give it another value there, which is then set aside")
	}
	for action := range m.Snaps() {
		action.Costs = mapped(action.Costs, func(cost ast.CostEffect) ast.CostEffect {
			if cost.Of != nil && cost.Of.Value == summand {
				cost.Amount, cost.Of = combine(ast.Product, cost.Amount, number(new(big.Rat).Inv(stated)), weight), nil
			}
			return cost
		})
	}
	return nil
}
