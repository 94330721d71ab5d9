package table

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/plandem-go/plandem/pddl/ast"
)

const howToAddNames = "put the objects' names along the top and down the side, " +
	"as pandas.DataFrame(m, index=names, columns=names).to_csv(path) does, or write.csv in R after dimnames(m) <- list(names, names)"

var errNoHeader = errors.New("found no header")

// finder looks for the header of a list or a matrix below any titles.
type finder struct {
	text   string
	labels *labels
	// parameters has the folded names that a list's columns may be named after.
	parameters map[string]bool
}

// find prefers a header whose names say what it is. Spaces come last as
// separators, since every title has them.
func (f *finder) find() (*grid, error) {
	for _, candidates := range []string{separators, " "} {
		for _, judge := range []func(*grid, record) (bool, error){f.isNamed, f.isListOfObjects} {
			if found, err := f.search(candidates, judge); found != nil || err != nil {
				return found, err
			}
		}
	}
	if found, _ := f.search(separators+" ", isWallOfNumbers); found != nil {
		return nil, fmt.Errorf("%w with the task's objects (%s): for a matrix, %s", errNoHeader, listing(f.labels.objects), howToAddNames)
	}
	return nil, fmt.Errorf("%w: expected the columns action,level,lower,upper, a list such as from,to,cost, or a matrix with the names of the task's objects (%s) along the top and down the side",
		errNoHeader, listing(f.labels.objects))
}

// search offers each line as a header, with the row below it, which may be nil.
func (f *finder) search(candidates string, judge func(*grid, record) (bool, error)) (*grid, error) {
	offset, above := 0, 0
	for line := range strings.Lines(f.text) {
		if offset += len(line); above == maxTitleLines {
			break
		}
		for _, separator := range candidates {
			if !strings.ContainsRune(line, separator) {
				continue
			}
			header, _ := newScanner(line, separator, above).next()
			if header.filled() < 2 || isComment(header) && (header[0].text != "#" || separator == ' ') {
				continue
			}
			g := &grid{header: header, separator: separator, body: f.text[offset:], linesAbove: above + 1, side: -1}
			if ok, err := judge(g, f.firstRow(g)); ok || err != nil {
				return g, err
			}
		}
		above++
	}
	return nil, nil
}

// firstRow passes over comments, units and the line on which pandas names its index.
// It adds the corner to a header that R wrote one cell short.
func (f *finder) firstRow(g *grid) record {
	const mostPassed = 20
	rows := newScanner(g.body, g.separator, g.linesAbove)
	for range mostPassed {
		row, err := rows.next()
		if err != nil {
			break
		} else if isComment(row) || f.isWords(row) {
			continue
		}
		if len(row) == len(g.header)+1 && g.header[0].text != "" {
			// Between commas, an unquoted decimal comma makes a row as long.
			isQuoted := strings.HasPrefix(g.body, `"`)
			if f.labels.has(g.header[0].text) || row[len(row)-1].text != "" && (g.separator != ',' || isQuoted) {
				g.header = slices.Insert(g.header, 0, cell{line: g.header[0].line, column: 1})
			}
		}
		return row
	}
	return nil
}

func (f *finder) isWords(row record) bool {
	return row.count(isNumber) == 0 && row.count(f.labels.has) == 0
}

func (f *finder) isNamed(g *grid, row record) (bool, error) {
	if g.separator == ' ' && (len(row) != len(g.header) || row.count(isValue) == 0) {
		return false, nil
	}
	if ok, err := f.isMatrix(g, row); ok || err != nil {
		return ok, err
	}
	var roles [roleCount]bool
	named, namedObjects := 0, 0
	for field, name := range g.header {
		role, _ := roleOf(name.text)
		if roles[role] = true; f.parameters[foldName(name.text)] {
			if named++; row != nil && f.labels.has(row.at(field).text) {
				namedObjects++
			}
		}
	}
	isRoute := roles[origin] && roles[destination] || roles[bothEnds] && row.count(hasDash) > 0
	return isRoute || g.header.count(isNumber) == 0 && g.header.count(f.labels.has) <= named && (named > 1 || namedObjects > 0), nil
}

