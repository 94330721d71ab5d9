package remote

import (
	"strings"
	"unicode"
)

// maxExcerpt is how many characters of an estimator's text a message quotes.
const maxExcerpt = 300

// secrets are the strings that no message may show, even if echoed back to us.
type secrets []string

func (s secrets) hide(text string) string {
	for _, secret := range s {
		if secret != "" {
			text = strings.ReplaceAll(text, secret, "[hidden]")
		}
	}
	return text
}

// excerpt makes an estimator's text one short line that is safe to print.
// Secrets go first, since one cut in half would no longer be found.
func (s secrets) excerpt(text string) string {
	text = strings.Join(strings.Fields(s.hide(text)), " ")
	count := 0
	for at := range text {
		if count++; count > maxExcerpt {
			return printable(text[:at]) + "..."
		}
	}
	return printable(text)
}

// printable keeps control codes away from the user's terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if r == '\t' || unicode.IsGraphic(r) {
			return r
		}
		return unicode.ReplacementChar
	}, text)
}
