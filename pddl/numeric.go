package pddl

import (
	"slices"

	"github.com/plandem-go/plandem/internal/text/sexpr"
	"github.com/plandem-go/plandem/internal/text/spelling"
	"github.com/plandem-go/plandem/pddl/ast"
)

const (
	totalCost = "total-cost"
	totalTime = "total-time"
)

// functionUse says what a task does with a function.
type functionUse struct {
	// read is set by any expression but the metric.
	read, inMetric bool
	// overwritten is set by an update other than an increase or a decrease.
	updated, overwritten bool
}

func relationNamed(name string) (ast.Relation, bool) {
	for relation := ast.Less; relation <= ast.Greater; relation++ {
		if relation.String() == name {
			return relation, true
		}
	}
	return 0, false
}

func operationNamed(name string) (ast.Operation, bool) {
	for operation := ast.Assign; operation <= ast.ScaleDown; operation++ {
		if operation.String() == name {
			return operation, true
		}
	}
	return 0, false
}

func (f *file) comparison(n sexpr.Node, c *ast.Condition) {
	operands, ok := f.operands(n, 2, "("+f.Head(n)+" NUMBER NUMBER)")
	if !ok || f.Head(n) == "=" && (f.hasObjectValue(operands[0], operands[1]) || f.hasObjectValue(operands[1], operands[0])) {
		return
	}
	if left, right := f.amount(operands[0]), f.amount(operands[1]); left != nil && right != nil {
		c.Kind, c.Left, c.Right = ast.Compare, left, right
		c.Relation, _ = relationNamed(f.Head(n))
	}
}

// update reads (increase (f args) amount) or its like.
func (f *file) update(action *ast.Action, group *ast.Effect, n sexpr.Node) {
	operands, ok := f.operands(n, 2, "("+f.Head(n)+" (FUNCTION) AMOUNT)")
	if !ok || f.Head(n) == "assign" && f.hasObjectValue(operands[0], operands[1]) {
		return
	}
	target, amount := f.function(operands[0]), f.amount(operands[1])
	if target == nil {
		return
	}
	operation, _ := operationNamed(f.Head(n))
	use := &f.functionUses[target.Function]
	use.updated = true
	use.overwritten = use.overwritten || operation != ast.Increase && operation != ast.Decrease
	if amount != nil {
		action.Updates = append(action.Updates, ast.Update{
			ForAll: group.ForAll, When: group.When, Operation: operation, Target: target, Amount: amount, Pos: f.pos(n.Token),
		})
	}
}

// amount reads an expression of a condition or an effect, or returns nil.
func (f *file) amount(n sexpr.Node) *ast.Expression {
	e := f.boundedExpression(n)
	if e != nil {
		e.Calls(func(call *ast.Expression) { f.functionUses[call.Function].read = true })
	}
	return e
}

// hasObjectValue refuses a function that is equated with an object or a variable.
func (f *file) hasObjectValue(function, value sexpr.Node) bool {
	name, _ := f.call(function)
	_, isPredicate := f.predicates[f.Word(name)]
	_, isFunction := f.functions[f.Word(name)]
	_, isObject := f.objects[f.Word(value)]
	if !f.isNumeric(function) || looksNumeric(f.Word(name)) || isArithmetic(f.Word(name)) || isPredicate && !isFunction {
		return false
	}
	if f.objectFluents[f.Word(name)] || !f.isNumeric(value) && !looksNumeric(f.Word(value)) && (isObject || f.Word(value)[0] == '?') {
		f.refuseObjectFluent(function, "it stands for "+f.show(value))
		return true
	}
	return false
}

// refuseObjectFluent speaks once for each function.
func (f *file) refuseObjectFluent(use sexpr.Node, evidence string) {
	if name, _ := f.call(use); !f.objectFluents[f.Word(name)] {
		f.objectFluents[f.Word(name)] = true
		f.refuse(use, "object fluents", "the values of the function "+f.show(name)+" are objects, not numbers ("+evidence+
			"); write a predicate with one more argument instead")
	}
}

// call splits a use of a function. One with no arguments needs no parentheses.
func (f *file) call(n sexpr.Node) (name sexpr.Node, args []sexpr.Node) {
	if items := f.Items(n); len(items) > 0 {
		return items[0], items[1:]
	}
	return n, nil
}

// function reads a use of a function. It returns nil for a faulty one.
func (f *file) function(n sexpr.Node) *ast.Expression {
	name, nodes := f.call(n)
	function, ok := f.functions[f.Word(name)]
	if f.objectFluents[f.Word(name)] || f.isInfix(n) || f.hasTypedArguments(n) {
		return nil
	}
	if !ok {
		if function, ok = f.undeclaredFunction(n); !ok {
			return nil
		}
	}
	if arity := f.task.Functions[function].Arity; arity != len(nodes) {
		f.errorf(n, "function %s takes %s, not %d", f.show(name), spelling.Count(arity, "argument"), len(nodes))
		return nil
	}
	args, ok := f.terms(nodes)
	if !ok {
		return nil
	}
	return &ast.Expression{Kind: ast.Call, Function: function, Args: args, Pos: f.pos(n.Token)}
}

func (b *builder) addFunction(name string, arity int) int {
	function := len(b.task.Functions)
	b.functions[name] = function
	b.task.Functions = append(b.task.Functions, ast.Function{Name: name, Arity: arity})
	b.functionUses = append(b.functionUses, functionUse{})
	return function
}

// separateTallies takes the functions that no step depends on out of the state.
// One that not even the metric reads stays, because an estimator may read it.
func (b *builder) separateTallies() {
	for i, use := range b.functionUses {
		function := &b.task.Functions[i]
		isTally := !use.read && !use.overwritten && (use.inMetric || function.Name == totalCost)
		function.Changes = use.updated && !isTally
	}
	isTally := func(update ast.Update) bool { return !b.task.Functions[update.Target.Function].Changes }
	for action := range b.task.Snaps() {
		for _, update := range action.Updates {
			switch {
			case !isTally(update):
			case b.task.Metric != nil:
				action.Tallies = append(action.Tallies, update)
			case b.ignoredCost.Line == 0:
				b.ignoredCost = update.Pos
			}
		}
		action.Updates = slices.DeleteFunc(action.Updates, isTally)
	}
}
