package table

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// bookOf makes a workbook from the content of each worksheet element. Style 1 is a date.
func bookOf(t *testing.T, sheets ...string) string {
	parts := map[string]string{"xl/styles.xml": `<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="16"/></cellXfs></styleSheet>`}
	list, relations := "", `<Relationship Id="s" Type="x/styles" Target="styles.xml"/>`
	for i, sheet := range sheets {
		parts[fmt.Sprintf("xl/%d.xml", i)] = "<worksheet>" + sheet + "</worksheet>"
		list += fmt.Sprintf(`<sheet name="S%d" r:id="r%[1]d"/>`, i)
		relations += fmt.Sprintf(`<Relationship Id="r%d" Type="x/worksheet" Target="%[1]d.xml"/>`, i)
	}
	parts["xl/workbook.xml"] = "<workbook><sheets>" + list + "</sheets></workbook>"
	parts["xl/_rels/workbook.xml.rels"] = "<Relationships>" + relations + "</Relationships>"
	return zipOf(t, parts)
}

func zipOf(t *testing.T, parts map[string]string) string {
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	for name, content := range parts {
		part, err := archive.Create(name)
		require.NoError(t, err)
		_, err = io.WriteString(part, content)
		require.NoError(t, err)
	}
	require.NoError(t, archive.Close())
	return data.String()
}

// rowOf takes texts, and cells that are XML already.
func rowOf(cells ...string) string {
	for i, text := range cells {
		if !strings.HasPrefix(text, "<") {
			cells[i] = `<c t="inlineStr"><is><t>` + text + `</t><rPh><t>guide</t></rPh></is></c>`
		}
	}
	return "<row>" + strings.Join(cells, "") + "</row>"
}

func listSheet(there, back string) string {
	return rowOf("from", "to", "km") + rowOf("a", "b", there) + rowOf("b", "a", back)
}

func TestCellsOfAWorkbook(t *testing.T) {
	task := roundTask(t, "a b")
	for expected, sheet := range map[string]string{
		"1.234 | 2.5":    listSheet("<c><v>1.234</v></c>", "2,5"),
		"0.3 | 100000":   listSheet("<c><v>0.30000000000000004</v></c>", "<c><v>1E+5</v></c>"),
		"1 | infeasible": listSheet("1", `<c t="str"><f>""</f><v></v></c>`),
		"4 | 4":          listSheet("4", "<c/>") + `<mergeCell ref="C2:C3"/>`,
		"1..2 | 1..2":    rowOf("action", "level", "lower", "upper") + rowOf("(drive * * *)", "1", "1", "2"),
	} {
		assert.Equal(t, expected, costs(t, mustMatch(t, task, bookOf(t, sheet), Options{}), "a b"))
	}
	withNotes := bookOf(t, rowOf("Read me")+rowOf("2026"), listSheet("1", "2"))
	assert.Equal(t, "1 | 2", costs(t, mustMatch(t, task, withNotes, Options{}), "a b"))
	two := bookOf(t, listSheet("1", "2"), listSheet("3", "4"))
	assert.Equal(t, "3 | 4", costs(t, mustMatch(t, task, two, Options{Sheet: "s1"}), "a b"))
	_, err := match(t, task, two, Options{Sheet: "km"})
	assert.ErrorContains(t, err, `the sheets are "S0", "S1"`)
}

func TestWorkbooksThatAreRefused(t *testing.T) {
	whole := bookOf(t, listSheet("1", "2"))
	for _, c := range [][2]string{
		{bookOf(t, listSheet("1", "2"), listSheet("3", "4")), "choose one with table.Options.Sheet"},
		{bookOf(t, listSheet("1", "far")), `t.csv:3:3: expected a number, found "far"`},
		{bookOf(t, listSheet("1", `<c s="1"><v>46143</v></c>`)), `found "2026-05-01"`},
		{bookOf(t, listSheet("1", `<c t="e"><v>#DIV/0!</v></c>`)), `found "#DIV/0!"`},
		{bookOf(t, listSheet("1", `<c t="b"><v>1</v></c>`)), `found "true"`},
		{bookOf(t, listSheet("1", "<c><f>C2</f><v/></c>")), "the formula in row 3, column 3 has no stored result"},
		{bookOf(t, listSheet("1", `<c t="s"><v>7</v></c>`)), "damaged"},
		{bookOf(t, listSheet("1", "2")+"<row>"), "damaged"},
		{whole[:len(whole)/2], "damaged"},
		{bookOf(t, ""), "no visible sheet"},
		{bookOf(t, rowOf(`<c r="A2000000000"><v>1</v></c>`)), "beyond the limit"},
		{bookOf(t, wideRows(400)), "beyond the limit"},
		{zipOf(t, map[string]string{"content.xml": ""}), "save the table as CSV or .xlsx"},
		{"\xd0\xcf\x11\xe0", "save the table as CSV or .xlsx"},
	} {
		_, err := match(t, roundTask(t, "a b"), c[0], Options{})
		assert.ErrorContains(t, err, c[1])
	}
}

// wideRows have one cell each, in a spreadsheet's last column.
func wideRows(count int) (rows string) {
	for i := range count {
		rows += rowOf(fmt.Sprintf(`<c r="XFD%d"><v>1</v></c>`, i+1))
	}
	return rows
}

func TestAnOversizedWorkbookIsRefusedUnread(t *testing.T) {
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	for _, name := range []string{"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} {
		_, err := archive.CreateRaw(&zip.FileHeader{Name: name, Method: zip.Deflate, UncompressedSize64: 1 << 30})
		require.NoError(t, err)
	}
	require.NoError(t, archive.Close())
	_, err := match(t, roundTask(t, "a b"), data.String(), Options{})
	assert.ErrorContains(t, err, "beyond the limit")
}
