package table

import (
	"fmt"
	"slices"
	"strings"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/internal/text/spelling"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/pddl/ast"
)

// maxWarnings keeps a table made for a larger task from flooding the terminal.
const maxWarnings = 100

// ladders is a table with the columns action, level, lower and upper.
type ladders struct {
	path        string
	description estimators.Description
	rows        []*row
	index       index
	// isBare is set where neither a header nor parentheses show the form.
	isBare bool
}

// row gives one level's answer for the actions that match a pattern.
type row struct {
	line, column int
	pattern      *pattern
	level        int
	answer       estimators.Answer
}

// rung is the row that wins a level for one ground action. A rival is as
// specific and says something else.
type rung struct{ winner, rival *row }

// estimate answers from the most specific matching rows. Rows that tie and
// disagree are an error, and so is a level that ladder does not list.
func (t *ladders) estimate(request estimators.Request) (answer estimators.Answer, _ error) {
	rungs := ladderOf(t.index.matching(request.Name(), request.Args))
	at := slices.IndexFunc(rungs, func(r rung) bool { return r.winner.level == request.Level })
	if at < 0 {
		return answer, fmt.Errorf("%s: no row gives %s", t.path, request)
	}
	winner, rival := rungs[at].winner, rungs[at].rival
	if rival != nil {
		return answer, fmt.Errorf("%s:%d: the row %s and the row %s on line %d are equally specific and disagree on %s; add a more specific row",
			t.path, rival.line, rival.pattern, winner.pattern, winner.line, request)
	}
	answer = winner.answer
	answer.Final = at == len(rungs)-1
	return answer, nil
}

func (t *ladders) ladder(action string, args []string) (levels []int, nested bool) {
	patterns := t.index.matching(action, args)
	for _, pattern := range patterns {
		pattern.matched = true
	}
	nested = true
	var outer estimators.Answer
	for _, rung := range ladderOf(patterns) {
		levels = append(levels, rung.winner.level)
		nested = nested && rung.rival == nil && encloses(outer, rung.winner.answer)
		outer = rung.winner.answer
	}
	return levels, nested
}

// ladderOf picks each level's row from patterns that come most specific first.
func ladderOf(patterns []*pattern) []rung {
	var rungs []rung
	for _, pattern := range patterns {
		for _, row := range pattern.rows {
			at, taken := slices.BinarySearchFunc(rungs, row.level, func(r rung, level int) int { return r.winner.level - level })
			if !taken {
				rungs = slices.Insert(rungs, at, rung{winner: row})
			} else if winner := rungs[at].winner; winner.pattern.wildcards == pattern.wildcards && winner.answer != row.answer {
				rungs[at].rival = row
			}
		}
	}
	return rungs
}

func encloses(outer, inner estimators.Answer) bool {
	if outer.Infeasible || inner.Infeasible {
		return inner.Infeasible
	}
	return outer.Lower <= inner.Lower && (!outer.HasUpper || inner.HasUpper && inner.Upper <= outer.Upper)
}

func (t *ladders) matchAll(exists func(action string, args []string) bool) {
	for _, pattern := range t.index.patterns {
		words := strings.Fields(pattern.text)
		pattern.matched = pattern.matched || exists(words[0], words[1:])
	}
}

func (t *ladders) unmatched() []pddl.Diagnostic {
	var warnings []pddl.Diagnostic
	warn := func(line, column int, message string) {
		warnings = append(warnings, pddl.Diagnostic{Severity: pddl.Warning, File: t.path, Line: line, Column: column, Message: message})
	}
	count := 0
	for _, row := range t.rows {
		if row.pattern.matched {
			continue
		}
		subject := "action"
		if row.pattern.isFunction {
			subject = "value of that function"
		}
		if count++; count <= maxWarnings {
			warn(row.line, row.column, fmt.Sprintf("the row %s at level %d matches no %s", row.pattern, row.level, subject))
		}
	}
	if count > maxWarnings {
		warn(0, 0, "no action matches "+spelling.Count(count-maxWarnings, "further row"))
	}
	return warnings
}

// mentionsAny reports whether some row names one of the task's actions or functions.
func (t *ladders) mentionsAny(task *ast.Task) bool {
	return slices.ContainsFunc(namesIn(task), func(name string) bool { return len(t.index.shapes[name]) > 0 })
}

func namesIn(task *ast.Task) (names []string) {
	for _, action := range task.Actions {
		names = append(names, action.Name)
	}
	for _, function := range task.Functions {
		if function.Arity > 0 { // a lone name may be a place in a list's first row
			names = append(names, function.Name)
		}
	}
	return names
}
