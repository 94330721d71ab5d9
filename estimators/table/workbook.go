package table

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/plandem-go/plandem/internal/text/textfile"
	"github.com/plandem-go/plandem/internal/text/workbook"
)

// decode returns a text file's content, or a workbook's sheet with tabs between its cells.
func decode(data []byte, sheet string) (string, error) {
	if !workbook.Is(data) {
		if sheet != "" {
			return "", errors.New("table.Options.Sheet applies only to an .xlsx workbook")
		}
		return textfile.Decode(data)
	}
	book, err := workbook.Open(data)
	if err != nil {
		return "", err
	}
	rows, err := chooseSheet(book, sheet)
	if err != nil {
		return "", err
	}
	return joinCells(rows)
}

// chooseSheet reads the sheet of that name, or else the one visible sheet that may have costs.
func chooseSheet(book *workbook.Workbook, name string) (chosen [][]string, err error) {
	var names []string
	for _, sheet := range book.Sheets {
		if name != "" && strings.EqualFold(sheet.Name, name) {
			return book.Rows(sheet)
		}
		names = append(names, quote(sheet.Name))
	}
	if name != "" {
		return nil, fmt.Errorf("table.Options.Sheet names %s, but the sheets are %s", quote(name), listing(names))
	}
	for _, sheet := range book.Sheets {
		if sheet.IsHidden {
			continue
		}
		rows, err := book.Rows(sheet)
		switch {
		case err != nil:
			return nil, fmt.Errorf("sheet %s: %w", quote(sheet.Name), err)
		case !slices.ContainsFunc(rows, mayHaveCosts): // empty, or notes
		case chosen != nil:
			return nil, fmt.Errorf("the workbook has the sheets %s: choose one with table.Options.Sheet, or save it as CSV", listing(names))
		default:
			chosen = rows
		}
	}
	if chosen == nil {
		return nil, errors.New("no visible sheet of the workbook has a row with costs")
	}
	return chosen, nil
}

func mayHaveCosts(row []string) bool {
	cells := make(record, len(row))
	for i, text := range row {
		cells[i].text = trim(text)
	}
	return cells.filled() > 1 && cells.count(isAmount) > 0
}

// joinCells keeps each row on the line of its number.
func joinCells(rows [][]string) (string, error) {
	escape := strings.NewReplacer(`"`, `""`, "\t", " ", "\n", " ", "\r", " ")
	width := 0
	for _, row := range rows {
		width = max(width, len(row))
	}
	var text strings.Builder
	for _, row := range rows {
		for column, value := range row {
			if column > 0 {
				text.WriteByte('\t')
			}
			if value != "" {
				text.WriteString(`"` + escape.Replace(value) + `"`)
			}
			if text.Len()+width > textfile.MaxSize {
				return "", textfile.ErrTooLarge
			}
		}
		if row != nil { // as long as the others, or a header would seem to lack its corner
			text.WriteString(strings.Repeat("\t", width-len(row)))
		}
		text.WriteByte('\n')
	}
	return text.String(), nil
}

// inSheet turns a note's place in the text of joinCells into a column of the sheet.
func inSheet(text string, n note) note {
	number := 0
	for line := range strings.Lines(text) {
		if number++; number == n.line {
			n.column = 1 + strings.Count(line[:min(max(n.column-1, 0), len(line))], "\t")
			break
		}
	}
	return n
}
