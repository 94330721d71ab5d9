package restate

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/pddl/ast"
	"github.com/plandem-go/plandem/planner/internal/softgoals"
)

// standIn is in the name of a fluent that stands for a read.
const standIn = Mark + "read-"

// Sketch returns a task in which each read is a fluent that can take any value of 0 or
// more at any time. What grounding finds out about it holds whatever the answers are.
func (m *Model) Sketch() *ast.Task {
	if m.HasTime() {
		return m.withoutTime().Sketch()
	}
	d := newDraft(m.Task)
	for i, reads := range m.reads {
		sketched := m.sketcher(d, reads).action(m.Actions[i])
		d.Actions[i] = sketched
	}
	// Slots are shared by the axioms and the goal, so each has stand-ins of its own.
	alone := func(c *ast.Condition, bound []ast.Variable) *ast.Condition {
		r := reader{Model: m}
		r.condition(c, bound, read{})
		return m.sketcher(d, r.reads).condition(c)
	}
	for i, axiom := range m.Axioms {
		d.Axioms[i].Body = alone(axiom.Body, axiom.Parameters)
	}
	for i, preference := range m.Preferences {
		d.Preferences[i].Condition = alone(preference.Condition, preference.ForAll)
	}
	d.Goal = alone(m.Goal, nil)
	return d.Task
}

func (m *Model) sketcher(d draft, reads []read) renamer {
	standIns := make([]*ast.Expression, len(reads))
	for i, r := range reads {
		function := ast.Function{Name: fmt.Sprint(m.Functions[r.Function].Name, standIn, len(d.Functions)), Arity: len(r.free), Changes: true}
		m.eachTuple(r.free, nil, func(objects []ast.Term) {
			function.Values = append(function.Values, ast.FunctionValue{Args: objectsOf(objects), Value: zero.Value})
		})
		index := d.addFunction(function)
		standIns[i] = call(index, termsOf(r.free)...)
		standIns[i].Pos = r.Pos

		parameters := slices.Clone(r.free)
		for slot := range parameters {
			parameters[slot].Slot = slot
		}
		for _, operation := range []ast.Operation{ast.Increase, ast.ScaleDown} {
			d.Actions = append(d.Actions, ast.Action{
				Name: fmt.Sprint(softgoals.Mark, operation, "-", index), Parameters: parameters, Slots: len(parameters), Precondition: always,
				Updates: []ast.Update{{Operation: operation, Target: call(index, termsOf(parameters)...), Amount: number(big.NewRat(2, 1))}},
			})
		}
	}
	return renamer{call: func(e *ast.Expression) *ast.Expression {
		if at := find(reads, e); at >= 0 {
			return standIns[at]
		}
		return e
	}}
}
