package pddl

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/plandem-go/plandem/internal/text/sexpr"
	"github.com/plandem-go/plandem/internal/text/spelling"
	"github.com/plandem-go/plandem/pddl/ast"
)

// maxReports is how many diagnostics of each severity are kept.
const maxReports = 20

// log collects diagnostics. A message is kept only where it first applies.
type log struct {
	// files gives the order in which files are reported.
	files       []string
	diagnostics []Diagnostic
	counts      map[Severity]int
	seen        map[[2]string]bool
}

// admits reports whether a diagnostic about this subject is new and has room.
func (l *log) admits(severity Severity, file, subject string) bool {
	if l.seen == nil {
		l.seen, l.counts = map[[2]string]bool{}, map[Severity]int{}
	}
	key := [2]string{file, subject}
	if l.seen[key] || l.counts[severity] == maxReports {
		return false
	}
	l.seen[key] = true
	l.counts[severity]++
	return true
}

func (l *log) sorted() (warnings, faults []Diagnostic) {
	slices.SortStableFunc(l.diagnostics, func(a, b Diagnostic) int {
		return cmp.Or(slices.Index(l.files, a.File)-slices.Index(l.files, b.File), a.Line-b.Line, a.Column-b.Column)
	})
	for _, diagnostic := range l.diagnostics {
		if diagnostic.Severity == Warning {
			warnings = append(warnings, diagnostic)
		} else {
			faults = append(faults, diagnostic)
		}
	}
	if l.counts[Invalid] == maxReports {
		faults = append(faults, Diagnostic{Severity: Invalid, File: faults[len(faults)-1].File,
			Message: fmt.Sprintf("only the first %d errors are shown", maxReports)})
	}
	return warnings, faults
}

func (b *builder) record(severity Severity, pos ast.Pos, message string) {
	b.log.diagnostics = append(b.log.diagnostics, Diagnostic{
		Severity: severity, File: pos.File, Line: pos.Line, Column: pos.Column,
		Message: message, Excerpt: b.task.Excerpt(pos),
	})
}

// report records a diagnostic. An error is shown on every line that has it.
func (b *builder) report(severity Severity, pos ast.Pos, message string) {
	subject := message
	if severity == Invalid {
		subject += fmt.Sprint(pos.Line)
	}
	if b.log.admits(severity, pos.File, subject) {
		b.record(severity, pos, message)
	}
}

func (f *file) reportFile(severity Severity, message string) {
	f.report(severity, ast.Pos{File: f.name}, message)
}

func (f *file) errorf(at sexpr.Node, format string, args ...any) {
	f.report(Invalid, f.pos(at.Token), fmt.Sprintf(format, args...))
}

func (f *file) warnf(at sexpr.Node, format string, args ...any) {
	f.report(Warning, f.pos(at.Token), fmt.Sprintf(format, args...))
}

// refuse reports PDDL that is beyond the planner.
func (f *file) refuse(at sexpr.Node, feature, instance string) {
	f.report(Unsupported, f.pos(at.Token), feature+" are not supported: "+instance)
}

func (f *file) expected(what string, found sexpr.Node) {
	f.errorf(found, "expected %s, found %s", what, f.show(found))
}

// unknown reports the first use of a name that is not declared.
func (f *file) unknown(kind string, word sexpr.Node, known iter.Seq[string]) {
	if message := "unknown " + kind + " " + f.show(word); f.log.admits(Invalid, f.name, message) {
		f.record(Invalid, f.pos(word.Token), message+f.hint(f.Word(word), known))
	}
}

// hint guesses what an unknown name was meant to be, as "; ..." or "".
func (f *file) hint(name string, known iter.Seq[string]) string {
	if name == "?" || name == ":" {
		return "; no space may follow it"
	}
	if keyword := keywordFor(name); keyword != "" {
		return "; did you mean " + keyword + "?"
	}
	glued := ""
	for candidate := range known {
		if rest, found := strings.CutPrefix(candidate, name+"-"); found {
			if _, isType := f.types.index[rest]; isType {
				glued = max(glued, candidate)
			}
		}
	}
	if glued != "" {
		return "; " + spelling.Show(glued) + " is one name, so put spaces around its dash"
	}
	return spelling.Hint(name, known)
}

// show spells a word, or the start of a list.
func (f *file) show(n sexpr.Node) string {
	switch items := f.Items(n); {
	case !n.IsList():
		return spelling.Show(f.Word(n))
	case len(items) == 0:
		return "()"
	case items[0].IsList():
		return "((...) ...)"
	case len(items) == 1:
		return "(" + f.show(items[0]) + ")"
	default:
		return "(" + f.show(items[0]) + " ...)"
	}
}
