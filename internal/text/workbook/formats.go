package workbook

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// format is what a cell's style makes of its number. Times and dates count days.
type format int

const (
	plainFormat format = iota
	timeFormat
	dateFormat
)

func (w *Workbook) readFormats(part string) error {
	type numberFormat struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	}
	var styles struct {
		Custom []numberFormat `xml:"numFmts>numFmt"`
		Cells  []numberFormat `xml:"cellXfs>xf"`
	}
	err := unmarshal(w, part, &styles)
	formats := map[int]format{
		14: dateFormat, 15: dateFormat, 16: dateFormat, 17: dateFormat, 22: dateFormat,
		18: timeFormat, 19: timeFormat, 20: timeFormat, 21: timeFormat, 45: timeFormat, 46: timeFormat, 47: timeFormat,
	}
	for _, custom := range styles.Custom {
		formats[custom.ID] = formatOf(custom.Code)
	}
	for _, style := range styles.Cells {
		w.formats = append(w.formats, formats[style.ID])
	}
	return err
}

func formatOf(code string) format {
	code = strings.ToLower(code)
	isElapsed := strings.Contains(code, "[h") || strings.Contains(code, "[m]") || strings.Contains(code, "[mm]") || strings.Contains(code, "[s")
	code = literals.ReplaceAllString(code, "")
	switch {
	case strings.ContainsAny(code, "dy"):
		return dateFormat
	case isElapsed || strings.ContainsAny(code, "hs"):
		return timeFormat
	}
	return plainFormat
}

// literals are the parts of a format that show no part of the number, as in 0 "days" or [Red].
var literals = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]]*\]`)

// spell writes a number so that it can be read in one way only.
func (f format) spell(x float64) string {
	const secondsInDay, lastDay = 24 * 60 * 60, 2958465 // 31 December 9999
	switch {
	case f == plainFormat || x < 0 || x > lastDay:
	case f == dateFormat:
		return time.Date(1899, time.December, 30+int(x), 0, 0, 0, 0, time.UTC).Format(time.DateOnly)
	default:
		milliseconds := int64(math.Round(x * secondsInDay * 1000))
		seconds := milliseconds / 1000
		return fmt.Sprintf("%d:%02d:%02d.%03d", seconds/3600, seconds/60%60, seconds%60, milliseconds%1000)
	}
	// A spreadsheet shows 15 digits, and stores 0.1+0.2 with the noise after them.
	if x != math.Trunc(x) {
		x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', 15, 64), 64)
	}
	text := strconv.FormatFloat(x, 'f', -1, 64)
	if _, decimals, _ := strings.Cut(text, "."); len(decimals) == 3 {
		return text + "0" // or else the point could separate thousands
	}
	return text
}
