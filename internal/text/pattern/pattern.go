// Package pattern reads patterns such as "(drive * a b)", which stand for ground
// actions or for values of functions.
package pattern

import (
	"fmt"
	"slices"
	"strings"

	"github.com/plandem-go/plandem/internal/text/commandline"
	"github.com/plandem-go/plandem/internal/text/sexpr"
)

// Wildcard fits any name.
const Wildcard = "*"

// Pattern is a name and its arguments, in lower case. With no Args, it fits any.
type Pattern struct {
	Name string
	Args []string
}

// Parse reads "(name a b)". The parentheses may be left out, and a word may be quoted.
func Parse(text string) (Pattern, error) {
	inner, err := sexpr.Decode([]byte(text))
	if err != nil {
		return Pattern{}, fmt.Errorf("%.80q cannot be read: %w", text, err)
	}
	inner = strings.ToLower(strings.TrimSpace(inner))
	if strings.HasPrefix(inner, "(") && strings.HasSuffix(inner, ")") {
		inner = inner[1 : len(inner)-1]
	}
	words := strings.Fields(inner)
	if strings.Contains(inner, `"`) {
		words, err = commandline.Words(inner)
	}
	if err != nil || len(words) == 0 || strings.ContainsAny(inner, "()") {
		return Pattern{}, fmt.Errorf("expected a name and its arguments, as in (name a b), not %.80q", text)
	}
	for _, word := range words {
		if word != Wildcard && strings.Contains(word, Wildcard) {
			return Pattern{}, fmt.Errorf("in %.80q, * must stand for a whole name", text)
		}
	}
	return Pattern{words[0], words[1:]}, nil
}

// IsOpen reports whether a word stands for any object: the wildcard, or a parameter such as "?v".
func IsOpen(word string) bool { return word == Wildcard || strings.HasPrefix(word, "?") }

// Fits reports whether the pattern covers a name with its arguments. An open
// argument, as of an answer that several objects share, fits every word.
func (p Pattern) Fits(name string, args []string) bool {
	fits := func(wanted, word string) bool {
		return IsOpen(wanted) || IsOpen(word) || strings.EqualFold(wanted, word)
	}
	return fits(p.Name, name) && (len(p.Args) == 0 || slices.EqualFunc(p.Args, args, fits))
}

// Words is the name, then the arguments.
func (p Pattern) Words() []string { return append([]string{p.Name}, p.Args...) }

// String spells the pattern as Parse reads it.
func (p Pattern) String() string {
	words := p.Words()
	for i, word := range words {
		if len(strings.Fields(word)) != 1 {
			words[i] = `"` + word + `"`
		}
	}
	return "(" + strings.Join(words, " ") + ")"
}

// Set is several patterns.
type Set []Pattern

// ParseAll reads each text.
func ParseAll(texts []string) (Set, error) {
	var set Set
	for _, text := range texts {
		p, err := Parse(text)
		if err != nil {
			return nil, err
		}
		set = append(set, p)
	}
	return set, nil
}

// Fits reports whether any of the patterns does.
func (s Set) Fits(name string, args []string) bool {
	return slices.ContainsFunc(s, func(p Pattern) bool { return p.Fits(name, args) })
}

// With returns the set with those of the others that it lacks.
func (s Set) With(others ...Pattern) Set {
	for _, other := range others {
		if !slices.ContainsFunc(s, func(p Pattern) bool { return slices.Equal(p.Words(), other.Words()) }) {
			s = append(s, other)
		}
	}
	return s
}
