// Package table reads action costs from a CSV or .xlsx file, as people,
// spreadsheets and routing tools save it. A table has one of three forms:
//
//   - ladders of estimates, with the columns action, level, lower and upper;
//   - a list such as from,to,cost, whose columns are named after the parameters
//     of an action, or as a routing tool names its origins and destinations;
//   - a matrix with the origins down the side and the destinations along the top.
//
// In a list or a matrix, an action whose pair of places has no route is
// infeasible. The file docs/tables.md has all the rules.
package table

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"iter"
	"path/filepath"
	"regexp"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/internal/text/textfile"
	"github.com/plandem-go/plandem/internal/text/workbook"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/pddl/ast"
)

// Read loads a table for planner.Options.Estimator. It serves one run at a time.
//
// The estimator is an [estimators.TaskReader]: a list or a matrix is matched to
// the task when a run starts, and most of its faults are reported then. An error
// in the file's content reads "FILE:LINE:COLUMN: message".
func Read(path string, options Options) (estimators.Estimator, error) {
	data, err := textfile.Read(path)
	if err != nil {
		return nil, inFile(path, err)
	}
	t, err := parse(path, data, options)
	if err != nil {
		return nil, err
	}
	return t, nil
}

// table is a file in any form. The planner finds its further methods by name.
type table struct {
	path, text string
	options    Options
	isWorkbook bool
	// ladders is nil for a file that cannot be read in that form.
	ladders *ladders
	// bareFault says why not, for a file that looked as if it might.
	bareFault error
	// prices is nil until ReadTask finds a list or a matrix.
	prices *prices
}

var (
	errNoRows = errors.New("the table has a header but no rows")
	jsonStart = regexp.MustCompile(`^\s*(\{\s*["'}]|\[\s*([\[{"]|[-\d.]+\s*,|null))`)
)

func parse(path string, data []byte, options Options) (*table, error) {
	if err := options.check(); err != nil {
		return nil, err
	}
	text, err := decode(data, options.Sheet)
	if err != nil {
		return nil, inFile(path, err)
	}
	t := &table{path: path, text: text, options: options, isWorkbook: workbook.Is(data)}
	sheet := findLadders(text)
	switch {
	case sheet != nil && sheet.kind != bareRowLine:
		t.ladders, err = readLadders(path, text, sheet)
		return t, t.locate(cmp.Or(err, options.checkUnused()))
	case jsonStart.MatchString(text):
		return nil, t.locate(errors.New("this is JSON, which is not read: save it as CSV, and " + howToAddNames))
	case sheet != nil:
		t.ladders, t.bareFault = readLadders(path, text, sheet)
	}
	return t, nil
}

// locate is inFile, with a workbook's columns counted in cells.
func (t *table) locate(err error) error {
	if at, ok := errors.AsType[note](err); ok && t.isWorkbook {
		err = inSheet(t.text, at)
	}
	return inFile(t.path, err)
}

// describe names a table by its file. The version is a digest of what decides its answers.
func describe(path, content string) estimators.Description {
	digest := sha256.Sum256([]byte(content))
	return estimators.Description{Name: "table:" + filepath.Base(path), Version: fmt.Sprintf("%x", digest[:16])}
}

// ReadTask matches a list or a matrix to the task's objects and actions.
func (t *table) ReadTask(ctx context.Context, task *ast.Task) (err error) {
	t.prices = nil
	if t.ladders != nil && (!t.ladders.isBare || t.ladders.mentionsAny(task.Actions)) {
		return inFile(t.path, t.options.checkUnused())
	}
	t.prices, err = readPrices(ctx, t, task)
	if t.bareFault != nil && errors.Is(err, errNoHeader) && startsWithAction(t.text, task) {
		err = t.bareFault
	}
	return t.locate(err)
}

func (t *table) isLadders() bool { return t.prices == nil && t.ladders != nil }

func (t *table) Describe() estimators.Description {
	switch {
	case t.prices != nil:
		return t.prices.description
	case t.ladders != nil:
		return t.ladders.description
	}
	description := describe(t.path, t.text)
	description.Levels = []estimators.Scope{estimators.PerAction}
	return description
}

func (t *table) Estimate(_ context.Context, requests []estimators.Request) ([]estimators.Answer, error) {
	switch {
	case t.prices != nil:
		answers, err := t.prices.estimate(requests)
		return answers, inFile(t.path, err)
	case t.ladders != nil:
		return t.ladders.estimate(requests)
	}
	return nil, inFile(t.path, errors.New("a list or a matrix needs ReadTask before any request"))
}

// Ladder returns the levels, ascending, that a ground action has, and whether
// each of its answers lies inside the one before. With no levels the action
// costs what the PDDL says.
func (t *table) Ladder(action string, args []string) (levels []int, nested bool) {
	switch {
	case t.prices != nil:
		return t.prices.ladder(action, args)
	case t.ladders != nil:
		return t.ladders.ladder(action, args)
	}
	return nil, false
}

// Cover refuses the actions that a run needs if the table lacks one of their
// places, and says how many of them have no route.
func (t *table) Cover(actions iter.Seq2[string, []string]) ([]pddl.Diagnostic, error) {
	if t.prices == nil {
		return nil, nil
	}
	notes, err := t.prices.cover(actions)
	warnings := make([]pddl.Diagnostic, len(notes))
	for i, note := range notes {
		if t.isWorkbook {
			note = inSheet(t.text, note)
		}
		warnings[i] = pddl.Diagnostic{Severity: pddl.Warning, File: t.path, Line: note.line, Column: note.column, Message: note.message}
	}
	return warnings, inFile(t.path, err)
}

// HasNoRoute reports whether a list or a matrix rules an action out.
func (t *table) HasNoRoute(action string, args []string) bool {
	return t.prices != nil && t.prices.hasNoRoute(action, args)
}

// MatchAll counts as matched the rows whose action exists. An argument may be "*".
func (t *table) MatchAll(exists func(action string, args []string) bool) {
	if t.isLadders() {
		t.ladders.matchAll(exists)
	}
}

// Unmatched returns a warning for each row that neither Ladder nor MatchAll has matched.
func (t *table) Unmatched() []pddl.Diagnostic {
	if t.isLadders() {
		return t.ladders.unmatched()
	}
	return nil
}
