package sexpr

import (
	"strings"
	"unicode/utf8"
)

// Kind tells tokens apart.
type Kind uint8

// The kinds of Token.
const (
	End Kind = iota
	Open
	Close
	Word
)

// Token is a parenthesis or a word. Lines and columns count characters from 1.
type Token struct {
	start, end   int32
	Line, Column int32
}

// Scanner splits text into lower-case tokens and skips comments.
type Scanner struct {
	text         string
	offset, line int32
	// origin is the offset of column 1, were every character one byte long.
	origin int32
}

// NewScanner scans text that comes from Decode.
func NewScanner(text string) *Scanner { return &Scanner{text: lowerCase(text), line: 1} }

// Text spells a token.
func (s *Scanner) Text(t Token) string { return s.text[t.start:t.end] }

// Next returns the next token.
func (s *Scanner) Next() (Kind, Token) {
	for int(s.offset) < len(s.text) {
		start := s.offset
		c := s.text[start]
		s.offset++
		switch {
		case c == '\n':
			s.line++
			s.origin = s.offset
		case c <= ' ':
		case c == ';':
			s.skipComment()
		case c == '(':
			return Open, Token{start, s.offset, s.line, start - s.origin + 1}
		case c == ')':
			return Close, Token{start, s.offset, s.line, start - s.origin + 1}
		default:
			column := start - s.origin + 1
			s.finishWord(c)
			return Word, Token{start, s.offset, s.line, column}
		}
	}
	return End, Token{s.offset, s.offset, s.line, s.offset - s.origin + 1}
}

func (s *Scanner) skipComment() {
	if length := strings.IndexByte(s.text[s.offset:], '\n'); length >= 0 {
		s.offset += int32(length)
	} else {
		s.offset = int32(len(s.text))
	}
}

// finishWord also stops at a variable or keyword that is glued to the word, as
// in (at?x) and drive:parameters.
func (s *Scanner) finishWord(first byte) {
	text, i := s.text, int(s.offset)
	for ; i < len(text); i++ {
		c := text[i]
		if 'a' <= c && c <= 'z' {
			continue
		}
		if endsWord(c) || c == '?' && i+1 < len(text) && !endsWord(text[i+1]) ||
			c == ':' && (first == ':' || startsActionPart(text[i:])) {
			break
		}
		if !utf8.RuneStart(c) {
			s.origin++
		}
	}
	s.offset = int32(i)
}

func endsWord(c byte) bool { return c <= ' ' || c == '(' || c == ')' || c == ';' }

func startsActionPart(text string) bool {
	return strings.HasPrefix(text, ":parameters") || strings.HasPrefix(text, ":precondition") ||
		strings.HasPrefix(text, ":effect")
}
