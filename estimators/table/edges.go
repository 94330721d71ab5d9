package table

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/internal/text/spelling"
	"github.com/plandem-go/plandem/internal/text/workbook"
	"github.com/plandem-go/plandem/pddl"
)

// EdgeOptions settle what a list of edges leaves open.
type EdgeOptions struct {
	// Lower names the column of the lower bounds, if that is not "lower".
	Lower string
	// Sheet names the sheet of a workbook that has several.
	Sheet string
	// BothWays adds the reverse of every edge.
	BothWays bool
	// Exact tells that no estimator will be asked, so that a bound is the cost and must not be left out.
	Exact bool
}

// ParseEdges reads a graph for planner.ShortestPath from a CSV or .xlsx file with
// the columns from, to and perhaps lower. The error is that of the context or a
// *pddl.Error. The file docs/graphs.md has all the rules.
func ParseEdges(ctx context.Context, file pddl.Source, options EdgeOptions) (_ *estimators.EdgeList, warnings []pddl.Diagnostic, _ error) {
	r := &edgeReader{options: options, list: &estimators.EdgeList{Name: file.Name}, nodes: map[string]int32{}}
	text, err := decode(file.Data, options.Sheet)
	if err == nil {
		err = r.read(ctx, text)
	} else {
		err = errors.New(strings.ReplaceAll(err.Error(), "table.Options.", "table.EdgeOptions."))
	}
	diagnose := func(severity pddl.Severity, n note) pddl.Diagnostic {
		if workbook.Is(file.Data) {
			n = inSheet(text, n)
		}
		return pddl.Diagnostic{Severity: severity, File: file.Name, Line: n.line, Column: n.column, Message: n.message}
	}
	if ctx.Err() != nil {
		return nil, nil, ctx.Err()
	} else if err != nil {
		fault, _ := errors.AsType[note](err)
		fault.message = err.Error()
		return nil, nil, &pddl.Error{Diagnostics: []pddl.Diagnostic{diagnose(pddl.Invalid, fault)}}
	}
	for _, n := range r.notes {
		warnings = append(warnings, diagnose(pddl.Warning, n))
	}
	return r.list, warnings, nil
}

type edgeReader struct {
	*edgeColumns
	options EdgeOptions
	list    *estimators.EdgeList
	nodes   map[string]int32
	// bounds wait until all of them have shown how numbers are written.
	bounds []cell
	// strays are the rows with one cell, which are notes unless that names a node.
	strays []cell
	notes  []note
}

func (r *edgeReader) read(ctx context.Context, text string) (err error) {
	if r.edgeColumns, err = findEdgeColumns(text, r.options.Lower); err != nil {
		return err
	}
	if err := r.weighOtherColumns(); err != nil {
		return err
	}
	if r.lower >= 0 {
		r.bounds = make([]cell, 0, min(strings.Count(r.body, "\n")+1, len(r.body)/len("a,b,1\n")))
	}
	if err := r.each(ctx, r.addRow); err != nil {
		return err
	}
	if len(r.list.From) == 0 {
		return errNoRows
	}
	if err := cmp.Or(r.checkStrays(), r.readBounds()); err != nil {
		return err
	}
	if !r.keysMatter() {
		r.list.Keys = nil
	}
	if list := r.list; r.options.BothWays {
		list.From, list.To = slices.Concat(list.From, list.To), slices.Concat(list.To, list.From)
		list.Lower, list.Keys = slices.Concat(list.Lower, list.Lower), slices.Concat(list.Keys, list.Keys)
	}
	return nil
}

// weighOtherColumns never guesses the bounds: a length is none on a time.
func (r *edgeReader) weighOtherColumns() error {
	names := r.otherAmounts()
	if r.lower >= 0 || len(names) == 0 {
		return nil
	}
	const lack = `there is no column "lower", so %s; if one of the others has them, such as %s, name it with table.EdgeOptions.Lower`
	if r.options.Exact {
		return names[0].errorf(lack, "without an estimator the edges have no costs", quote(names[0].text))
	}
	r.notes = append(r.notes, note{names[0].line, names[0].column, fmt.Sprintf(lack, "the edges have no lower bounds and many will be asked about", quote(names[0].text))})
	return nil
}

