package textfile

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// excerptReach is how many characters are shown on each side of the caret.
const excerptReach = 80

// Excerpt returns a line of decoded text with a caret below a column, both
// counted from 1, or "" if there is no such line. A long line is cut short.
func Excerpt(text string, line, column int) string {
	for candidate := range strings.Lines(text) {
		if line--; line == 0 {
			return pointAt(strings.TrimRight(candidate, " \t\n"), column)
		}
	}
	return ""
}

func pointAt(line string, column int) string {
	var shown, indent strings.Builder
	if column > excerptReach+1 {
		shown.WriteString("...")
		indent.WriteString("   ")
	}
	at := 0
	for _, r := range line {
		if at++; at < column-excerptReach {
			continue
		}
		if at > column+excerptReach {
			shown.WriteString("...")
			break
		}
		blank := ' '
		if r == '\t' {
			blank = r
		} else if unicode.IsControl(r) {
			r = utf8.RuneError // a terminal would obey it
		}
		shown.WriteRune(r)
		if at < column {
			indent.WriteRune(blank)
		}
	}
	return shown.String() + "\n" + indent.String() + "^"
}
