package sexpr

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/plandem-go/plandem/internal/text/textfile"
)

// Decode returns the text that a file shows to its reader: what pasting from
// a web page or a paper leaves behind is replaced by the ASCII it looks like.
func Decode(data []byte) (string, error) {
	text, err := textfile.Decode(data)
	if err != nil {
		return "", err
	}
	if strings.Contains(text, "\x1b[") { // the colours of a terminal
		text = regexp.MustCompile("\x1b\\[[0-9;]*[mK]").ReplaceAllString(text, "")
	}
	if isASCII(text) {
		return text, nil
	}
	text = strings.NewReplacer("ﬀ", "ff", "ﬁ", "fi", "ﬂ", "fl", "ﬃ", "ffi", "ﬄ", "ffl").Replace(text)
	return norm.NFC.String(strings.Map(plainRune, text)), nil
}

func plainRune(r rune) rune {
	switch {
	case r < utf8.RuneSelf:
		return r
	case r == '\u2028', r == '\u2029':
		return '\n'
	case unicode.IsSpace(r):
		return ' '
	case unicode.Is(unicode.Cf, r): // zero-width spaces, soft hyphens, direction marks
		return -1
	case '‐' <= r && r <= '―', r == '−':
		return '-'
	case '！' <= r && r <= '～': // the full-width forms of East Asian keyboards
		return r - '！' + '!'
	}
	return r
}

func isASCII(text string) bool {
	var all byte
	for ; len(text) >= 4; text = text[4:] {
		all |= text[0] | text[1] | text[2] | text[3]
	}
	for _, c := range []byte(text) {
		all |= c
	}
	return all < utf8.RuneSelf
}

// lowerCase folds the case of decoded text and keeps every byte offset.
func lowerCase(text string) string {
	if isASCII(text) {
		lower := []byte(text)
		for i, c := range lower {
			if c-'A' <= 'Z'-'A' {
				lower[i] = c - 'A' + 'a'
			}
		}
		return string(lower)
	}
	return strings.Map(func(r rune) rune {
		if lower := unicode.ToLower(r); utf8.RuneLen(lower) == utf8.RuneLen(r) {
			return lower
		}
		return r
	}, text)
}