func (r *edgeReader) addRow(row record) error {
	from, to := row.at(r.from), row.at(r.to)
	switch {
	case isComment(row) && (from.text == "" || to.text == "" || strings.HasPrefix(row[0].text, "# ")):
		return nil
	case row.filled() == 1:
		r.strays = append(r.strays, row[slices.IndexFunc(row, func(c cell) bool { return c.text != "" })])
		return nil
	case to.text == "" && (isTotal(from.text) || from.text == "" && isTotal(row[0].text)):
		return nil
	case from.text == "":
		return r.lacksNode(from, r.from)
	case to.text == "":
		return r.lacksNode(to, r.to)
	case from.text == r.header[r.to].text && to.text == r.header[r.from].text:
		return from.errorf("this header differs from the one on line %d: give all rows the same columns", r.header[0].line)
	}
	if err := r.checkRow(row); err != nil {
		return err
	}
	r.list.From = append(r.list.From, r.node(from.text))
	r.list.To = append(r.list.To, r.node(to.text))
	if r.lower >= 0 {
		r.bounds = append(r.bounds, row.at(r.lower))
	}
	if r.key >= 0 {
		r.list.Keys = append(r.list.Keys, row.at(r.key).text)
	}
	return nil
}

func (r *edgeReader) lacksNode(empty cell, field int) error {
	return empty.errorf("expected a name in the column %s, found an empty cell: name both ends on every row", quote(r.header[field].text))
}

// node takes names that look the same for one, which keeps its first spelling.
func (r *edgeReader) node(name string) int32 {
	node, known := r.nodes[name]
	if known {
		return node
	}
	name = strings.Clone(name)
	visible := spelling.Visible(name)
	if visible != name {
		node, known = r.nodes[visible]
	}
	if !known {
		node = int32(len(r.list.Nodes))
		r.list.Nodes = append(r.list.Nodes, name)
	}
	r.nodes[name], r.nodes[visible] = node, node
	return node
}

func (r *edgeReader) checkStrays() error {
	for _, stray := range r.strays {
		_, isNode := r.nodes[stray.text]
		if isNode || strings.ContainsAny(stray.text, separators) && r.startsWithNode(stray.text) {
			return stray.errorf("this row has only the cell %s: name both ends on every row, with the header's separator between them", quote(stray.text))
		}
	}
	return nil
}

func (r *edgeReader) startsWithNode(text string) bool {
	_, isNode := r.nodes[trim(text[:strings.IndexAny(text, separators)])]
	return isNode
}

func (r *edgeReader) readBounds() error {
	if r.lower < 0 {
		return nil
	}
	n := numbers{separator: r.separator}
	// A point is then a decimal one unless some comma is, which spares most cells the slow test.
	expectsPoints := r.separator != ';'
	for _, bound := range r.bounds {
		decimals := plainDecimals(bound.text)
		saysNothingNew := decimals > 0 && n.usesPoint || decimals == 3 && expectsPoints
		if !saysNothingNew && !n.observe(bound.text) {
			n.durations.observe(bound)
		}
	}
	readsPoints := (n.usesPoint || expectsPoints) && !n.usesComma && n.durations.example().text == ""
	r.list.Lower = make([]float64, len(r.bounds))
	for i, bound := range r.bounds {
		var err error
		if readsPoints && plainDecimals(bound.text) > 0 {
			r.list.Lower[i], err = strconv.ParseFloat(bound.text, 64)
		} else {
			r.list.Lower[i], err = r.readBound(&n, bound)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// plainDecimals counts the digits after the point of a number such as 12.5. It is
// 0 for other text, and for a number so large that it may stand for infinity.
func plainDecimals(text string) int {
	const mostDigits = 9
	whole, fraction, _ := strings.Cut(text, ".")
	if len(whole) > mostDigits || !isDigits(whole) || !isDigits(fraction) {
		return 0
	}
	return len(fraction)
}

// readBound takes a missing value for an unknown bound, since the row says that there is an edge.
func (r *edgeReader) readBound(n *numbers, bound cell) (float64, error) {
	if !saysNoRoute(bound.text) {
		value, err := n.bound(bound)
		if err != nil && isNumber(bound.text) {
			_, err = n.parse(bound) // its advice on a negative cost is for tables
		}
		return value.lower, err
	}
	switch {
	case isOneOf(bound, "inf", "+inf", "infinity", "∞", "infeasible", "unreachable", "no route", "zero_results"):
		return math.Inf(1), nil
	case r.options.Exact:
		return 0, bound.errorf("expected a cost, since there is no estimator, and found %s: write inf if the edge is closed", quote(bound.text))
	}
	return 0, nil
}

// keysMatter reports whether the keys tell some parallel edges apart.
func (r *edgeReader) keysMatter() bool {
	seen := map[[2]int32]string{}
	for i, key := range r.list.Keys {
		ends := [2]int32{r.list.From[i], r.list.To[i]}
		if r.options.BothWays {
			slices.Sort(ends[:])
		}
		if other, isParallel := seen[ends]; isParallel && other != key {
			return true
		}
		seen[ends] = key
	}
	return false
}
