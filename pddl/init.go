package pddl

import (
	"math/big"

	"github.com/plandem-go/plandem/internal/memory/atomset"
	"github.com/plandem-go/plandem/internal/text/sexpr"
	"github.com/plandem-go/plandem/internal/text/spelling"
	"github.com/plandem-go/plandem/pddl/ast"
)

// initReader reads the :init sections and finds their contradictions.
type initReader struct {
	*file
	// denied are the atoms that are said to be false.
	denied []sexpr.Node
	// assigned numbers the uses of functions, with total-cost as function -1,
	// and values has the value of each.
	assigned atomset.Set
	values   []*big.Rat
}

func (f *file) initialState() {
	r := initReader{file: f}
	f.resetScope()
	f.each(":init", func(_ sexpr.Node, body []sexpr.Node) {
		f.init.Reserve(len(body))
		r.facts(body)
	})
	for _, n := range r.denied {
		if atom, ok := f.atom(n); ok && f.init.Find(atom) >= 0 {
			f.errorf(n, "this atom of %s is both true and false in :init", spelling.Show(f.Head(n)))
		}
	}
}

func (r *initReader) facts(nodes []sexpr.Node) {
	for _, n := range nodes {
		if r.stopped() || !r.isFormula(n, "an atom") {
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
		r.refuse(n, "timed initial literals", "(at TIME ...) in :init")
		return
	}
	atom, ok := r.atom(n)
	if !ok {
		return
	}
	t, isType := r.typeTests[atom.Predicate]
	switch {
	case r.task.Predicates[atom.Predicate].Derived:
		r.errorf(n, "%s is a derived predicate, which only its rules can make true", spelling.Show(r.Head(n)))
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
	if _, isObject := r.objects[r.Word(source)]; isObject && !looksNumeric(r.Word(source)) {
		if !r.Same(target, source) { // (= a a) says nothing
			r.refuse(n, "object fluents", r.show(target)+" is given an object as its value")
		}
		return
	}
	use := ast.Atom{Predicate: -1}
	if !r.isTotalCost(target) {
		use.Predicate, use.Args, ok = r.function(target)
	}
	value := r.number(source)
	if !ok || value == nil {
		return
	}
	if number, isNew := r.assigned.Add(use); !isNew {
		if r.values[number].Cmp(value) != 0 {
			r.errorf(n, "%s already has the value %s for these arguments", r.show(target), ast.FormatNumber(r.values[number]))
		}
		return
	}
	r.values = append(r.values, value)
	if value.Sign() < 0 && r.task.Metric != nil && (use.Predicate < 0 || r.costFunctions[use.Predicate]) {
		r.errorf(source, "%s is a cost and cannot be negative, but is %s", r.show(target), r.show(source))
	}
	r.store(use, value, r.pos(n.Token))
}

func (r *initReader) store(use ast.Atom, value *big.Rat, pos ast.Pos) {
	if use.Predicate < 0 {
		if r.task.Metric != nil {
			r.task.InitialCost = value
		}
		return
	}
	args := make([]int32, len(use.Args))
	for i, arg := range use.Args {
		args[i] = int32(arg)
	}
	function := &r.task.Functions[use.Predicate]
	function.Values = append(function.Values, ast.FunctionValue{Args: args, Value: value, Pos: pos})
}
