package pddl

import (
	"strings"

	"github.com/plandem-go/plandem/internal/text/sexpr"
)

// word is a name and the node that it comes from, less any dash glued to it.
type word struct {
	text string
	node sexpr.Node
}

// typedGroup is the part "a b c - t" of a typed list.
type typedGroup struct {
	names []word
	// types is empty where no type is given, and has several for an either.
	types []word
}

// typedList splits a list of names or variables into its groups.
func (f *file) typedList(items []sexpr.Node) []typedGroup {
	var groups []typedGroup
	var names []word
	endGroup := func(types []word) {
		groups, names = append(groups, typedGroup{names, types}), nil
	}
	for i := 0; i < len(items) && !f.stopped(); i++ {
		n, text := items[i], f.Word(items[i])
		switch {
		case text == "-" && i+1 == len(items):
			f.errorf(n, `expected a type after "-"`)
		case text == "-":
			i++
			endGroup(f.typeNames(items[i]))
		case strings.HasSuffix(text, ":") && (text == ":" || text[0] == '?') && i+1 < len(items):
			f.errorf(n, "a type follows a dash, not a colon: write NAME - TYPE")
			if text != ":" {
				names = append(names, word{text[:len(text)-1], n})
			}
			i++
			endGroup(f.typeNames(items[i]))
		case text[0] == '-':
			endGroup([]word{{text[1:], n}})
		case strings.HasSuffix(text, "-") && i+1 < len(items) && f.isTypeAfterGluedDash(text, items[i+1]):
			names = append(names, word{text[:len(text)-1], n})
			i++
			endGroup(f.typeNames(items[i]))
		default:
			names = append(names, word{text, n})
		}
	}
	if len(names) > 0 {
		f.warnOfGluedType(names[len(names)-1])
		endGroup(nil)
	}
	return groups
}

// warnOfGluedType notices "?x-truck" where a list ends with no type.
func (f *file) warnOfGluedType(name word) {
	dash := strings.LastIndexByte(name.text, '-')
	if t, isType := f.types.index[name.text[dash+1:]]; dash > 0 && isType && t != objectType {
		f.warnf(name.node, "%s is one name with no type; to give it a type, put spaces around the dash", f.show(name.node))
	}
}

// isTypeAfterGluedDash tells "?x- t" from a name that ends in a dash.
func (f *file) isTypeAfterGluedDash(name string, next sexpr.Node) bool {
	text := f.Word(next)
	if text[0] == '-' || text[0] == '?' {
		return false
	}
	_, isType := f.types.index[text]
	return isType || next.IsList() || name[0] == '?' || !f.types.complete
}

func (f *file) typeNames(n sexpr.Node) []word {
	nodes := []sexpr.Node{n}
	if f.Head(n) == "either" && len(f.Items(n)) > 1 {
		nodes = f.Items(n)[1:]
	} else if len(f.Items(n)) == 1 && f.Head(n) != "either" {
		nodes = f.Items(n)
	}
	var names []word
	for _, item := range nodes {
		if f.Head(item) == "either" && len(f.Items(item)) > 1 {
			names = append(names, f.typeNames(item)...)
		} else if f.isName(item, "a type") {
			names = append(names, word{f.Word(item), item})
		}
	}
	return names
}
