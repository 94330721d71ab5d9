package pddl

import (
	"slices"
	"strings"

	"github.com/plandem-go/plandem/internal/text/sexpr"
	"github.com/plandem-go/plandem/internal/text/spelling"
	"github.com/plandem-go/plandem/pddl/ast"
)

// definition is the text of an action, with its parameters.
type definition struct {
	section    sexpr.Node
	parameters []ast.Variable
}

// maxNamesakes is how many actions may share a name.
const maxNamesakes = 100

func (f *file) actions() {
	defined := map[string][]definition{}
	f.each(":action", func(section sexpr.Node, body []sexpr.Node) {
		if len(body) == 0 {
			f.errorf(section, "the action has no name")
			return
		}
		if !f.isName(body[0], "an action") {
			return
		}
		name, namesakes := body[0], defined[f.Word(body[0])]
		if i := slices.IndexFunc(namesakes, func(d definition) bool { return f.Same(d.section, section) }); i >= 0 {
			f.warnf(name, "action %s repeats the one on line %d", f.show(name), namesakes[i].section.Line)
			return
		}
		action, ok := f.action(name, body[1:], f.Head(section) == durativeAction)
		if !ok {
			return
		}
		switch i := slices.IndexFunc(namesakes, func(d definition) bool { return f.fitSameArguments(d.parameters, action.Parameters) }); {
		case i >= 0:
			f.errorf(name, "action %s is already defined on line %d; a plan could not tell the two apart", f.show(name), namesakes[i].section.Line)
			return
		case len(namesakes) == maxNamesakes:
			f.errorf(name, "more actions are named %s than the limit of %d", f.show(name), maxNamesakes)
			return
		case len(namesakes) > 0:
			f.warnf(name, "action %s is also defined on line %d; both are kept, since their arguments tell them apart", f.show(name), namesakes[0].section.Line)
		}
		defined[action.Name] = append(namesakes, definition{section, action.Parameters})
		f.task.Actions = append(f.task.Actions, action)
	})
}

func (f *file) fitSameArguments(a, b []ast.Variable) bool {
	return slices.EqualFunc(a, b, func(x, y ast.Variable) bool { return f.types.overlap(x.Type, y.Type) })
}

func (f *file) action(name sexpr.Node, body []sexpr.Node, isDurative bool) (ast.Action, bool) {
	parts, ok := f.actionParts(body, isDurative)
	if !ok {
		return ast.Action{}, false
	}
	pos := f.pos(name.Token)
	action := ast.Action{Name: f.Word(name), Precondition: &ast.Condition{Pos: pos}, Pos: pos}
	f.resetScope()
	if n, given := parts[":parameters"]; given {
		action.Parameters = f.bind(f.Items(n))
	}
	if isDurative {
		f.durative(&action, name, parts)
		action.Slots = f.slots
		return action, true
	}
	if n, given := parts[":precondition"]; given {
		action.Precondition = f.condition(n)
	}
	if n, given := parts[":effect"]; given {
		f.effectGroup(&action, ast.Effect{}, n)
	}
	action.Slots = f.slots
	return action, true
}

// actionParts pairs keywords with their lists. Any may be left out or empty.
func (f *file) actionParts(body []sexpr.Node, isDurative bool) (map[string]sexpr.Node, bool) {
	keywords := []string{":parameters", ":precondition", ":effect"}
	if isDurative {
		keywords = []string{":parameters", ":duration", ":condition", ":effect"}
	}
	parts := map[string]sexpr.Node{}
	for i := 0; i < len(body); i++ {
		key := f.Word(body[i])
		if isDurative && key == ":precondition" {
			f.warnf(body[i], "a durative action has a :condition, and :precondition is read as that")
			key = ":condition"
		}
		_, repeated := parts[key]
		switch {
		case key == ":duration" && !isDurative:
			f.errorf(body[i], "only a :durative-action has a :duration")
		case unsupportedSection(key) != "":
			f.refuse(body[i], unsupportedSection(key), key)
		case body[i].IsList() && len(parts) > 0:
			f.errorf(body[i], "unexpected %s; check the parentheses, or join several parts with (and ...)", f.show(body[i]))
		case !slices.Contains(keywords, key):
			f.errorf(body[i], "expected %s or :effect, found %s%s", strings.Join(keywords[:len(keywords)-1], ", "),
				f.show(body[i]), spelling.Hint(key, slices.Values(keywords)))
		case repeated:
			f.errorf(body[i], "the action has a second %s", key)
		case i+1 == len(body) || f.Word(body[i+1])[0] == ':':
			continue
		case !body[i+1].IsList() && key != ":duration":
			f.expected("a list in parentheses after "+key, body[i+1])
		default:
			i++
			parts[key] = body[i]
			continue
		}
		return nil, false
	}
	return parts, true
}
