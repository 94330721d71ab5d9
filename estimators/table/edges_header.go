package table

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// edgeColumns are the fields of a list of edges. Lower and key may be -1.
type edgeColumns struct {
	*grid
	from, to, lower, key int
	// sample is the first row, or nil.
	sample record
}

// findEdgeColumns takes the name of the column of lower bounds, or "".
func findEdgeColumns(text, lower string) (*edgeColumns, error) {
	f := &finder{text: text, labels: newLabels(nil)}
	g, err := f.findEdges()
	if err != nil {
		return nil, err
	}
	c := &edgeColumns{grid: g, key: slices.IndexFunc(g.header, func(name cell) bool { return fold(name.text) == "key" })}
	c.from, c.to = endsOf(g.header)
	c.sample, _ = g.rows().next() // a fault shows again when the rows are read
	isLower := func(name cell) bool {
		return lower == "" && columnNamed(name.text) == lowerColumn || lower != "" && fold(name.text) == fold(lower)
	}
	c.lower = slices.IndexFunc(g.header, isLower)
	if c.lower < 0 && lower != "" {
		var names []string
		for _, name := range g.header {
			names = append(names, quote(name.text))
		}
		return nil, fmt.Errorf("table.EdgeOptions.Lower names %s, but the columns are %s", quote(lower), listing(names))
	}
	for _, field := range []int{c.from, c.to, c.lower} {
		if field < 0 {
			continue
		}
		isSame := func(name cell) bool {
			return fold(name.text) == fold(g.header[field].text) || field == c.lower && isLower(name)
		}
		if at := slices.IndexFunc(g.header[field+1:], isSame); at >= 0 {
			twin := g.header[field+1+at]
			return nil, twin.errorf("the column %s appears in two places", quote(twin.text))
		}
	}
	return c, nil
}

// findEdges prefers a header. Two names and a number need none.
func (f *finder) findEdges() (*grid, error) {
	for _, candidates := range []string{separators, " "} {
		found, _ := f.search(candidates, func(g *grid, _ record) (bool, error) {
			from, to := endsOf(g.header)
			// A row such as "o,d,3" has the names of nodes, and a title such as "From Ely to Diss" has other words.
			isHeader := from >= 0 && to >= 0 && g.header[max(from, to):].count(isNumber) == 0
			return isHeader && (g.separator != ' ' || from == 0 && to == 1), nil
		})
		if found != nil {
			return found, nil
		}
	}
	for _, candidates := range []string{separators, " "} {
		if found, _ := f.search(candidates, f.isBareEdgeList); found != nil {
			return found, nil
		}
	}
	if jsonStart.MatchString(f.text) {
		return nil, errors.New("this is JSON, which is not read: save the edges as CSV with the columns from,to,lower")
	}
	return nil, fmt.Errorf("%w: expected the columns from,to and perhaps lower", errNoHeader)
}

// isBareEdgeList takes only the first line that is no comment, since one above it could be a header with other names.
func (f *finder) isBareEdgeList(g *grid, _ record) (bool, error) {
	if len(g.header) != 3 || !isNumber(g.header[2].text) {
		return false, nil
	}
	for line := range strings.Lines(f.text[:len(f.text)-len(g.body)]) {
		if row, _ := newScanner(line, g.separator, 0).next(); row != nil && !isComment(row) && row[0].text != g.header[0].text {
			return false, nil
		}
	}
	f.includeHeader(g)
	g.header = record{{text: "from"}, {text: "to"}, {text: "lower"}}
	return true, nil
}

// endsOf returns the fields that best name an edge's ends, or -1. An id is surer to be unique than a name.
func endsOf(header record) (from, to int) {
	fields, ranks := [roleCount]int{-1, -1, -1, -1}, [roleCount]int{}
	for field, name := range header {
		role, rank := roleOf(name.text)
		switch fold(name.text) {
		case "from", "source", "u":
			role, rank = origin, plainestRank
		case "to", "target", "v":
			role, rank = destination, plainestRank
		}
		if fields[role] < 0 || rank > ranks[role] {
			fields[role], ranks[role] = field, rank
		}
	}
	return fields[origin], fields[destination]
}

// plainestRank is above those of roleOf.
const plainestRank = 4

// otherAmounts lists the names of the columns that are not read, and might hold costs.
func (c *edgeColumns) otherAmounts() (names []cell) {
	for field, name := range c.header {
		isRead := field == c.from || field == c.to || field == c.key
		if !isRead && c.sample != nil && mayBeCost(name.text) && isValue(c.sample.at(field).text) {
			names = append(names, name)
		}
	}
	return names
}
