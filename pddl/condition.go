package pddl

import (
	"slices"

	"github.com/plandem-go/plandem/internal/text/sexpr"
	"github.com/plandem-go/plandem/pddl/ast"
)

// condition reads a formula. A faulty one is reported and read as true.
func (f *file) condition(n sexpr.Node) *ast.Condition {
	n = f.unwrapped(n)
	c := &ast.Condition{Pos: f.pos(n.Token)}
	if f.stopped() || !f.isFormula(n, "a condition") {
		return c
	}
	switch f.operator(n) {
	case "and":
		c.Parts = f.conditions(f.Items(n)[1:])
	case "or":
		c.Kind, c.Parts = ast.Or, f.conditions(f.Items(n)[1:])
	case "not":
		if operands, ok := f.operands(n, 1, "(not CONDITION)"); ok {
			c.Kind, c.Parts = ast.Not, f.conditions(operands)
		}
	case "imply":
		if operands, ok := f.operands(n, 2, "(imply CONDITION CONDITION)"); ok {
			c.Kind, c.Parts = ast.Or, f.conditions(operands)
			c.Parts[0] = &ast.Condition{Kind: ast.Not, Parts: []*ast.Condition{c.Parts[0]}, Pos: c.Parts[0].Pos}
		}
	case "exists":
		f.quantifier(n, ast.Exists, c)
	case "forall":
		f.quantifier(n, ast.ForAll, c)
	case "=":
		f.equality(n, c)
	case "<", "<=", ">", ">=":
		f.comparison(n, c)
	case "increase", "decrease", "assign", "scale-up", "scale-down":
		f.errorf(n, "%s belongs in effects; a condition compares numbers with <, <=, =, >= or >", f.Head(n))
	case "when":
		f.errorf(n, "when belongs in effects; in a condition, write (imply ...)")
	default:
		if f.isTimed(n) {
			f.misplacedTime(n)
		} else if atom, ok := f.atom(n); ok {
			c.Kind, c.Atom = ast.Holds, atom
		}
	}
	return c
}

// isFormula reports whether a node is a list with something in it, or a bare atom.
func (f *file) isFormula(n sexpr.Node, what string) bool {
	if n.IsList() {
		return len(f.Items(n)) > 0
	}
	if f.isBareAtom(n) {
		return true
	}
	if _, isPredicate := f.predicates[f.Word(n)]; isPredicate || slices.Contains(connectives(), f.Word(n)) {
		f.errorf(n, "%s belongs inside the parentheses: write (%[1]s ...), not %[1]s(...)", f.show(n))
	} else {
		f.expected(what+" in parentheses", n)
	}
	return false
}

// isTimed tells (at start (p)), (over all (p)) and (at 10 (p)) from atoms.
func (f *file) isTimed(n sexpr.Node) bool {
	items := f.Items(n)
	if len(items) != 3 || !items[2].IsList() || f.Head(n) != "at" && f.Head(n) != "over" {
		return false
	}
	time := f.Word(items[1])
	return time == "start" || time == "end" || time == "all" || looksNumeric(time)
}

func (f *file) misplacedTime(n sexpr.Node) {
	switch time := f.Head(n) + " " + f.Word(f.Items(n)[1]); {
	case looksNumeric(f.Word(f.Items(n)[1])):
		f.errorf(n, "(at TIME ...) belongs in :init")
	case f.readsDuration:
		f.errorf(n, "(%s ...) may stand under and, forall and when, but under nothing else: put the time outside", time)
	default:
		f.errorf(n, "(%s ...) belongs in a :durative-action", time)
	}
}

func (f *file) conditions(nodes []sexpr.Node) []*ast.Condition {
	parts := make([]*ast.Condition, len(nodes))
	for i, n := range nodes {
		if parts[i] = f.condition(n); !n.IsList() && !f.isBareAtom(n) {
			return parts[:i] // what follows a stray word is most likely its arguments
		}
	}
	return parts
}

func (f *file) quantifier(n sexpr.Node, kind ast.ConditionKind, c *ast.Condition) {
	f.quantified(n, func(variables []ast.Variable, body sexpr.Node) {
		c.Kind, c.Variables, c.Parts = kind, variables, []*ast.Condition{f.condition(body)}
	})
}

func (f *file) equality(n sexpr.Node, c *ast.Condition) {
	operands, ok := f.operands(n, 2, "(= TERM TERM)")
	if !ok {
		return
	}
	if slices.ContainsFunc(operands, f.isNumeric) {
		f.comparison(n, c)
	} else if args, ok := f.terms(operands); ok {
		c.Kind, c.Atom.Args = ast.Equal, args
	}
}

func (f *file) isNumeric(n sexpr.Node) bool {
	if _, isObject := f.objects[f.Word(n)]; isObject {
		return false
	}
	_, isFunction := f.functions[f.Word(n)]
	return n.IsList() || isFunction || f.Word(n) == totalCost || f.isDurationVariable(n) || looksNumeric(f.Word(n))
}
