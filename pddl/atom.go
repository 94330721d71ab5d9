package pddl

import (
	"slices"
	"strings"

	"github.com/plandem-go/plandem/internal/text/sexpr"
	"github.com/plandem-go/plandem/internal/text/spelling"
	"github.com/plandem-go/plandem/pddl/ast"
)

// atom reads a predicate and its arguments.
func (f *file) atom(n sexpr.Node) (ast.Atom, bool) {
	if f.isBareAtom(n) {
		f.warnf(n, "%s is read as (%[1]s)", f.show(n))
		return ast.Atom{Predicate: f.predicates[f.Word(n)]}, true
	}
	if f.isInfix(n) || f.hasTypedArguments(n) {
		return ast.Atom{}, false
	}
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
	case name == "" && len(f.Items(n)) > 1:
		f.errorf(n, "expected an atom such as (name a b), found a list of lists; join several parts with (and ...)")
	case name == "":
		f.expected("an atom such as (name a b)", n)
	case isType && len(f.Items(n)) == 2:
		return f.addTypeTest(t, f.pos(n.Token)), true
	case feature != "":
		f.refuse(n, feature, f.show(n))
	case isFunction || name == totalCost:
		f.errorf(n, "%s is a function, not a predicate; :init gives it a value as (= (%[1]s ...) 1), and a condition compares it as (> (%[1]s ...) 0)", spelling.Show(name))
	case name == "true" || name == "false":
		f.errorf(n, "PDDL has no %s: (and) always holds, and (or) never does", name)
	case strings.ContainsAny(name[:1], "<>=") && keywordFor(name) == "" && strings.Trim(name, "<>=") != "":
		f.errorf(n, "%s is one word: put a space after the operator", spelling.Show(name))
	case slices.Contains(connectives(), name):
		f.expected("an atom such as (name a b)", n)
	default:
		return f.undeclaredPredicate(n)
	}
	return 0, false
}

func connectives() []string {
	return []string{"and", "or", "not", "imply", "exists", "forall", "when", "increase", "decrease", "assign", "scale-up", "scale-down", "="}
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
