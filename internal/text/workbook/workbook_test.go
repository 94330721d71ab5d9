package workbook_test

import (
	"archive/zip"
	"bytes"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/internal/text/workbook"
)

func TestCellsKeepTheirPlacesAndATruncatedFileIsRefused(t *testing.T) {
	var file bytes.Buffer
	archive := zip.NewWriter(&file)
	for name, text := range map[string]string{
		"xl/workbook.xml": `<workbook><sheets><sheet name="Costs" state="hidden" id="a"/></sheets></workbook>`,
		"xl/_rels/workbook.xml.rels": `<Relationships><Relationship Id="a" Type="x/worksheet" Target="one.xml"/>
			<Relationship Id="b" Type="x/sharedStrings" Target="/words.xml"/></Relationships>`,
		"words.xml":  `<sst><si><r><t>De</t></r><r><t>pot</t></r></si></sst>`,
		"xl/one.xml": `<worksheet><sheetData><row r="1"><c r="A1" t="s"><v>0</v></c><c r="C1"><v>2.5</v></c></row></sheetData></worksheet>`,
	} {
		part, err := archive.Create(name)
		require.NoError(t, err)
		_, err = part.Write([]byte(text))
		require.NoError(t, err)
	}
	require.NoError(t, archive.Close())
	require.True(t, workbook.Is(file.Bytes()))
	book, err := workbook.Open(file.Bytes())
	require.NoError(t, err)
	require.Len(t, book.Sheets, 1)
	assert.True(t, book.Sheets[0].IsHidden)
	rows, err := book.Rows(book.Sheets[0])
	require.NoError(t, err)
	assert.Equal(t, [][]string{{"Depot", "", "2.5"}}, rows)

	_, err = workbook.Open(file.Bytes()[:file.Len()/2])
	assert.ErrorContains(t, err, "damaged")
}