func hasDash(text string) bool {
	return strings.Contains(text, " - ") || strings.Contains(text, " – ")
}

// isMatrix also sets the field that names the rows.
func (f *finder) isMatrix(g *grid, row record) (bool, error) {
	if row == nil || g.header.count(f.labels.has) < 2 || isNumber(g.header[0].text) {
		return false, nil
	}
	side := f.sideOf(g.header, row)
	if side < 0 && f.labels.hasName(g.header[0].text) && g.header.count(isNumber) == 0 && row.count(isValue) == len(row) && row.count(isNumber) > 1 {
		return false, row[0].errorf("the rows of this matrix have no names: %s", howToAddNames)
	}
	if side < 0 || slices.Concat(g.header[:side], g.header[side+1:]).count(f.labels.has) < 2 {
		return false, nil
	}
	if rest := slices.Concat(row[:side], row[side+1:]); rest.count(f.labels.hasName) > 0 || !f.labels.has(row[side].text) && rest.count(isNumber) == 0 {
		return false, nil
	}
	g.side = side
	return true, nil
}

// sideOf returns the field of a row's label, which may follow a row number, or -1.
func (f *finder) sideOf(header, row record) int {
	for field, label := range row[:min(len(row), len(header))] {
		if f.labels.hasName(label.text) && (field == 0 || !f.labels.has(header[field].text)) {
			return field
		}
	}
	side := -1
	for field, name := range header {
		if field > 0 && f.labels.has(name.text) {
			break
		}
		label := row.at(field).text
		isCorner := !isNumber(loosen(name.text)) && !f.labels.has(name.text) && (side < 0 || isValue(row.at(side).text))
		if !isValue(label) && !marksDiagonal(label) || label != "" && isCorner {
			side = field
		}
	}
	if side >= 0 {
		return side
	}
	return slices.IndexFunc(row[:min(len(row), len(header))], func(c cell) bool { return !isValue(c.text) && !marksDiagonal(c.text) })
}

// isListOfObjects knows a list by its rows, where the header has names of the
// user's own. Three columns need no header.
func (f *finder) isListOfObjects(g *grid, row record) (bool, error) {
	isData := func(row record) bool { return row.count(f.labels.hasName) == 2 && row.count(isValue) > 0 }
	if isData(g.header) && len(g.header) == 3 && isValue(g.header[2].text) {
		g.body, g.linesAbove = f.text, 0
		for range g.header[0].line - 1 {
			_, g.body, _ = strings.Cut(g.body, "\n")
			g.linesAbove++
		}
		g.header = record{{text: "from"}, {text: "to"}, {text: "cost"}}
		return true, nil
	}
	if g.header.filled() < 3 || !f.isWords(g.header) || row.count(isNumber) == 0 && !isData(row) {
		return false, nil
	}
	rows := newScanner(g.body, g.separator, g.linesAbove)
	for range maxTitleLines {
		row, err := rows.next()
		if err != nil || row.filled() >= 3 && f.isWords(row) && row.count(saysNoRoute) == len(row)-row.filled() { // a header below a title
			break
		} else if isData(row) {
			return true, nil
		}
	}
	return false, nil
}

// isWallOfNumbers knows a row of a matrix, whatever its labels.
func isWallOfNumbers(_ *grid, row record) (bool, error) {
	return row.count(isNumber) > 1 && row.count(isValue) >= len(row)-1, nil
}

// startsWithAction reports whether a table without parentheses begins with one of the task's actions.
func startsWithAction(text string, task *ast.Task) bool {
	sheet := findLadders(text)
	row, err := newScanner(text[sheet.offset:], sheet.separator, 0).next()
	if err != nil {
		return false
	}
	name, _, _ := strings.Cut(strings.ToLower(row[0].text), " ")
	return slices.ContainsFunc(task.Actions, func(action ast.Action) bool { return action.Name == name })
}
