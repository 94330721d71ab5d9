package pddl

import (
	"slices"
	"strings"

	"github.com/plandem-go/plandem/internal/text/sexpr"
	"github.com/plandem-go/plandem/internal/text/spelling"
	"github.com/plandem-go/plandem/pddl/ast"
)

// file reads one source into the builder's task.
type file struct {
	*builder
	// Tree is nil when the source could not be split into lists.
	*sexpr.Tree
	name string

	// root is the (define ...), kind says whether it is a "domain" or a
	// "problem", and title is the name that it gives itself.
	root        sexpr.Node
	kind, title string
	sections    map[string][]sexpr.Node

	// scope lists the visible variables, innermost last, and slots counts all
	// those of the current action, axiom or goal.
	scope []ast.Variable
	slots int
	// readsDuration is set in the conditions and effects of a durative action.
	readsDuration bool
}

func (b *builder) open(name string, data []byte) *file {
	f := &file{builder: b, name: name}
	b.log.files = append(b.log.files, name)
	text, err := sexpr.Decode(data)
	if err != nil {
		f.reportFile(Invalid, err.Error())
		return f
	}
	b.task.Sources[name] = text
	if start := strings.TrimSpace(text); strings.HasPrefix(start, "<") && !strings.HasPrefix(start, "<think>") {
		f.reportFile(Invalid, "this is a web page or XML, not PDDL: download the raw file")
		return f
	}
	text, remarks, foreign := sexpr.Tidy(text)
	if foreign != nil {
		f.report(Invalid, f.pos(foreign.At), foreign.Message)
		return f
	}
	for _, remark := range remarks {
		f.report(Warning, f.pos(remark.At), remark.Message)
	}
	tree, faults, err := sexpr.Parse(b.ctx, text)
	if err != nil {
		return f // finish returns the context's error
	}
	for _, fault := range faults {
		f.report(Invalid, f.pos(fault.At), fault.Message)
	}
	f.Tree = tree
	return f
}

func (f *file) pos(at sexpr.Token) ast.Pos {
	return ast.Pos{File: f.name, Line: int(at.Line), Column: int(at.Column)}
}

// kindOf returns X for (define (X ...) ...), and otherwise "".
func (f *file) kindOf(n sexpr.Node) string {
	if f.Head(n) != "define" || len(f.Items(n)) < 2 {
		return ""
	}
	return f.Head(f.Items(n)[1])
}

func (f *file) defines(kind string) bool {
	return f.Tree != nil && slices.ContainsFunc(f.Top, func(n sexpr.Node) bool { return f.kindOf(n) == kind })
}

func swapped(domain, problem *file) bool {
	return domain.defines("problem") && !domain.defines("domain") &&
		problem.defines("domain") && !problem.defines("problem")
}

// define finds the file's domain or problem and sorts out its sections. A
// file may hold one of each.
func (f *file) define(kind string) bool {
	if f.Tree == nil {
		return false
	}
	wanted := "(define (" + kind + " NAME) ...)"
	if len(f.Top) == 0 {
		f.reportFile(Invalid, "the file is empty, or holds only comments: expected "+wanted)
		return false
	}
	for _, n := range f.Top {
		switch found := f.kindOf(n); {
		case found == kind && f.kind == "":
			f.root, f.kind = n, kind
		case found == kind:
			f.errorf(n, "a second %s is defined here: keep one in each file", kind)
		case found == "domain" || found == "problem":
			if !f.defines(kind) {
				f.errorf(n, "expected a %s, but this file holds a %s", kind, found)
				return false
			}
		case f.Head(n) == "in-package": // Lisp's heading, in the oldest files
		case f.kind != "":
			f.errorf(n, "unexpected %s after the end of the %s", f.show(n), kind)
			return false
		default:
			f.expected(wanted, n)
			return false
		}
	}
	if f.kind == "" {
		f.expected(wanted, f.Top[0])
		return false
	}
	if header := f.Items(f.root)[1]; len(f.Items(header)) == 2 && !f.Items(header)[1].IsList() {
		f.title = f.Word(f.Items(header)[1])
	} else {
		f.errorf(header, "expected (%s NAME), with one name", kind)
	}
	return f.sortSections()
}

// sortSections reports whether every section has a known keyword. If not,
// reading on would only complain of the names that such a section declares.
func (f *file) sortSections() bool {
	known := []string{":requirements", ":types", ":constants", ":predicates", ":functions", ":derived", ":action", durativeAction}
	others, otherKind := []string{":requirements", ":domain", ":objects", ":init", ":goal", ":metric", ":length"}, "problem"
	if f.kind == "problem" {
		known, others, otherKind = others, known, "domain"
	}
	f.sections = map[string][]sexpr.Node{}
	ok := true
	for _, section := range f.Items(f.root)[2:] {
		switch keyword := f.Head(section); {
		case f.stopped():
			return false
		case keyword == durativeAction && f.kind == "domain": // so that all actions keep their order
			f.sections[":action"] = append(f.sections[":action"], section)
		case slices.Contains(known, keyword):
			f.sections[keyword] = append(f.sections[keyword], section)
		case keyword == ":constraints" && f.isEmpty(f.Items(section)[1:]):
		case unsupportedSection(keyword) != "":
			f.refuse(section, unsupportedSection(keyword), f.show(section))
		case slices.Contains(others, keyword):
			f.errorf(section, "%s belongs in the %s, not in the %s", keyword, otherKind, f.kind)
			ok = false
		case keyword == "" || keyword[0] != ':':
			f.errorf(section, "expected a section of the %s, found %s%s", f.kind, f.show(section),
				spelling.Hint(":"+keyword, slices.Values(known)))
			ok = false
		default:
			f.unknown(f.kind+" section", f.Items(section)[0], slices.Values(known))
			ok = false
		}
	}
	return ok
}

// isEmpty reports whether the nodes are nothing but () and (and).
func (f *file) isEmpty(nodes []sexpr.Node) bool {
	return !slices.ContainsFunc(nodes, func(n sexpr.Node) bool {
		items := f.Items(n)
		return !n.IsList() || len(items) > 0 && (f.Head(n) != "and" || !f.isEmpty(items[1:]))
	})
}

// each reads every section with a keyword; read gets what follows the keyword.
func (f *file) each(keyword string, read func(section sexpr.Node, body []sexpr.Node)) {
	for _, section := range f.sections[keyword] {
		if !f.stopped() {
			read(section, f.Items(section)[1:])
		}
	}
}

// operands returns what follows a list's head, if that is count items.
func (f *file) operands(list sexpr.Node, count int, form string) ([]sexpr.Node, bool) {
	operands := f.Items(list)[1:]
	if len(operands) == count {
		return operands, true
	}
	advice := ""
	if len(operands) > count {
		advice = "; check the parentheses, or join several parts with (and ...)"
	}
	f.errorf(list, "expected %s, found %s after %s%s", form, spelling.Count(len(operands), "item"), f.Head(list), advice)
	return nil, false
}

// isName reports whether a node can name something, and complains if not.
func (f *file) isName(n sexpr.Node, what string) bool {
	word := f.Word(n)
	if n.IsList() || word == "-" || word[0] == '?' || word[0] == ':' {
		f.expected("the name of "+what, n)
		return false
	}
	return true
}
