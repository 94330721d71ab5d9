package spelling

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Visible is equal for names that differ only by what saving or pasting does to
// them: other spaces, invisible characters, composed accents, and 7.0 for 7.
func Visible(name string) string {
	if whole, isFloat := strings.CutSuffix(name, ".0"); isFloat && whole != "" && strings.Trim(whole, "0123456789") == "" {
		return whole
	}
	if !strings.ContainsFunc(name, func(r rune) bool { return r <= ' ' || r > '~' }) {
		return name
	}
	shown := strings.Map(func(r rune) rune {
		if !unicode.IsSpace(r) && unicode.In(r, unicode.Cc, unicode.Cf) {
			return -1
		}
		return r
	}, norm.NFC.String(name))
	return strings.Join(strings.Fields(shown), " ")
}
