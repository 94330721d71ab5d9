package table

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/plandem-go/plandem/internal/text/spelling"
)

// The columns, in the order of a table that has no header.
const (
	actionColumn = iota
	levelColumn
	lowerColumn
	upperColumn
	columnCount
)

const (
	separators = ",;\t|"
	// maxTitleLines is how far down the header is looked for.
	maxTitleLines = 1000
)

// cell is a trimmed value and its place in the file.
type cell struct {
	text         string
	line, column int
}

func (c cell) errorf(format string, args ...any) error {
	return fmt.Errorf("%d:%d: %w", c.line, c.column, fmt.Errorf(format, args...))
}

// entry is the cells of a row, by column.
type entry [columnCount]cell

// layout says how a file arranges its cells.
type layout struct {
	separator rune
	// fields gives each column's place in a row, or -1.
	fields [columnCount]int
	width  int
}

// start is where a table begins in its file.
type start struct {
	layout
	offset, line int
}

// lineKind is what a line at the top of a file looks like.
type lineKind int

const (
	titleLine lineKind = iota
	headerLine
	rowLine
	// bareRowLine has no parentheses, and is a title after all if a header follows.
	bareRowLine
)

// readSheet finds the table in a text. Its errors start with "LINE:COLUMN: ".
func readSheet(text string) (entries []entry, separator rune, err error) {
	var table *start
	offset, line := 0, 0
	for candidate := range strings.Lines(text) {
		if line == maxTitleLines {
			break
		}
		layout, kind := detectLayout(candidate)
		if kind == headerLine || kind != titleLine && table == nil {
			table = &start{layout, offset, line}
		}
		if kind == headerLine || kind == rowLine {
			break
		}
		offset, line = offset+len(candidate), line+1
	}
	if table == nil {
		return nil, 0, cell{line: 1, column: 1}.errorf("expected a header with the columns action,level,lower,upper, found none")
	}
	entries, err = table.read(text[table.offset:], table.line)
	return entries, table.separator, err
}

func newReader(text string, separator rune) *csv.Reader {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma, reader.Comment, reader.FieldsPerRecord, reader.ReuseRecord = separator, '#', -1, true
	reader.TrimLeadingSpace = separator != '\t'
	return reader
}

// detectLayout recognizes a header, or the first row of a table that has none.
func detectLayout(line string) (layout, lineKind) {
	for _, separator := range separators {
		reader := newReader(line, separator)
		if strings.HasPrefix(line, "#"+string(separator)) { // the header of row numbers
			reader.Comment = 0
		}
		fields, err := reader.Read()
		if err != nil {
			continue
		}
		if found, ok := headerLayout(fields, separator); ok {
			return found, headerLine
		}
		if kind := rowKind(fields); kind != titleLine {
			return layout{separator, [columnCount]int{0, 1, 2, 3}, columnCount}, kind
		}
	}
	return layout{}, titleLine
}

func rowKind(fields []string) lineKind {
	if len(fields) <= lowerColumn {
		return titleLine
	}
	action := trim(fields[actionColumn])
	if _, err := parseLevel(cell{text: trim(fields[levelColumn])}); err != nil {
		return titleLine
	}
	if strings.HasPrefix(action, "(") && strings.HasSuffix(action, ")") {
		return rowLine
	}
	if _, err := parsePattern(action); err != nil || strings.HasPrefix(action, "#") {
		return titleLine
	}
	return bareRowLine
}

func headerLayout(fields []string, separator rune) (found layout, ok bool) {
	found.separator, found.width = separator, len(fields)
	for column := range found.fields {
		found.fields[column] = slices.IndexFunc(fields, func(field string) bool { return columnNamed(field) == column })
	}
	return found, found.fields[actionColumn] >= 0 && found.fields[lowerColumn] >= 0
}

// columnNamed also knows "upper_bound" and "Lower (min)". It returns -1 for other names.
func columnNamed(field string) int {
	name, _, _ := strings.Cut(strings.ToLower(field), " (")
	name = strings.TrimRight(strings.TrimSuffix(trim(name), "bound"), " _-")
	return slices.Index([]string{"action", "level", "lower", "upper"}, name)
}

func trim(field string) string { return strings.TrimFunc(field, isBlank) }

// read returns the rows of a text that follows some title lines.
func (l layout) read(text string, titleLines int) ([]entry, error) {
	var entries []entry
	reader := newReader(text, l.separator)
	if l.fields[actionColumn] != 0 { // then a row may begin with "#12"
		reader.Comment, reader.LazyQuotes = 0, true
	}
	for {
		fields, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return entries, nil
		} else if syntax, ok := errors.AsType[*csv.ParseError](err); ok {
			return nil, cell{line: titleLines + syntax.StartLine, column: syntax.Column}.errorf("%w", syntax.Err)
		}
		at := func(field int) cell {
			line, column := reader.FieldPos(min(max(field, 0), len(fields)-1))
			found := cell{line: titleLines + line, column: column}
			if field >= 0 && field < len(fields) {
				found.text = trim(fields[field])
			}
			return found
		}
		var row entry
		for column, field := range l.fields {
			row[column] = at(field)
		}
		switch {
		case !slices.ContainsFunc(row[:], func(c cell) bool { return c.text != "" }):
			continue
		case columnNamed(row[actionColumn].text) == actionColumn && columnNamed(row[lowerColumn].text) == lowerColumn:
			if err := l.checkHeader(fields, at); err != nil {
				return nil, err
			}
			continue
		case strings.HasPrefix(at(0).text, "#"):
			if _, err := parseLevel(row[levelColumn]); err == nil && l.fields[actionColumn] != 0 {
				return nil, at(0).errorf("this could be a comment or a row whose first cell begins with #: delete the row or the #")
			}
			continue
		}
		for field := l.width; field < len(fields); field++ {
			if extra := at(field); extra.text != "" {
				return nil, extra.errorf("this row has more cells than the header's %d; a number with a decimal comma needs quotes, or semicolons between the cells", l.width)
			}
		}
		entries = append(entries, row)
	}
}

// checkHeader also sees the headers that joined files repeat.
func (l layout) checkHeader(fields []string, at func(field int) cell) error {
	if l.fields[levelColumn] < 0 {
		return at(0).errorf("the header has no column \"level\"")
	}
	for field, name := range fields {
		column := columnNamed(name)
		if column >= 0 && l.fields[column] != field {
			return at(field).errorf("the column %q appears in two places", trim(name))
		}
		// The only optional column would otherwise be lost to a slip of the pen.
		if hint := spelling.Hint(strings.ToLower(trim(name)), slices.Values([]string{"upper"})); column < 0 && l.fields[upperColumn] < 0 && hint != "" {
			return at(field).errorf("unknown column %s%s", quote(trim(name)), hint)
		}
	}
	return nil
}
