package sexpr

import (
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"
)

// definitionStart finds a line on which a domain or a problem starts, perhaps
// after a fence, a quote or a lead-in that ends in a colon. Its group is the "(".
var definitionStart = regexp.MustCompile("(?im)^(?:[^;\n]*(?:[`\"':>]|```\\w+))?[ \t]*(\\()\\s*define\\s*\\(\\s*(?:domain|problem)\\s+[^\\s.<]")

// Tidy blanks what is not PDDL and can be left out without doubt: the prose and
// fences around a definition, the comments of other languages, and commas.
// Every token keeps its line. It returns a remark for each kind, or the first
// sign that the text is not finished PDDL.
func Tidy(text string) (tidied string, remarks []Fault, foreign *Fault) {
	t := tidier{text: text}
	depth := 0
	for i := 0; i < len(text) && t.foreign == nil; i++ {
		switch c := text[i]; {
		case c <= ' ' || depth > 0 && 'a' <= c && c <= 'z':
		case c == '(':
			depth++
		case c == ')':
			depth--
		case c == ';':
			i = t.endOf(i, "\n") - 1
		case depth == 0 && c != ':' && !t.startsComment(i) && !t.startsTemplate(i), c == '`' && strings.HasPrefix(text[i:], "```"):
			i = t.skipProse(i) - 1
		case c == '-' || '0' <= c && c <= '9':
		default:
			i = t.inspect(i) - 1
		}
	}
	if t.blanked != nil {
		text = string(t.blanked)
	}
	return text, t.remarks, t.foreign
}

type tidier struct {
	text string
	// blanked is a copy of text, made at the first change.
	blanked []byte
	remarks []Fault
	foreign *Fault
	// defined is set once the text is known to hold a definition.
	defined bool
}

// inspect deals with the character at i, and returns where to read on.
func (t *tidier) inspect(i int) int {
	switch rest := t.text[i:]; {
	case t.startsComment(i):
		end := t.endOf(i, "\n")
		if strings.HasPrefix(rest, "/*") {
			end = t.endOf(i, "*/")
		}
		return t.blank(i, end, "this is read as a comment, which in PDDL starts with a semicolon")
	case rest[0] == ',' && !t.isInNumber(i):
		return t.blank(i, i+1, "commas are read as spaces, which is how PDDL separates names")
	case t.startsTemplate(i):
		t.refuse(i, "this file is a template that has not been filled in: render it first, and give the PDDL that results")
	case strings.HasPrefix(rest, "&gt;"), strings.HasPrefix(rest, "&lt;"), strings.HasPrefix(rest, "&nbsp;"):
		t.refuse(i, "this is an escape of HTML, not PDDL: copy the text as the page shows it, or download the raw file")
	case strings.HasPrefix(rest, `\n`) && i > 0 && t.text[i-1] == ')':
		t.refuse(i, `the line ends are written as \n: this text is still inside a string of JSON or of a program`)
	case !t.startsWord(i):
	case (strings.HasPrefix(rest, "...") || strings.HasPrefix(rest, "…")) && t.endsWord(i+len("...")):
		t.refuse(i, "the file is incomplete: these dots stand for a part that was left out")
	case strings.HasPrefix(rest, "? "), strings.HasPrefix(rest, "?\t"):
		name := strings.TrimLeft(rest[1:], " \t")
		if end := strings.IndexAny(name, " \t\n();"); end > 0 && end < 100 && name[0] != '-' && name[0] != '?' {
			t.refuse(i, "a space splits this variable: write ?"+name[:end]+", with no space after the question mark")
		}
	}
	return i + 1
}

func (t *tidier) startsWord(i int) bool { return i == 0 || endsWord(t.text[i-1]) }

func (t *tidier) endsWord(i int) bool { return i >= len(t.text) || endsWord(t.text[i]) }

func (t *tidier) startsComment(i int) bool {
	rest := t.text[i:]
	if rest[0] == '#' || rest[0] == '%' { // but #t, (% a b) and names such as #1 are not comments
		return t.startsWord(i) && (i == 0 || t.text[i-1] != '(') && len(rest) > 1 && (rest[1] <= ' ' || rest[1] == rest[0])
	}
	return t.startsWord(i) && (strings.HasPrefix(rest, "//") || strings.HasPrefix(rest, "/*"))
}

// startsTemplate knows the marks of Jinja, Nunjucks, ERB, shells and Python's format.
func (t *tidier) startsTemplate(i int) bool {
	switch rest := t.text[i:]; rest[0] {
	case '{':
		name := strings.TrimLeft(rest[1:], "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_.")
		return len(rest) > 1 && strings.IndexByte("{%#", rest[1]) >= 0 || strings.HasPrefix(name, "}")
	case '<':
		return strings.HasPrefix(rest, "<%")
	}
	return false
}

// isInNumber tells the comma of 1,5 from that of p1,p2.
func (t *tidier) isInNumber(i int) bool {
	digits := strings.TrimRight(t.text[:i], "0123456789.+-")
	return len(digits) < i && (t.startsWord(len(digits)) || digits[len(digits)-1] == ',') &&
		i+1 < len(t.text) && '0' <= t.text[i+1] && t.text[i+1] <= '9'
}

// skipProse blanks up to the next definition, and returns where to read on.
func (t *tidier) skipProse(i int) int {
	if t.defined = t.defined || definitionStart.MatchString(t.text); !t.defined {
		return len(t.text)
	}
	end := len(t.text)
	if match := definitionStart.FindStringSubmatchIndex(t.text[i:]); match != nil {
		end = i + match[2]
	}
	if prose := t.text[i:end]; strings.Contains(prose, "(:") && !strings.Contains(prose, "`") {
		return end // more likely a section that a stray parenthesis has left outside
	}
	return t.blank(i, end, "text outside (define ...) is ignored")
}

// endOf returns the offset after the next closer, or the end of the text.
func (t *tidier) endOf(i int, closer string) int {
	if length := strings.Index(t.text[i:], closer); length >= 0 {
		return i + length + len(closer)
	}
	return len(t.text)
}

func (t *tidier) blank(start, end int, remark string) int {
	if t.blanked == nil {
		t.blanked = []byte(t.text)
	}
	for i := start; i < end; i++ {
		if t.blanked[i] != '\n' {
			t.blanked[i] = ' '
		}
	}
	if !slices.ContainsFunc(t.remarks, func(f Fault) bool { return f.Message == remark }) {
		t.remarks = append(t.remarks, Fault{t.place(start), remark})
	}
	return end
}

func (t *tidier) refuse(i int, message string) { t.foreign = &Fault{t.place(i), message} }

func (t *tidier) place(i int) Token {
	line := t.text[strings.LastIndexByte(t.text[:i], '\n')+1 : i]
	return Token{Line: int32(strings.Count(t.text[:i], "\n") + 1), Column: int32(utf8.RuneCountInString(line) + 1)}
}
