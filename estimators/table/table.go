// Package table reads action costs or the values of functions from a CSV or .xlsx
// file, as people, spreadsheets and routing tools save it. It has one of three forms:
//
//   - ladders of estimates, with the columns action, level, lower and upper;
//   - a list such as from,to,cost, whose columns are named after the parameters
//     of an action, or as a routing tool names its origins and destinations;
//   - a matrix with the origins down the side and the destinations along the top.
//
// In a list or a matrix, an action whose pair of places has no route is
// infeasible, and such a value is undefined. The file docs/tables.md has all the rules.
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
	"slices"
	"strings"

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
	// prices is empty until ReadTask finds a list or a matrix. There is one for each
	// column that is read.
	prices []*prices
	// description is the one for the task that was read last.
	description estimators.Description
	// stated has the values in :init of the functions that the table fills.
	stated map[string]float64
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

// ReadTask matches the table to the task's objects, actions and functions.
func (t *table) ReadTask(ctx context.Context, task *ast.Task) (err error) {
	t.prices, t.description = nil, estimators.Description{}
	if t.ladders != nil && (!t.ladders.isBare || t.ladders.mentionsAny(task)) {
		t.describeAs(t.ladders.describeFor(task), task)
		return inFile(t.path, t.options.checkUnused())
	}
	t.prices, err = t.readPrices(ctx, task)
	if t.bareFault != nil && errors.Is(err, errNoHeader) && startsWithName(t.text, task) {
		err = t.bareFault
	}
	if err == nil {
		t.describeAs(describeAll(t.path, t.prices), task)
	}
	return t.locate(err)
}

func (t *table) describeAs(description estimators.Description, task *ast.Task) {
	t.stated = statedValues(task, description.Functions)
	if len(t.stated) > 0 {
		description.Version = describe(t.path, fmt.Sprint(description.Version, t.stated)).Version
	}
	t.description = description
}

func (t *table) isLadders() bool { return t.prices == nil && t.ladders != nil }

// pricesOf needs a list or a matrix.
func (t *table) pricesOf(name string) *prices {
	for _, p := range t.prices[1:] {
		if strings.EqualFold(p.targets[0].name, name) {
			return p
		}
	}
	return t.prices[0]
}

func (t *table) Describe() estimators.Description {
	switch {
	case t.description.Name != "":
		return t.description
	case t.ladders != nil:
		return t.ladders.description
	}
	description := describe(t.path, t.text)
	description.Levels = []estimators.Scope{estimators.PerAction}
	return description
}

func (t *table) Estimate(_ context.Context, requests []estimators.Request) (answers []estimators.Answer, err error) {
	if t.prices == nil && t.ladders == nil {
		return nil, inFile(t.path, errors.New("a list or a matrix needs ReadTask before any request"))
	}
	answers = make([]estimators.Answer, len(requests))
	for i, request := range requests {
		if request.Function != "" {
			answers[i], err = t.value(request)
		} else {
			answers[i], err = t.lookUp(request)
		}
		if err != nil {
			return nil, err
		}
	}
	return answers, nil
}

func (t *table) lookUp(request estimators.Request) (estimators.Answer, error) {
	if t.isLadders() {
		return t.ladders.estimate(request)
	}
	answer, err := t.pricesOf(request.Name()).estimate(request)
	return answer, inFile(t.path, err)
}

// Ladder returns the levels, ascending, that a ground action or a value has, and
// whether each of its answers lies inside the one before. With no levels an action
// costs what the PDDL says. A name among the description's Functions is a function's.
func (t *table) Ladder(name string, args []string) (levels []int, nested bool) {
	levels, nested = t.listedLadder(name, args)
	if len(levels) == 0 && slices.Contains(t.description.Functions, name) {
		return firstLevel, true
	}
	return levels, nested
}

func (t *table) listedLadder(name string, args []string) (levels []int, nested bool) {
	switch {
	case t.prices != nil:
		return t.pricesOf(name).ladder(name, args)
	case t.ladders != nil:
		return t.ladders.ladder(name, args)
	}
	return nil, false
}

// Cover refuses the actions or values that a run needs if the table lacks one of
// their places, and says how many of them have no route.
func (t *table) Cover(needed iter.Seq2[string, []string]) (warnings []pddl.Diagnostic, _ error) {
	if t.isLadders() {
		return t.coverValues(needed)
	}
	for _, p := range t.prices {
		notes, err := p.cover(needed)
		if err != nil {
			return nil, inFile(t.path, err)
		}
		for _, note := range notes {
			if t.isWorkbook {
				note = inSheet(t.text, note)
			}
			warning := pddl.Diagnostic{Severity: pddl.Warning, File: t.path, Line: note.line, Column: note.column, Message: note.message}
			if !slices.Contains(warnings, warning) {
				warnings = append(warnings, warning)
			}
		}
	}
	return warnings, nil
}

// HasNoRoute reports whether a list or a matrix rules an action or a value out.
func (t *table) HasNoRoute(name string, args []string) bool {
	return t.prices != nil && t.pricesOf(name).hasNoRoute(name, args)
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
