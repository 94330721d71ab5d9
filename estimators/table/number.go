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
	if strings.Trim(text, "0123456789") != "" {
		isForeign := func(r rune) bool { return !strings.ContainsRune("0123456789eE+-"+n.decimalMark, r) }
		if strings.ContainsFunc(text, isForeign) && !n.grouped.MatchString(text) {
			return 0, false
		}
		text = strings.Replace(strings.Join(strings.FieldsFunc(text, isForeign), ""), ",", ".", 1)
	}
	x, err := strconv.ParseFloat(text, 64)
	return x, err == nil
}

// numbers reads a file's bounds. Only one like "1,234" can be read in two ways.
// The file's other numbers settle it, or else its separator; if they cannot,
// it is refused, since a wrong guess is off by a factor of a thousand.
type numbers struct {
	point, comma notation
	// usesPoint and usesComma say which decimal marks the file is known to use.
	usesPoint, usesComma bool
	separator            rune
}

func surveyNumbers(entries []entry, separator rune) *numbers {
	n := &numbers{point: newNotation(".", ","), comma: newNotation(",", "."), separator: separator}
	for _, row := range entries {
		for _, bound := range row[lowerColumn:] {
			if strings.ContainsAny(bound.text, ".,") {
				_, withPoint := n.point.parse(bound.text)
				_, withComma := n.comma.parse(bound.text)
				n.usesPoint = n.usesPoint || withPoint && !withComma
				n.usesComma = n.usesComma || withComma && !withPoint
			}
		}
	}
	return n
}

func (n *numbers) parse(c cell) (float64, error) {
	text := strings.Replace(c.text, "−", "-", 1)
	withPoint, pointFits := n.point.parse(text)
	withComma, commaFits := n.comma.parse(text)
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
