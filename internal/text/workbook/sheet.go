package workbook

import (
	"encoding/xml"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Rows returns a sheet's cells by row and column, and nothing for an empty sheet.
// A number has a decimal point, a time is h:mm:ss.fff, and a date is yyyy-mm-dd.
func (w *Workbook) Rows(sheet Sheet) ([][]string, error) {
	r := &sheetReader{Workbook: w}
	if err := w.walk(sheet.part, r.start, r.end); err != nil {
		return nil, err
	}
	return r.rows, nil
}

// address counts from 1.
type address struct{ row, column int }

type sheetReader struct {
	*Workbook
	rows  [][]string
	cells int

	// These describe the current cell.
	at          address
	kind, style string
	hasFormula  bool
}

func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func parseAddress(text string) (at address, err error) {
	const mostLetters = 3
	number := strings.TrimLeft(text, "ABCDEFGHIJKLMNOPQRSTUVWXYZ")
	letters := text[:len(text)-len(number)]
	for _, letter := range letters {
		at.column = at.column*26 + int(letter-'A') + 1
	}
	at.row, err = strconv.Atoi(number)
	if err != nil || at.row < 1 || letters == "" || len(letters) > mostLetters {
		return at, damaged(fmt.Errorf("%.20q is no cell", text))
	}
	return at, nil
}

// start allows for rows and cells with no address, which follow the one before.
func (r *sheetReader) start(element xml.StartElement) (err error) {
	switch element.Name.Local {
	case "row":
		r.at = address{row: r.at.row + 1}
		if row, err := strconv.Atoi(attribute(element, "r")); err == nil {
			r.at.row = row
		}
	case "c":
		r.kind, r.style = attribute(element, "t"), attribute(element, "s")
		r.hasFormula = false
		r.at.column++
		if reference := attribute(element, "r"); reference != "" {
			r.at, err = parseAddress(reference)
		}
	case "f":
		r.hasFormula = true
	case "mergeCell":
		return r.merge(attribute(element, "ref"))
	}
	return err
}

func (r *sheetReader) end(name string, text []byte) error {
	if name != "c" {
		return nil
	}
	value, err := r.value(string(text))
	if err != nil || value == "" {
		return err
	}
	return r.set(r.at, value)
}

func (r *sheetReader) value(text string) (string, error) {
	switch {
	case text == "" && r.hasFormula && r.kind != "str":
		return "", fmt.Errorf("the formula in row %d, column %d has no stored result: open the workbook in a spreadsheet and save it", r.at.row, r.at.column)
	case text == "":
		return "", nil
	case r.kind == "s":
		index, err := strconv.Atoi(text)
		if err != nil || index < 0 || index >= len(r.shared) {
			return "", damaged(fmt.Errorf("the text of row %d, column %d is missing", r.at.row, r.at.column))
		}
		return r.shared[index], nil
	case r.kind == "b":
		return strconv.FormatBool(text != "0"), nil
	case r.kind != "" && r.kind != "n":
		return text, nil
	}
	x, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(x) {
		return text, nil //nolint:nilerr // the caller judges what is no number
	}
	if style, _ := strconv.Atoi(r.style); style >= 0 && style < len(r.formats) {
		return r.formats[style].spell(x), nil
	}
	return plainFormat.spell(x), nil
}

func (r *sheetReader) set(at address, value string) error {
	if at.row < 1 {
		return damaged(fmt.Errorf("a cell is in row %d", at.row))
	}
	if missing := at.row - len(r.rows); missing > 0 {
		if err := r.spend(missing); err != nil {
			return err
		}
		r.rows = append(r.rows, make([][]string, missing)...)
	}
	row := &r.rows[at.row-1]
	missing := at.column - len(*row)
	if err := r.spend(max(missing, 1)); err != nil {
		return err
	}
	*row = append(*row, make([]string, max(missing, 0))...)
	(*row)[at.column-1] = value
	return nil
}

func (r *sheetReader) spend(cells int) error {
	if cells > maxCells-r.cells {
		return errTooLarge
	}
	r.cells += cells
	return nil
}

// merge gives a merged range's value to all its rows, since pandas writes a
// repeated origin so. Only a number or a time spreads sideways: a title does not.
func (r *sheetReader) merge(reference string) error {
	from, to, isRange := strings.Cut(reference, ":")
	if !isRange {
		return nil
	}
	first, err := parseAddress(from)
	if err != nil {
		return err
	}
	last, err := parseAddress(to)
	if err != nil || first.row > len(r.rows) || first.column > len(r.rows[first.row-1]) {
		return err
	}
	value := r.rows[first.row-1][first.column-1]
	if value == "" || last.column < first.column {
		return nil
	}
	if strings.Trim(value, "0123456789.:") != "" {
		last.column = first.column
	}
	for row := first.row; row <= min(last.row, len(r.rows)); row++ {
		for column := first.column; column <= last.column; column++ {
			if err := r.set(address{row, column}, value); err != nil {
				return err
			}
		}
	}
	return nil
}
