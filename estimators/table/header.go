package table

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/plandem-go/plandem/pddl/ast"
)

const howToAddNames = "put the objects' names along the top and down the side, " +
	"as pandas.DataFrame(m, index=names, columns=names).to_csv(path, na_rep=\"inf\") does, or write.csv in R after dimnames(m) <- list(names, names)"

var errNoHeader = errors.New("found no header")

// finder looks for the header of a list or a matrix below any titles.
type finder struct {
	text   string
	labels *labels
	// parameters has the folded names that a list's columns may be named after.
	parameters map[string]bool
	// unary is the folded name of the function that is read for, if it has one argument.
	unary string
}

// find prefers a header whose names say what it is. Spaces come last as
// separators, since every title has them.
func (f *finder) find() (*grid, error) {
	for _, candidates := range []string{separators, " "} {
		for _, judge := range []func(*grid, record) (bool, error){f.isNamed, f.isNamedDownTheSide, f.isListOfObjects, f.isNarrowMatrix, f.isListOfValues} {
			if found, err := f.search(candidates, judge); found != nil || err != nil {
				return found, err
			}
		}
	}
	if _, err := f.search(separators, f.refuseStrangeLabel); err != nil {
		return nil, err
	}
	if found, _ := f.search(separators+" ", isWallOfNumbers); found != nil {
		return nil, f.lacksNames()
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
	rows := g.rows()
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
	return row.count(isAmount) == 0 && row.count(f.labels.has) == 0
}

func (f *finder) isNamed(g *grid, row record) (bool, error) {
	if g.separator == ' ' && (len(row) != len(g.header) || row.count(isValue) == 0) {
		return false, nil
	}
	if f.isNamedAlongTheTop(g, row) {
		return true, nil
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

// includeHeader makes the supposed header the first row.
func (f *finder) includeHeader(g *grid) {
	g.body, g.linesAbove = f.text, 0
	for range g.header[0].line - 1 {
		_, g.body, _ = strings.Cut(g.body, "\n")
		g.linesAbove++
	}
}

// startsWithName reports whether a table without parentheses begins with an action or a function.
func startsWithName(text string, task *ast.Task) bool {
	sheet := findLadders(text)
	row, err := newScanner(text[sheet.offset:], sheet.separator, 0).next()
	if err != nil {
		return false
	}
	name, _, _ := strings.Cut(strings.ToLower(row[0].text), " ")
	return slices.Contains(namesIn(task), name)
}
