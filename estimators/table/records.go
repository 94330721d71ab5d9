package table

import (
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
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

func trim(field string) string { return strings.TrimFunc(field, isBlank) }

// note is a fault or a warning at a place in the file. Line 0 is the whole file.
type note struct {
	line, column int
	message      string
}

func (n note) Error() string { return n.message }

func (c cell) errorf(format string, args ...any) error {
	return note{c.line, c.column, fmt.Errorf(format, args...).Error()}
}

// inFile puts the path, and the position if there is one, before an error.
func inFile(path string, err error) error {
	if at, ok := errors.AsType[note](err); ok && at.line > 0 {
		return fmt.Errorf("%s:%d:%d: %w", path, at.line, at.column, err)
	} else if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}

func tooManyCells(extra cell, width int) error {
	return extra.errorf("this row has more cells than the header's %d; a number with a decimal comma needs quotes, or semicolons between the cells", width)
}

// record is the cells of a row, of which it has at least one.
type record []cell

// at gives an empty cell past the row's end.
func (r record) at(field int) cell {
	if field >= 0 && field < len(r) {
		return r[field]
	}
	return cell{line: r[0].line, column: r[len(r)-1].column}
}

func (r record) filled() int {
	return r.count(func(text string) bool { return text != "" })
}

func (r record) count(is func(text string) bool) (n int) {
	for _, c := range r {
		if is(c.text) {
			n++
		}
	}
	return n
}

// scanner reads the rows that are not blank and not rules, such as psql and Markdown draw.
type scanner struct {
	*csv.Reader
	text       string
	linesAbove int
	row        record
}

func newScanner(text string, separator rune, linesAbove int) *scanner {
	s := &scanner{Reader: newReader(text, separator), text: text, linesAbove: linesAbove}
	s.Comment = 0 // a row may begin with "#12"
	return s
}

// next returns a row that holds until the next call, or io.EOF.
func (s *scanner) next() (record, error) {
	for {
		from := s.InputOffset()
		fields, err := s.Read()
		raw := strings.TrimLeft(s.text[from:s.InputOffset()], " \n")
		if syntax, ok := errors.AsType[*csv.ParseError](err); ok {
			if strings.HasPrefix(raw, "#") && syntax.Line == syntax.StartLine {
				continue
			}
			return nil, cell{line: s.linesAbove + syntax.StartLine, column: syntax.Column}.errorf("%w", syntax.Err)
		} else if err != nil {
			return nil, err
		}
		s.row = s.row[:0]
		for i, field := range fields {
			if field = trim(field); field != "" || s.Comma != ' ' || i < len(fields)-1 {
				line, column := s.FieldPos(i)
				s.row = append(s.row, cell{field, s.linesAbove + line, column})
			}
		}
		if strings.Trim(raw, "-=+|: \n") != "" && slices.ContainsFunc(s.row, func(c cell) bool { return c.text != "" }) {
			return s.row, nil
		}
	}
}

// grid is the header of a list or a matrix, and the text below it.
type grid struct {
	header    record
	separator rune
	body      string
	// linesAbove counts the lines before the body.
	linesAbove int
	// side is the field that names a matrix's rows, or -1 in a list.
	side int
	// rowNames stand in for the names that a matrix's rows lack, or for their numbers.
	rowNames      record
	hasRowNumbers bool
	// assumed says what the file left open and how it is taken, for a warning.
	assumed string
}

func (g *grid) rows() *scanner { return newScanner(g.body, g.separator, g.linesAbove) }

// each visits the rows, but for headers that joined files repeat.
func (g *grid) each(ctx context.Context, visit func(record) error) error {
	rows, named := g.rows(), 0
	for {
		row, err := rows.next()
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		case ctx.Err() != nil:
			return ctx.Err()
		case slices.EqualFunc(row, g.header, func(a, b cell) bool { return a.text == b.text }):
			continue
		case named < len(g.rowNames) && !isComment(row):
			row = g.named(row, named)
			named++
		}
		if err := visit(row); err != nil {
			return err
		}
	}
}

// formulaError is what a spreadsheet shows for a formula that failed.
var formulaError = regexp.MustCompile(`^#(N/A|NV|DIV/0!|[A-Z]{3,}[!?])($|[,;\t|])`)

func isComment(row record) bool {
	return strings.HasPrefix(row[0].text, "#") && !formulaError.MatchString(row[0].text)
}

// checkRow refuses a row of data whose cells may have slipped.
func (g *grid) checkRow(row record) error {
	if isComment(row) {
		return row[0].errorf("this could be a comment or a row whose first cell begins with #: delete the row or the #")
	}
	if g.separator == ' ' && len(row) != len(g.header) {
		return row[0].errorf("this row has %d cells and the header has %d: where spaces separate the cells, write NA for no route, and quote names with spaces", len(row), len(g.header))
	}
	for _, extra := range row[min(len(row), len(g.header)):] {
		if extra.text != "" {
			return tooManyCells(extra, len(g.header))
		}
	}
	return nil
}
