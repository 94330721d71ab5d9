package pddl

import (
	"maps"
	"slices"
	"strings"

	"github.com/plandem-go/plandem/internal/text/sexpr"
	"github.com/plandem-go/plandem/internal/text/spelling"
	"github.com/plandem-go/plandem/pddl/ast"
)

// maxScope is how many variables may be visible at once.
const maxScope = 2000

func (f *file) checkVariable(name word) {
	switch {
	case name.text[0] != '?' || len(name.text) == 1:
		f.expected("a variable such as ?x", name.node)
	case strings.Contains(name.text, ","):
		f.errorf(name.node, "unexpected comma in %s: PDDL separates variables with spaces", f.show(name.node))
	}
}

// resetScope starts an action, an axiom or the goal.
func (f *file) resetScope() { f.scope, f.slots = f.scope[:0], 0 }

// bind brings the variables of a typed list into scope, each in a new slot.
func (f *file) bind(items []sexpr.Node) []ast.Variable {
	outer := len(f.scope)
	for _, group := range f.typedList(items) {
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
		f.refuse(n, "object fluents", f.show(n)+" is used as an argument")
	case n.IsList():
		f.errorf(n, `expected an object or a variable, found %s; is a ")" missing before it?`, f.show(n))
	case inProblem && f.hasProblem:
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

// atom reads a list that is not empty as a predicate and its arguments.
func (f *file) atom(n sexpr.Node) (ast.Atom, bool) {
	predicate, ok := f.predicate(n)
	if !ok {
		return ast.Atom{}, false
	}
	nodes := f.Items(n)[1:]
	args, ok := f.terms(nodes)
	if declared := &f.task.Predicates[predicate]; ok && declared.Arity != len(args) {
		f.errorf(n, "predicate %s takes %s, not %d", spelling.Show(declared.Name), spelling.Count(declared.Arity, "argument"), len(args))
		ok = false
	}
	if ok {
		f.checkArgumentTypes(predicate, args, nodes)
	}
	return ast.Atom{Predicate: predicate, Args: args}, ok
}

func (f *file) predicate(n sexpr.Node) (int, bool) {
	name := f.Head(n)
	predicate, found := f.predicates[name]
	if found {
		return predicate, true
	}
	t, isType := f.types.index[name]
	_, isFunction := f.functions[name]
	switch feature := unsupportedOperator(name); {
	case name == "":
		f.expected("an atom such as (name a b)", n)
	case isType && len(f.Items(n)) == 2:
		return f.addTypeTest(t, f.pos(n.Token)), true
	case feature == numericFluents:
		f.refuseNumeric(n)
	case feature != "":
		f.refuse(n, feature, f.show(n))
	case isFunction || name == totalCost:
		f.errorf(n, "%s is a function, not a predicate; :init gives it a value as (= (%[1]s ...) 1)", spelling.Show(name))
	case slices.Contains(connectives(), name):
		f.expected("an atom such as (name a b)", n)
	default:
		f.unknown("predicate", f.Items(n)[0], slices.Values(append(connectives(), slices.Collect(maps.Keys(f.predicates))...)))
	}
	return 0, false
}

func connectives() []string {
	return []string{"and", "or", "not", "imply", "exists", "forall", "when", "increase", "="}
}

// operator returns the head of a list, or "" if the list is an atom of a
// predicate that is named like an operator, as in (assign ?task ?worker).
func (f *file) operator(n sexpr.Node) string {
	head := f.Head(n)
	if head == "" || slices.ContainsFunc(f.Items(n), sexpr.Node.IsList) {
		return head
	}
	if _, declared := f.predicates[head]; declared {
		return ""
	}
	return head
}
