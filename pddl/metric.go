package pddl

import (
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/pddl/ast"
)

// metric reads the problem's metric, after the actions.
func (f *file) metric() {
	section, given := f.single(":metric")
	if !given {
		return
	}
	operands := f.Items(section)[1:]
	if len(operands) == 1 && (f.Head(operands[0]) == "minimize" || f.Head(operands[0]) == "maximize") {
		f.warnf(operands[0], "this is read as (:metric %s ...), which takes no parentheses here", f.show(f.Items(operands[0])[0]))
		operands = f.Items(operands[0])
	}
	if len(operands) != 2 {
		f.errorf(section, "expected (:metric minimize EXPRESSION), with one expression; several are added with (+ ...)")
		return
	}
	direction := f.Word(operands[0])
	maximize := direction == "maximize" || direction == "maximise"
	if !maximize && direction != "minimize" && direction != "minimise" {
		f.expected("minimize or maximize", operands[0])
		return
	}
	f.resetScope()
	f.readsMetric = true
	value := f.boundedExpression(operands[1])
	if value == nil {
		return
	}
	value.Calls(func(call *ast.Expression) {
		if call.Kind == ast.Violations {
			return
		}
		// Some domains keep a clock of their own under the name total-time.
		if use := &f.functionUses[call.Function]; f.task.Functions[call.Function].Name == totalTime && len(call.Args) == 0 && !use.updated {
			*call = ast.Expression{Kind: ast.TotalTime, Pos: call.Pos}
		} else {
			use.inMetric = true
		}
	})
	f.task.Metric = &ast.Metric{Maximize: maximize, Value: value, Pos: f.pos(section.Token)}
	f.countAnonymous(f.task.Metric)
}

// initialValue returns the value of a call without variables, or nil for none.
func (b *builder) initialValue(call *ast.Expression) *big.Rat {
	if number := b.valued.Find(ast.Atom{Predicate: call.Function, Args: call.Args}); number >= 0 {
		return b.values[number]
	}
	return nil
}

// completeValues starts total-cost at 0, and any other count that only the
// metric reads: left undefined, it would leave every plan without a value.
func (b *builder) completeValues() {
	if function, used := b.functions[totalCost]; used {
		if call := (&ast.Expression{Function: function}); b.initialValue(call) == nil {
			b.setValue(call, new(big.Rat))
		}
	}
	if b.task.Metric == nil {
		return
	}
	b.task.Metric.Value.Calls(func(call *ast.Expression) {
		if call.Kind != ast.Call || b.initialValue(call) != nil {
			return
		}
		switch use, name := b.functionUses[call.Function], b.spell(call); {
		case use.overwritten:
		case use.updated && !use.read:
			b.report(Warning, call.Pos, name+" has no value in :init, and is taken to start at 0")
			b.setValue(call, new(big.Rat))
		case !use.updated:
			b.report(Invalid, call.Pos, "the metric reads "+name+", which never has a value: give it one in :init; if an estimator supplies it, (= "+name+" 1) will do")
		default:
			b.report(Invalid, call.Pos, "the metric reads "+name+", which never has a value: add (= "+name+" 0) to :init")
		}
	})
}

func (b *builder) spell(e *ast.Expression) string { return ast.Printer{Task: b.task}.Expression(e) }

// linearForm collects the summands of a metric. Its constant part does not
// tell plans apart, and is left out.
type linearForm struct {
	*builder
	terms []*ast.Summand
	// obstacle says why the metric has no such form.
	obstacle string
}

func (l *linearForm) varies(e *ast.Expression) (varies bool) {
	e.Calls(func(call *ast.Expression) {
		varies = varies || call.Kind != ast.Call || l.functionUses[call.Function].updated
	})
	return varies
}

// constant evaluates a part that does not vary, whose values completeValues has checked.
func (l *linearForm) constant(e *ast.Expression, isDivisor bool) *big.Rat {
	value := e.Evaluate(l.initialValue)
	if value == nil || isDivisor && value.Sign() == 0 {
		l.report(Invalid, e.Pos, "the metric divides by zero")
		return big.NewRat(1, 1)
	}
	return value
}

// add takes in an expression times a weight.
func (l *linearForm) add(e *ast.Expression, weight *big.Rat) {
	switch {
	case !l.varies(e):
		l.constant(e, false)
	case e.Kind == ast.Call && l.initialValue(e) == nil:
		l.obstacle = l.spell(e) + " has no value at the start, so the step that assigns it has no cost"
	case e.Kind == ast.Call, e.Kind == ast.TotalTime, e.Kind == ast.Violations:
		l.terms = append(l.terms, &ast.Summand{Weight: weight, Value: e})
	case e.Kind == ast.Sum:
		for _, part := range e.Parts {
			l.add(part, weight)
		}
	case e.Kind == ast.Difference:
		l.add(e.Parts[0], weight)
		l.add(e.Parts[1], new(big.Rat).Neg(weight))
	case e.Kind == ast.Quotient && l.varies(e.Parts[1]):
		l.obstacle = "it divides by a number that actions change, so it is no sum of step costs"
	case e.Kind == ast.Quotient:
		l.add(e.Parts[0], new(big.Rat).Quo(weight, l.constant(e.Parts[1], true)))
	default:
		l.addProduct(e.Parts, weight)
	}
}

func (l *linearForm) addProduct(factors []*ast.Expression, weight *big.Rat) {
	varying := slices.IndexFunc(factors, l.varies)
	if slices.ContainsFunc(factors[varying+1:], l.varies) {
		l.obstacle = "it multiplies numbers that actions change, so it is no sum of step costs"
		return
	}
	for i, factor := range factors {
		if i != varying {
			weight = new(big.Rat).Mul(weight, l.constant(factor, false))
		}
	}
	l.add(factors[varying], weight)
}
