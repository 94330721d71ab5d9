package pddl

import (
	"maps"
	"slices"
	"strings"

	"github.com/plandem-go/plandem/internal/text/sexpr"
	"github.com/plandem-go/plandem/pddl/ast"
)

// maxScope is how many variables may be visible at once.
const maxScope = 2000

func (f *file) checkVariable(name word) {
	switch _, isType := f.types.index[name.text]; {
	case isType:
		f.errorf(name.node, "expected a variable, found the type %s: write ?x - %[1]s", f.show(name.node))
	case name.text[0] != '?' || len(name.text) == 1:
		f.expected("a variable such as ?x", name.node)
	}
}

// resetScope starts an action, an axiom or the goal.
func (f *file) resetScope() { f.scope, f.slots = f.scope[:0], 0 }

// bind brings the variables of a typed list into scope, each in a new slot.
func (f *file) bind(items []sexpr.Node) []ast.Variable {
	outer := len(f.scope)
	for _, group := range f.typedList(f.ungrouped(items)) {
		t := f.union(group.types)
		for _, name := range group.names {
			if len(f.scope) == maxScope {
				f.errorf(name.node, "more variables than the limit of %d", maxScope)
				break
			}
			f.checkVariable(name)
			if slices.ContainsFunc(f.scope[outer:], func(v ast.Variable) bool { return v.Name == name.text }) {
				f.errorf(name.node, "variable %s is declared twice in this list", f.show(name.node))
			}
			f.scope = append(f.scope, ast.Variable{Name: name.text, Slot: f.slots, Type: t})
			f.slots++
		}
	}
	return append([]ast.Variable(nil), f.scope[outer:]...)
}

// quantified reads (forall (variables) body) or its like, and calls read while
// the variables are in scope.
func (f *file) quantified(list sexpr.Node, read func(variables []ast.Variable, body sexpr.Node)) {
	operands, ok := f.operands(list, 2, "("+f.Head(list)+" (VARIABLES) BODY)")
	if !ok {
		return
	}
	if !operands[0].IsList() {
		f.expected("a list of variables such as (?x - type)", operands[0])
		return
	}
	outer := len(f.scope)
	read(f.bind(f.Items(operands[0])), operands[1])
	f.scope = f.scope[:outer]
}

func (f *file) variable(name string) (ast.Variable, bool) {
	for _, v := range slices.Backward(f.scope) {
		if v.Name == name {
			return v, true
		}
	}
	return ast.Variable{}, false
}

func (f *file) terms(nodes []sexpr.Node) ([]ast.Term, bool) {
	if len(nodes) > len(f.spareTerms) {
		f.spareTerms = make([]ast.Term, max(len(nodes), 1024))
	}
	terms, ok := f.spareTerms[:len(nodes):len(nodes)], true
	f.spareTerms = f.spareTerms[len(nodes):]
	for i, n := range nodes {
		if f.stopped() {
			return terms, false
		}
		var found bool
		terms[i], found = f.term(n)
		ok = ok && found
	}
	return terms, ok
}

func (f *file) term(n sexpr.Node) (ast.Term, bool) {
	name := f.Word(n)
	if name[0] == '?' {
		v, found := f.variable(name)
		if !found {
			f.unknownVariable(n)
		}
		return ast.VariableTerm(v.Slot), found
	}
	object, found := f.objects[name]
	if found && (object < f.constants || f.kind == "problem") {
		f.useObject(object)
		return ast.Term(object), true
	}
	return f.undeclaredObject(n)
}

func (f *file) unknownVariable(n sexpr.Node) {
	names := make([]string, len(f.scope))
	for i, v := range f.scope {
		names[i] = v.Name
	}
	f.errorf(n, "unknown variable %s%s", f.show(n), f.hint(f.Word(n), slices.Values(names)))
}

// undeclaredObject handles a term that its own file does not declare. A
// domain may lean on an object of the problem.
func (f *file) undeclaredObject(n sexpr.Node) (ast.Term, bool) {
	name := f.Word(n)
	object, inProblem := f.objects[name]
	_, isVariable := f.variable("?" + name)
	_, isFunction := f.functions[f.Head(n)]
	switch {
	case isFunction:
		f.refuseObjectFluent(n, "it is used as an argument")
	case n.IsList() && strings.HasPrefix(f.Head(n), "?"):
		f.errorf(n, "arguments take no parentheses of their own: write (name ?x ?y), not (name (?x ?y))")
	case slices.ContainsFunc(f.scope, func(v ast.Variable) bool { return v.Name == name }): // reported where it is declared
	case n.IsList():
		f.errorf(n, `expected an object or a variable, found %s; is a ")" missing before it?`, f.show(n))
	case inProblem && f.hasProblem:
		f.useObject(object)
		f.warnf(n, "%s is not among the domain's :constants; the problem's object is used", f.show(n))
		return ast.Term(object), true
	case isVariable:
		f.errorf(n, "unknown object %s; did you mean ?%[1]s?", f.show(n))
	case !f.hasProblem:
		f.warnf(n, "%s is not among the domain's :constants, so every problem must declare it", f.show(n))
		if !inProblem {
			object = f.addObject(name, nil)
		}
		return ast.Term(object), true
	default:
		f.unknown("object", n, maps.Keys(f.objects))
	}
	return 0, false
}
