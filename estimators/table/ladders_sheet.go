package table

import (
	"encoding/csv"
	"errors"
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
	kind         lineKind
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

// findLadders returns nil for a text with no sign of this form.
func findLadders(text string) (table *start) {
	offset, line := 0, 0
	for candidate := range strings.Lines(text) {
		if line == maxTitleLines {
			break
		}
		layout, kind := detectLayout(candidate)
		if kind == headerLine || kind != titleLine && table == nil {
			table = &start{layout, kind, offset, line}
		}
		if kind == headerLine || kind == rowLine {
			break
		}
		offset, line = offset+len(candidate), line+1
	}
	return table
}

func newReader(text string, separator rune) *csv.Reader {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma, reader.Comment, reader.FieldsPerRecord, reader.ReuseRecord = separator, '#', -1, true
	reader.TrimLeadingSpace = separator != '\t'
	return reader
}

// detectLayout recognizes a header, or the first row of a table that has none.
func detectLayout(line string) (layout, lineKind) {
	mayBeHeader := strings.Contains(strings.ToLower(line), "ction") // action or function
	for _, separator := range separators {
		if !strings.ContainsRune(line, separator) {
			continue
		}
		reader := newReader(line, separator)
		if strings.HasPrefix(line, "#"+string(separator)) { // the header of row numbers
			reader.Comment = 0
		}
		fields, err := reader.Read()
		if err != nil {
			continue
		}
		if mayBeHeader {
			if found, ok := headerLayout(fields, separator); ok {
				return found, headerLine
			}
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
	if found.fields[actionColumn] < 0 && found.fields[levelColumn] >= 0 {
		found.fields[actionColumn] = slices.IndexFunc(fields, namesSubjects)
	}
	return found, found.fields[actionColumn] >= 0 && found.fields[lowerColumn] >= 0
}

// namesSubjects reports whether a header's field may stand above the rows' actions or functions.
func namesSubjects(field string) bool {
	return columnNamed(field) == actionColumn || strings.EqualFold(trim(field), "function")
}

// columnNamed also knows "upper_bound" and "Lower (min)". It returns -1 for other names.
func columnNamed(field string) int {
	name, _, _ := strings.Cut(strings.ToLower(field), " (")
	name = strings.TrimRight(strings.TrimSuffix(trim(name), "bound"), " _-")
	return slices.Index([]string{"action", "level", "lower", "upper"}, name)
}

// read returns the rows of a text that follows some title lines.
func (l layout) read(text string, titleLines int) ([]entry, error) {
	if err := l.checkFormulas(text, titleLines); err != nil {
		return nil, err
	}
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
		case namesSubjects(row[actionColumn].text) && columnNamed(row[lowerColumn].text) == lowerColumn:
			if err := l.checkHeader(fields, at); err != nil {
				return nil, err
			}
			continue
		case isComment(record{at(0)}):
			if _, err := parseLevel(row[levelColumn]); err == nil && l.fields[actionColumn] != 0 {
				return nil, at(0).errorf("this could be a comment or a row whose first cell begins with #: delete the row or the #")
			}
			continue
		}
		for field := l.width; field < len(fields); field++ {
			if extra := at(field); extra.text != "" {
				return nil, tooManyCells(extra, l.width)
			}
		}
		entries = append(entries, row)
	}
}

// checkFormulas keeps a failed formula in place of an action from passing for a comment.
func (l layout) checkFormulas(text string, titleLines int) error {
	at := cell{line: titleLines, column: 1}
	for line := range strings.Lines(text) {
		at.line++
		if l.fields[actionColumn] == 0 && strings.HasPrefix(line, "#") && formulaError.MatchString(line) {
			name, _, _ := strings.Cut(line, string(l.separator))
			return at.errorf("expected an action, found the spreadsheet error %s", quote(name))
		}
	}
	return nil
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
		if err := misspeltUpper(at(field)); err != nil && column < 0 && l.fields[upperColumn] < 0 {
			return err
		}
	}
	return nil
}

// misspeltUpper keeps the optional column from being lost to a slip of the pen.
func misspeltUpper(name cell) error {
	if hint := spelling.Hint(strings.ToLower(name.text), slices.Values([]string{"upper"})); hint != "" {
		return name.errorf("unknown column %s%s", quote(name.text), hint)
	}
	return nil
}
