package pddl

import (
	"math/big"

	"github.com/plandem-go/plandem/internal/text/sexpr"
	"github.com/plandem-go/plandem/internal/text/spelling"
	"github.com/plandem-go/plandem/pddl/ast"
)

// initReader reads the :init sections and finds their contradictions.
type initReader struct {
	*file
	// denied are the atoms that are said to be false.
	denied             []sexpr.Node
	hasDurativeActions bool
	// times indexes the timed changes, and timedValues has what they assign.
	times       map[string]int
	timedValues map[string]*big.Rat
}

func (f *file) initialState() {
	r := initReader{file: f, hasDurativeActions: f.task.HasTime(), times: map[string]int{}, timedValues: map[string]*big.Rat{}}
	f.resetScope()
	f.each(":init", func(_ sexpr.Node, body []sexpr.Node) {
		f.init.Reserve(len(body))
		r.facts(body)
	})
	f.sortTimedChanges()
	for _, n := range r.denied {
		if atom, ok := f.atom(n); ok && f.init.Find(atom) >= 0 {
			f.errorf(n, "this atom of %s is both true and false in :init", spelling.Show(f.Head(n)))
		}
	}
}

func (r *initReader) facts(nodes []sexpr.Node) {
	for _, n := range nodes {
		if n = r.unwrapped(n); r.stopped() || !r.isFormula(n, "an atom") {
			continue
		}
		switch r.operator(n) {
		case "and":
			r.facts(r.Items(n)[1:])
		case "not":
			if operands, ok := r.operands(n, 1, "(not ATOM)"); ok && !r.equatesDistinctObjects(operands[0]) {
				r.denied = append(r.denied, operands[0])
			}
		case "=":
			r.assignment(n)
		case "assign", "increase", "decrease", "<", "<=", ">", ">=":
			r.errorf(n, "%s does not belong in :init, which gives a value as (= (FUNCTION OBJECTS) NUMBER)", r.Head(n))
		case "forall", "exists", "when", "imply":
			r.errorf(n, "%s does not belong in :init, which lists the true atoms one by one", r.Head(n))
		case "or":
			r.refuse(n, uncertainty, "(or ...) in :init")
		default:
			r.fact(n)
		}
	}
}

func (r *initReader) equatesDistinctObjects(n sexpr.Node) bool {
	if r.Head(n) != "=" || len(r.Items(n)) != 3 {
		return false
	}
	a, isObject := r.objects[r.Word(r.Items(n)[1])]
	b, isOtherObject := r.objects[r.Word(r.Items(n)[2])]
	return isObject && isOtherObject && a != b
}

func (r *initReader) fact(n sexpr.Node) {
	if r.isTimed(n) {
		r.timedFact(n)
		return
	}
	atom, ok := r.atom(n)
	if !ok {
		return
	}
	t, isType := r.typeTests[atom.Predicate]
	switch {
	case r.task.Predicates[atom.Predicate].Derived:
		r.errorf(n, "%s is a derived predicate, which only its rules can make true", spelling.Show(r.task.Predicates[atom.Predicate].Name))
	case isType && !r.types.sets[t].Has(atom.Args[0]):
		r.errorf(n, "%s is a type: declare %s with it in :objects", spelling.Show(r.Head(n)), r.show(r.Items(n)[1]))
	default:
		r.init.Add(atom)
	}
}

func (r *initReader) assignment(n sexpr.Node) {
	operands, ok := r.operands(n, 2, "(= (FUNCTION OBJECTS) NUMBER)")
	if !ok {
		return
	}
	target, source := operands[0], operands[1]
	if _, isObject := r.objects[r.Word(target)]; isObject && !r.isNumeric(source) {
		if !r.Same(target, source) { // (= a a) says nothing
			r.errorf(n, "%s and %s cannot be equal: different names are different objects", r.show(target), r.show(source))
		}
		return
	}
	if r.hasObjectValue(target, source) {
		return
	}
	call := r.function(target)
	if call == nil {
		return
	}
	switch value, had := r.constant(source), r.initialValue(call); {
	case value == nil:
	case had == nil:
		call.Pos = r.pos(n.Token)
		if r.hasDurativeActions {
			value = new(big.Rat).Set(value) // equal numbers are shared, and this one may be replaced
		}
		r.setValue(call, value)
	case had.Cmp(value) == 0:
	case r.hasDurativeActions: // as the competition's temporal Pathways needs, and as VAL reads it
		r.warnf(n, "%s already has the value %s for these arguments, and the later value is used", r.show(target), ast.FormatNumber(had))
		had.Set(value)
	default:
		r.errorf(n, "%s already has the value %s for these arguments", r.show(target), ast.FormatNumber(had))
	}
}

// constant reads a number or arithmetic over numbers. It returns nil for a faulty one.
func (r *initReader) constant(n sexpr.Node) *big.Rat {
	if !n.IsList() {
		return r.number(n)
	}
	e := r.boundedExpression(n)
	if e == nil {
		return nil
	}
	value := e.Evaluate(func(*ast.Expression) *big.Rat { return nil })
	if value == nil {
		r.expected("a number", n)
	}
	return value
}

// setValue gives a call without variables its initial value.
func (b *builder) setValue(call *ast.Expression, value *big.Rat) {
	b.valued.Add(ast.Atom{Predicate: call.Function, Args: call.Args})
	b.values = append(b.values, value)
	args := make([]int32, len(call.Args))
	for i, arg := range call.Args {
		args[i] = int32(arg)
	}
	function := &b.task.Functions[call.Function]
	function.Values = append(function.Values, ast.FunctionValue{Args: args, Value: value, Pos: call.Pos})
}
