// Package workbook reads the cells of an .xlsx file as text.
//
// It stands in for Excelize, whose start-up work every run of the command would
// pay for, and which would link net/http into the table reader.
package workbook

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"
)

const (
	// maxUnpacked limits all that is read of one workbook. A matrix of 1,000 places has about 30 MiB.
	maxUnpacked = 128 << 20
	// maxIndexPart limits the lists of sheets and of styles, which are held whole.
	maxIndexPart = 8 << 20
	// maxCells limits a sheet, counting the gaps before its last row and before each row's last cell.
	maxCells = 5_000_000
)

var (
	// ErrOtherFormat reports a spreadsheet or an archive that is no .xlsx file.
	ErrOtherFormat = errors.New("this is an archive, a workbook with a password, or a format such as .xls or .ods: save the table as CSV or .xlsx")
	errTooLarge    = fmt.Errorf("the workbook is beyond the limit of %d MiB unpacked or %d cells in a sheet: save the table as CSV", maxUnpacked>>20, maxCells)
)

// Is reports whether a file begins like a workbook, in a format old or new.
func Is(data []byte) bool {
	return bytes.HasPrefix(data, []byte("PK\x03\x04")) || bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0"))
}

// Workbook is an open .xlsx file.
type Workbook struct {
	Sheets []Sheet

	parts    map[string]*zip.File
	unpacked uint64
	// shared has the texts that cells refer to by number, and formats has an entry for each cell style.
	shared  []string
	formats []format
}

// Sheet is a worksheet, which a sheet that holds only a chart is not.
type Sheet struct {
	Name     string
	IsHidden bool
	part     string
}

// Open reads all but the sheets' cells.
func Open(data []byte) (*Workbook, error) {
	if !bytes.HasPrefix(data, []byte("PK")) {
		return nil, ErrOtherFormat
	}
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, damaged(err)
	}
	w := &Workbook{parts: map[string]*zip.File{}}
	for _, file := range archive.File {
		w.parts[strings.ToLower(file.Name)] = file
	}
	if w.parts["xl/workbook.xml"] == nil {
		return nil, ErrOtherFormat
	}
	return w, w.readIndex()
}

func damaged(err error) error {
	return fmt.Errorf("the workbook is damaged (%w): save it again, or as CSV", err)
}

func (w *Workbook) readIndex() error {
	var relations struct {
		All []struct {
			ID     string `xml:"Id,attr"`
			Type   string `xml:"Type,attr"`
			Target string `xml:"Target,attr"`
		} `xml:"Relationship"`
	}
	if err := unmarshal(w, "xl/_rels/workbook.xml.rels", &relations); err != nil {
		return err
	}
	worksheets := map[string]string{}
	for _, relation := range relations.All {
		part, isAbsolute := strings.CutPrefix(relation.Target, "/")
		if !isAbsolute {
			part = path.Join("xl", part)
		}
		var err error
		switch path.Base(relation.Type) {
		case "worksheet":
			worksheets[relation.ID] = part
		case "sharedStrings":
			err = w.readShared(part)
		case "styles":
			err = w.readFormats(part)
		}
		if err != nil {
			return err
		}
	}
	return w.readSheetNames(worksheets)
}

func (w *Workbook) readSheetNames(worksheets map[string]string) error {
	var book struct {
		Sheets []struct {
			Name  string `xml:"name,attr"`
			State string `xml:"state,attr"`
			ID    string `xml:"id,attr"`
		} `xml:"sheets>sheet"`
	}
	err := unmarshal(w, "xl/workbook.xml", &book)
	for _, sheet := range book.Sheets {
		if part, isWorksheet := worksheets[sheet.ID]; isWorksheet {
			w.Sheets = append(w.Sheets, Sheet{Name: sheet.Name, IsHidden: sheet.State != "" && sheet.State != "visible", part: part})
		}
	}
	return err
}

// open trusts a part's stated size, since archive/zip reads no further than that.
func (w *Workbook) open(part string, limit uint64) (io.ReadCloser, error) {
	file := w.parts[strings.ToLower(part)]
	if file == nil {
		return nil, damaged(fmt.Errorf("it lacks %q", part))
	}
	if file.UncompressedSize64 > min(limit, maxUnpacked-w.unpacked) {
		return nil, errTooLarge
	}
	w.unpacked += file.UncompressedSize64
	content, err := file.Open()
	if err != nil {
		return nil, damaged(err)
	}
	return content, nil
}

func unmarshal[T any](w *Workbook, part string, into *T) error {
	content, err := w.open(part, maxIndexPart)
	if err != nil {
		return err
	}
	defer func() { _ = content.Close() }()
	if err := xml.NewDecoder(content).Decode(into); err != nil {
		return damaged(err)
	}
	return nil
}

// walk streams a large part. It gives end the text of the <v> and <t> elements
// since the last start of a cell or a shared string, less any phonetic guide.
func (w *Workbook) walk(part string, start func(xml.StartElement) error, end func(name string, text []byte) error) error {
	content, err := w.open(part, maxUnpacked)
	if err != nil {
		return err
	}
	defer func() { _ = content.Close() }()
	decoder := xml.NewDecoder(content)
	var text []byte
	var inText, inGuide bool
	for depth := 0; err == nil; {
		token, tokenErr := decoder.RawToken() // keeps no stack, however deep the nesting
		if errors.Is(tokenErr, io.EOF) && depth == 0 {
			return nil
		} else if tokenErr != nil {
			return damaged(tokenErr)
		}
		switch token := token.(type) {
		case xml.StartElement:
			depth++
			name := token.Name.Local
			if name == "c" || name == "si" {
				text = text[:0]
			}
			inText = name == "v" || name == "t"
			inGuide = inGuide || name == "rPh"
			err = start(token)
		case xml.CharData:
			if inText && !inGuide {
				text = append(text, token...)
			}
		case xml.EndElement:
			depth--
			inText = false
			inGuide = inGuide && token.Name.Local != "rPh"
			err = end(token.Name.Local, text)
		}
	}
	return err
}

func (w *Workbook) readShared(part string) error {
	return w.walk(part, func(xml.StartElement) error { return nil }, func(name string, text []byte) error {
		if name == "si" {
			w.shared = append(w.shared, string(text))
		}
		if len(w.shared) > maxCells {
			return errTooLarge
		}
		return nil
	})
}
