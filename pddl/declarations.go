package pddl

import (
	"strings"

	"github.com/plandem-go/plandem/internal/text/sexpr"
	"github.com/plandem-go/plandem/internal/text/spelling"
	"github.com/plandem-go/plandem/pddl/ast"
)

const aFunction = "a function"

// signature reads (name ?x ?y - type) and returns the type of each parameter.
func (f *file) signature(n sexpr.Node, what string) (name string, parameters []ast.Variable, ok bool) {
	items := f.Items(n)
	if !n.IsList() && 'a' <= f.Word(n)[0] && f.Word(n)[0] <= 'z' {
		if f.Word(n) != totalCost {
			f.warnf(n, "%s is read as (%[1]s)", f.show(n))
		}
		return f.Word(n), nil, true
	}
	if len(items) == 0 {
		f.expected(what+" such as (name ?x - type)", n)
		return "", nil, false
	}
	if feature := unsupportedSection(f.Head(n)); feature != "" {
		f.refuse(n, feature, f.show(n))
		return "", nil, false
	}
	if !f.isName(items[0], what) {
		return "", nil, false
	}
	for _, group := range f.typedList(f.ungrouped(items[1:])) {
		if what == aFunction && len(group.names) == 0 && len(group.types) == 1 && isNumberType(group.types[0].text) {
			f.warnf(group.types[0].node, "this type follows no parameter, and is read as the function's own: write it after the parenthesis")
			continue
		}
		t := f.union(group.types)
		for _, parameter := range group.names {
			f.checkVariable(parameter)
			parameters = append(parameters, ast.Variable{Name: parameter.text, Slot: len(parameters), Type: t})
		}
	}
	return f.Head(n), parameters, true
}

func (f *file) declarePredicates(_ sexpr.Node, body []sexpr.Node) {
	for _, n := range body {
		if f.stopped() {
			return
		}
		f.declarePredicate(n)
	}
}

// declarePredicate returns the predicate's index, or -1 for a faulty one.
func (f *file) declarePredicate(n sexpr.Node) int {
	name, parameters, ok := f.signature(n, "a predicate")
	if !ok || name == "=" { // equality is built in, though some files declare it
		return -1
	}
	var types []int
	for _, parameter := range parameters {
		types = append(types, parameter.Type)
	}
	predicate, repeated := f.predicates[name]
	if !repeated {
		return f.addPredicate(name, types, f.pos(n.Token))
	}
	if first := f.task.Predicates[predicate]; first.Arity != len(types) {
		f.errorf(n, "predicate %s has %s here, but %d on line %d",
			spelling.Show(name), spelling.Count(len(types), "parameter"), first.Arity, first.Pos.Line)
		return -1
	}
	for i, t := range types {
		if f.signatures[predicate][i] != t {
			f.signatures[predicate][i] = objectType
		}
	}
	return predicate
}

func (b *builder) addPredicate(name string, types []int, pos ast.Pos) int {
	predicate := len(b.task.Predicates)
	b.predicates[name] = predicate
	b.task.Predicates = append(b.task.Predicates, ast.Predicate{Name: name, Arity: len(types), Pos: pos})
	b.signatures = append(b.signatures, types)
	return predicate
}

// addTypeTest adds the predicate that is true of the objects of a type.
func (b *builder) addTypeTest(t int, pos ast.Pos) int {
	b.useType(t)
	predicate := b.addPredicate(b.types.sets[t].Name, []int{objectType}, pos)
	b.typeTests[predicate] = t
	b.task.Predicates[predicate].IsType = true
	for _, object := range b.types.sets[t].Objects {
		b.init.Add(ast.Atom{Predicate: predicate, Args: []ast.Term{ast.Term(object)}})
	}
	return predicate
}

func (f *file) declareFunctions(_ sexpr.Node, body []sexpr.Node) {
	for _, group := range f.typedList(body) {
		for _, entry := range group.names {
			if f.stopped() {
				return
			}
			if len(group.types) > 0 && strings.HasPrefix(group.types[0].text, "bool") {
				name, _ := f.call(entry.node)
				f.objectFluents[f.Word(name)] = true
				f.errorf(entry.node, "a function that is true or false is a predicate: declare %s in :predicates", f.show(name))
			} else if len(group.types) > 0 && !isNumberType(group.types[0].text) {
				f.refuseObjectFluent(entry.node, "its type is "+spelling.Show(group.types[0].text))
			}
			f.declareFunction(entry.node)
		}
	}
}

func isNumberType(name string) bool {
	return name == "number" || name == "int" || name == "integer" || name == "float" || name == "real" || name == "double" || name == "numeric"
}

func (f *file) declareFunction(n sexpr.Node) {
	name, parameters, ok := f.signature(n, aFunction)
	function, repeated := f.functions[name]
	switch {
	case !ok:
	case name == totalCost:
		if len(parameters) > 0 {
			f.errorf(n, "total-cost takes no parameters")
		}
	case !repeated:
		function = f.addFunction(name, len(parameters))
		f.task.Functions[function].Parameters = parameters
	case f.task.Functions[function].Arity != len(parameters):
		f.errorf(n, "function %s is declared again with another number of parameters", spelling.Show(name))
	}
}
