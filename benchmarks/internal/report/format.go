package report

import (
	"bytes"
	_ "embed"
	"encoding/csv"
	"fmt"
	"html/template"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/plandem-go/plandem/benchmarks/internal/safefile"
)

//go:embed page.html
var pageTemplate string

func writeHTML(dir string, page document) error {
	layout, err := template.New("page").Parse(pageTemplate)
	if err != nil {
		return err
	}
	var text bytes.Buffer
	if err := layout.Execute(&text, page); err != nil {
		return err
	}
	return safefile.Replace(filepath.Join(dir, "report.html"), text.Bytes())
}

// slug names a block's CSV file.
func (b block) slug() string {
	title := strings.ToLower(strings.ReplaceAll(b.Title, "'", ""))
	words := strings.FieldsFunc(title, func(r rune) bool { return r > unicode.MaxASCII || !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	id := strings.Join(words, "-")
	return id[:min(len(id), 80)]
}

// NumericColumns tells which columns hold figures, which are aligned to the right.
func (b block) NumericColumns() []bool {
	numeric := make([]bool, len(b.Header))
	for _, row := range b.Rows {
		for column := 1; column < len(row); column++ {
			first, _, _ := strings.Cut(strings.ReplaceAll(row[column], ",", ""), " ")
			if _, err := strconv.ParseFloat(first, 64); err == nil {
				numeric[column] = true
			}
		}
	}
	return numeric
}

func writeMarkdown(dir string, page document) error {
	escape := strings.NewReplacer(`\`, `\\`, "|", `\|`, "*", `\*`, "`", "\\`", "<", `\<`, "[", `\[`, "&", `\&`, "__", `\_\_`, "\n", " ", "\r", " ").Replace
	row := func(cells []string) string {
		escaped := make([]string, len(cells))
		for i, cell := range cells {
			escaped[i] = escape(cell)
		}
		return "| " + strings.Join(escaped, " | ") + " |"
	}
	lines := []string{"# " + escape(page.Title), ""}
	for _, fact := range page.Facts {
		lines = append(lines, fmt.Sprintf("- %s: %s", fact.Name, escape(fact.Value)))
	}
	if len(page.Failures) > 0 {
		lines = append(lines, "", "## The sweep failed", "")
	}
	for _, failure := range page.Failures {
		lines = append(lines, "- "+escape(failure))
	}
	for _, table := range page.Blocks {
		lines = append(lines, "", "## "+escape(table.Title), "")
		if table.Text != "" {
			lines = append(lines, escape(table.Text), "")
		}
		rule := slices.Repeat([]string{"---"}, len(table.Header))
		for column, numeric := range table.NumericColumns() {
			if numeric {
				rule[column] = "--:"
			}
		}
		for _, cells := range slices.Concat([][]string{table.Header, rule}, table.Rows) {
			lines = append(lines, row(cells))
		}
	}
	return safefile.Replace(filepath.Join(dir, "report.md"), []byte(strings.Join(lines, "\n")+"\n"))
}

// writeCSV replaces the numbered tables of an earlier report too.
func writeCSV(dir string, page document, runs block) error {
	folder := filepath.Join(dir, "tables")
	earlier, _ := os.ReadDir(folder)
	for _, entry := range earlier {
		if ours, _ := filepath.Match("[0-9][0-9]-*.csv", entry.Name()); ours {
			if err := os.Remove(filepath.Join(folder, entry.Name())); err != nil {
				return err
			}
		}
	}
	for i, table := range page.Blocks {
		if err := writeTable(filepath.Join(folder, fmt.Sprintf("%02d-%s.csv", i+1, table.slug())), table); err != nil {
			return err
		}
	}
	return writeTable(filepath.Join(dir, "runs.csv"), runs)
}

func writeTable(name string, table block) error {
	var rows [][]string
	for _, row := range slices.Concat([][]string{table.Header}, table.Rows) {
		cells := make([]string, len(row))
		for i, cell := range row {
			cells[i] = spreadsheetCell(cell)
		}
		rows = append(rows, cells)
	}
	text := bytes.NewBufferString("\uFEFF") // Spreadsheets read UTF-8 only after this mark.
	if err := csv.NewWriter(text).WriteAll(rows); err != nil {
		return err
	}
	return safefile.Replace(name, text.Bytes())
}

// spreadsheetCell keeps a spreadsheet from running text as a formula.
func spreadsheetCell(cell string) string {
	if cell == absent {
		return ""
	}
	if _, err := strconv.ParseFloat(cell, 64); err != nil && strings.IndexAny(strings.TrimSpace(cell), "=+-@") == 0 {
		return "'" + cell
	}
	return cell
}
