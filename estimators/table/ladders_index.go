package table

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/plandem-go/plandem/internal/text/spelling"
)

const wildcard = "*"

// pattern is an action with some objects left open, and the rows that share it.
type pattern struct {
	// text is in lower case with single spaces and no parentheses.
	text      string
	wildcards int
	rows      []*row
	matched   bool
	// isFunction is set once a task has shown that it names no action.
	isFunction bool
}

func (p *pattern) String() string {
	words := strings.Fields(p.text)
	for i, word := range words {
		words[i] = spelling.Show(word)
	}
	return "(" + strings.Join(words, " ") + ")"
}

// index finds the patterns that match a ground action with one look-up for each
// shape in which the table mentions that action, however many rows there are.
type index struct {
	patterns map[string]*pattern
	// A shape has a byte per argument: '*' where it is open and '-' elsewhere.
	shapes map[string][]string
	known  map[[2]string]bool
}

func newIndex() index {
	return index{patterns: map[string]*pattern{}, shapes: map[string][]string{}, known: map[[2]string]bool{}}
}

// parsePattern reads "(drive * a b)", with or without the parentheses.
func parsePattern(cell string) (words []string, err error) {
	if inner, ok := strings.CutPrefix(cell, "("); ok && strings.HasSuffix(inner, ")") {
		cell = strings.TrimSuffix(inner, ")")
	}
	words = strings.FieldsFunc(strings.ToLower(cell), isBlank)
	if len(words) == 0 || words[0] == wildcard || strings.ContainsAny(cell, `(),;"`) {
		return nil, errors.New("expected an action such as (drive * a b)")
	}
	for _, word := range words {
		if word != wildcard && strings.ContainsAny(word, "*?") {
			return nil, fmt.Errorf("expected a name, or a lone * for any object, in place of %s", spelling.Show(word))
		}
	}
	return words, nil
}

// isBlank includes the invisible characters that come with pasted text.
func isBlank(r rune) bool {
	return unicode.IsSpace(r) || r > unicode.MaxASCII && unicode.Is(unicode.Cf, r)
}

func (x index) intern(words []string) *pattern {
	text := strings.Join(words, " ")
	if known := x.patterns[text]; known != nil {
		return known
	}
	created := &pattern{text: text}
	x.patterns[text] = created
	shape := make([]byte, len(words)-1)
	for i, word := range words[1:] {
		if shape[i] = '-'; word == wildcard {
			shape[i] = '*'
			created.wildcards++
		}
	}
	if entry := [2]string{words[0], string(shape)}; !x.known[entry] {
		x.known[entry], x.shapes[words[0]] = true, append(x.shapes[words[0]], entry[1])
	}
	return created
}

// matching returns the patterns of a ground action, most specific first.
func (x index) matching(action string, args []string) []*pattern {
	var found []*pattern
	action = strings.ToLower(action)
	text := make([]byte, 0, 128)
	for _, shape := range x.shapes[action] {
		if len(shape) != len(args) {
			continue
		}
		text = append(text[:0], action...)
		for i, arg := range args {
			if shape[i] == '*' {
				arg = wildcard
			}
			text = append(append(text, ' '), strings.ToLower(arg)...)
		}
		if pattern := x.patterns[string(text)]; pattern != nil {
			found = append(found, pattern)
		}
	}
	slices.SortStableFunc(found, func(a, b *pattern) int { return a.wildcards - b.wildcards })
	return found
}
