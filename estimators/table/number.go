package table

import (
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/plandem-go/plandem/internal/text/spelling"
)

// maxLevel is the highest level that a row may name.
const maxLevel = 100

func parseLevel(c cell) (int, error) {
	level, err := strconv.ParseFloat(strings.Replace(c.text, ",", ".", 1), 64)
	if err != nil || level != math.Floor(level) || level < 1 || level > maxLevel {
		return 0, c.errorf("expected a level from 1 to %d, found %s", maxLevel, quote(c.text))
	}
	return int(level), nil
}

func quote(text string) string {
	if text == "" {
		return "an empty cell"
	}
	return `"` + spelling.Show(text) + `"`
}

// notation is one way to write numbers, with or without groups of digits.
type notation struct {
	decimalMark string
	grouped     *regexp.Regexp
}

func newNotation(decimalMark, groupMark string) notation {
	group := `[` + groupMark + `'’\p{Zs}]`
	return notation{decimalMark, regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(` + group + `\d{2,3})*` + group + `\d{3}([` + decimalMark + `]\d*)?$`)}
}

func (n notation) parse(text string) (float64, bool) {
	if strings.Trim(text, digits) != "" {
		isForeign := func(r rune) bool { return !strings.ContainsRune(digits+"eE+-"+n.decimalMark, r) }
		if strings.ContainsFunc(text, isForeign) && !n.grouped.MatchString(text) {
			return 0, false
		}
		text = strings.Replace(strings.Join(strings.FieldsFunc(text, isForeign), ""), ",", ".", 1)
	}
	x, err := strconv.ParseFloat(text, 64)
	return x, err == nil
}

var pointNotation, commaNotation = newNotation(".", ","), newNotation(",", ".")

// readBothWays reads a number with a decimal point and with a decimal comma.
func readBothWays(text string) (withPoint, withComma float64, pointFits, commaFits bool) {
	if whole, fraction, hasPoint := strings.Cut(text, "."); isDigits(whole) && (!hasPoint || isDigits(fraction) && len(fraction) != 3) {
		x, err := strconv.ParseFloat(text, 64) // nearly every cell of a large table
		return x, x, err == nil, err == nil && !hasPoint
	}
	if !strings.ContainsAny(text, digits) {
		return 0, 0, false, false
	}
	text = strings.Replace(text, "−", "-", 1)
	withPoint, pointFits = pointNotation.parse(text)
	withComma, commaFits = commaNotation.parse(text)
	return withPoint, withComma, pointFits, commaFits
}

const digits = "0123456789"

func isDigits(text string) bool {
	return text != "" && !strings.ContainsFunc(text, func(r rune) bool { return r < '0' || r > '9' })
}

func hasNonzeroDigit(text string) bool { return strings.ContainsAny(text, digits[1:]) }

func isNumber(text string) bool {
	_, _, pointFits, commaFits := readBothWays(text)
	return pointFits || commaFits
}

// numbers reads a file's bounds. Only one like "1,234" can be read in two ways.
// The file's other numbers settle it, or else its separator; if they cannot,
// it is refused, since a wrong guess is off by a factor of a thousand.
type numbers struct {
	// usesPoint and usesComma say which decimal marks the file is known to use.
	usesPoint, usesComma bool
	separator            rune
	durations            durations
	// unit and zero are those of Options.
	unit, zero string
}

// observe learns from a cell, and reports whether it is a number.
func (n *numbers) observe(text string) bool {
	_, _, pointFits, commaFits := readBothWays(text)
	n.usesPoint = n.usesPoint || pointFits && !commaFits
	n.usesComma = n.usesComma || commaFits && !pointFits
	return pointFits || commaFits
}

func (n *numbers) parse(c cell) (float64, error) {
	text := c.text
	withPoint, withComma, pointFits, commaFits := readBothWays(text)
	switch {
	case !pointFits && !commaFits:
		return 0, c.errorf("expected a number, found %s", quote(c.text))
	case withPoint < 0 || withComma < 0:
		return 0, c.errorf("the bound %s is negative", quote(c.text))
	case !pointFits:
		return withComma, nil
	case !commaFits || withPoint == withComma:
		return withPoint, nil
	}
	usesPoint, usesComma := n.usesPoint, n.usesComma
	if !usesPoint && !usesComma {
		usesComma = n.separator == ';' && strings.Contains(text, ",")
		usesPoint = n.separator != ';' && strings.Contains(text, ".")
	}
	switch {
	case usesPoint == usesComma:
		return 0, c.errorf("%s could mean %v or %v: write it with no thousands separator, or with a fourth decimal", quote(c.text), withPoint, withComma)
	case usesComma:
		return withComma, nil
	}
	return withPoint, nil
}
