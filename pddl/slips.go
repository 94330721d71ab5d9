package pddl

import (
	"slices"
	"strings"

	"github.com/plandem-go/plandem/internal/text/sexpr"
)

// keywordFor returns how PDDL spells a word of logic or of another language, or "".
func keywordFor(word string) string {
	switch word {
	case "implies", "implication", "=>", "->", "→":
		return "imply"
	case "if", "if-then", "cond":
		return "when (in an effect) or imply (in a condition)"
	case "foreach", "for-each", "for-all", "for_all", "∀":
		return "forall"
	case "exist", "there-exists", "∃":
		return "exists"
	case "&", "&&", "∧":
		return "and"
	case "|", "||", "∨":
		return "or"
	case "!", "~", "¬":
		return "not"
	case "!=", "/=", "<>", "≠":
		return "(not (= ...))"
	case "==":
		return "="
	case "≤", "=<":
		return "<="
	case "≥":
		return ">="
	case "+=":
		return "increase"
	case "-=":
		return "decrease"
	case ":=":
		return "assign"
	}
	return ""
}

func isMathematical(word string) bool {
	return slices.Contains(strings.Fields("abs min max sqrt exp log ln pow ^ mod % sin cos tan floor ceil round"), word)
}

// isInfix complains of a list such as ((fuel) > 0) or (?a != ?b).
func (f *file) isInfix(n sexpr.Node) bool {
	items := f.Items(n)
	if len(items) != 3 {
		return false
	}
	first, operator := f.Word(items[0]), f.Word(items[1])
	if first[0] != '(' && first[0] != '?' && !looksNumeric(first) {
		return false
	}
	_, isRelation := relationNamed(operator)
	if !isRelation && !isArithmetic(operator) && operator != "and" && operator != "or" && keywordFor(operator) == "" {
		return false
	}
	f.errorf(items[1], "the operator comes first in PDDL: write (%s A B)%s", f.show(items[1]), f.hint(operator, slices.Values([]string(nil))))
	return true
}

// hasTypedArguments complains of a use such as (at ?x - room).
func (f *file) hasTypedArguments(n sexpr.Node) bool {
	items := f.Items(n)
	for i := 2; i < len(items); i++ {
		name, dashed := strings.CutPrefix(f.Word(items[i]), "-")
		if !dashed {
			continue
		}
		if _, isType := f.types.index[name]; isType || name == "" {
			f.errorf(items[i], "a type does not belong in a use of %s: types are given only where variables and objects are declared", f.show(items[0]))
			return true
		}
	}
	return false
}

// unwrapped takes the parentheses off ((at a)), which can mean nothing else.
func (f *file) unwrapped(n sexpr.Node) sexpr.Node {
	for items := f.Items(n); len(items) == 1 && items[0].IsList(); items = f.Items(n) {
		f.warnf(n, "doubled parentheses are read as one pair")
		n = items[0]
	}
	return n
}

// isBareAtom reports whether a word is a predicate that takes no arguments.
func (f *file) isBareAtom(n sexpr.Node) bool {
	if n.IsList() {
		return false
	}
	predicate, declared := f.predicates[f.Word(n)]
	return declared && f.task.Predicates[predicate].Arity == 0
}

// ungrouped reads a list of variables such as ((?a - t) (?b - t)) as a flat one.
func (f *file) ungrouped(items []sexpr.Node) []sexpr.Node {
	var flat []sexpr.Node
	for i, n := range items {
		group := f.Items(n)
		// A group without a type would take that of the next.
		if !strings.HasPrefix(f.Head(n), "?") || i+1 < len(items) && (len(group) < 3 || f.Word(group[len(group)-2]) != "-") {
			return items
		}
		flat = append(flat, group...)
	}
	if len(flat) > 0 {
		f.warnf(items[0], "variables take no parentheses of their own, so these are ignored")
	}
	return flat
}
