package replay

import (
	"context"
	"fmt"
	"maps"
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/pddl/ast"
)

// maxBits limits a value's numerator and denominator together. A few dozen
// steps that square a number would otherwise fill the memory.
const maxBits = 1 << 18

// update is an ast.Update with a query for the bindings under which it fires.
type update struct {
	ast.Update
	firings query
}

// change is what a step has done to one value so far.
type change struct {
	operation ast.Operation
	value     *big.Rat
}

// value returns the value of a call under the binding, or nil for none.
func (e *evaluator) value(call *ast.Expression) *big.Rat {
	if call.Kind == ast.Duration {
		return e.duration
	}
	if e.branch != nil { // only to explain a failure
		return e.someValue(call)
	}
	if e.supplied != nil {
		if value, exists := e.supplied[e.printer().Expression(call)]; exists {
			return value
		}
	}
	return e.valueAt(e.state, e.valueKeys.Find(e.instantiate(ast.Atom{Predicate: call.Function, Args: call.Args})))
}

func (m *Machine) valueAt(state State, index int) *big.Rat {
	if index < 0 {
		return nil
	}
	if value, changed := state.numbers[index]; changed {
		return value
	}
	if value, changed := state.tallies[index]; changed {
		return value
	}
	return m.values[index]
}

// indexOf returns the place in valueKeys of a call under the binding.
func (e *evaluator) indexOf(call *ast.Expression) int {
	key := e.instantiate(ast.Atom{Predicate: call.Function, Args: call.Args})
	index, isNew := e.valueKeys.Add(ast.Atom{Predicate: key.Predicate, Args: slices.Clone(key.Args)})
	if isNew {
		e.values = append(e.values, nil)
	}
	return index
}

func (e *evaluator) compares(f *formula) bool {
	if e.branch != nil {
		return e.comparesForms(f)
	}
	c := f.comparison
	left, right := c.Left.Evaluate(e.value), c.Right.Evaluate(e.value)
	return left != nil && right != nil && c.Relation.Holds(left.Cmp(right)) != f.opposite
}

// updateNumbers returns the numbers and tallies after a step.
func (e *evaluator) updateNumbers(updates []update) (numbers, tallies map[int]*big.Rat, err error) {
	if len(updates) == 0 {
		return e.state.numbers, e.state.tallies, nil
	}
	changes, fault := map[int]change{}, ""
	for _, u := range updates {
		e.forEachOnce(u.ForAll, u.firings, func() {
			if fault == "" {
				fault = e.record(changes, u.Update)
			}
		})
		if fault != "" {
			return nil, nil, e.fail(fault)
		}
	}
	numbers, tallies = map[int]*big.Rat{}, map[int]*big.Rat{}
	maps.Copy(numbers, e.state.numbers)
	maps.Copy(tallies, e.state.tallies)
	for index, changed := range changes {
		store := tallies
		if e.task.Functions[e.valueKeys.Atoms[index].Predicate].Changes {
			store = numbers
		}
		if store[index] = changed.value; e.values[index] != nil && e.values[index].Cmp(changed.value) == 0 {
			delete(store, index)
		}
	}
	return numbers, tallies, nil
}

// record adds one firing of an update to a step's changes, or says why it cannot.
func (e *evaluator) record(changes map[int]change, u ast.Update) (fault string) {
	index, amount := e.indexOf(u.Target), u.Amount.Evaluate(e.value)
	cannot := func(reason string) string {
		return "it cannot " + u.Operation.String() + " " + e.printer().Expression(u.Target) + ": " + reason
	}
	earlier, repeated := changes[index]
	value := e.valueAt(e.state, index)
	switch {
	case amount == nil:
		return cannot(e.whyUndefined(u.Amount))
	case value == nil && u.Operation != ast.Assign:
		return cannot("that has no value")
	case u.Operation == ast.ScaleDown && amount.Sign() == 0:
		return cannot("that divides by zero")
	case !repeated:
	case isAdditive(u.Operation) && isAdditive(earlier.operation):
		value = earlier.value
	case u.Operation != ast.Assign || earlier.operation != ast.Assign || earlier.value.Cmp(amount) != 0:
		return cannot("that conflicts with the same step's " + earlier.operation.String())
	}
	value = operate(u.Operation, value, amount)
	if value.Num().BitLen()+value.Denom().BitLen() > maxBits {
		return cannot(fmt.Sprintf("the result is longer than the limit of %d bits", maxBits))
	}
	changes[index] = change{u.Operation, value}
	return ""
}

func isAdditive(o ast.Operation) bool { return o == ast.Increase || o == ast.Decrease }

func operate(operation ast.Operation, value, amount *big.Rat) *big.Rat {
	switch operation {
	case ast.Increase:
		return new(big.Rat).Add(value, amount)
	case ast.Decrease:
		return new(big.Rat).Sub(value, amount)
	case ast.ScaleUp:
		return new(big.Rat).Mul(value, amount)
	case ast.ScaleDown:
		return new(big.Rat).Quo(value, amount)
	default:
		return amount
	}
}

// Values gives the defined values of a state's functions that change, by their
// spelling, as "(fuel van)". Tallies are not among them.
func (m *Machine) Values(state State) map[string]*big.Rat {
	values := map[string]*big.Rat{}
	for index, key := range m.valueKeys.Atoms {
		if function := &m.task.Functions[key.Predicate]; function.Changes {
			if value := m.valueAt(state, index); value != nil {
				values[ast.Printer{Task: m.task}.Apply(function.Name, key.Args)] = value
			}
		}
	}
	return values
}

// Metric evaluates the task's metric in the state after some steps. It returns
// nil if there is no metric, or if it has no value there.
func (m *Machine) Metric(ctx context.Context, state State, steps int) *big.Rat {
	return m.metricAfter(ctx, state, big.NewRat(int64(steps), 1))
}

func (m *Machine) metricAfter(ctx context.Context, state State, totalTime *big.Rat) *big.Rat {
	if m.task.Metric == nil {
		return nil
	}
	e, violations := m.evaluator(ctx, state, 0), m.Violations(ctx, state)
	return m.task.Metric.Value.Evaluate(func(call *ast.Expression) *big.Rat {
		switch call.Kind {
		case ast.TotalTime:
			return totalTime
		case ast.Violations:
			return big.NewRat(violations[m.task.Preferences[call.Function].Name], 1)
		}
		return e.value(call)
	})
}
