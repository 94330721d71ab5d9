// Package spelling helps to word messages about names.
package spelling

import (
	"fmt"
	"iter"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
)

// maxName is the length beyond which a name is cut short and gets no hint.
const maxName = 100

// Hint returns "; did you mean X?" for the known name nearest to a misspelt
// one, or "" if none is near. The order of the known names does not matter.
func Hint(name string, known iter.Seq[string]) string {
	if best := Nearest(name, known); best != "" {
		return "; did you mean " + Show(best) + "?"
	}
	return ""
}

// Nearest returns the name that Hint suggests, or "".
func Nearest(name string, known iter.Seq[string]) string {
	if len(name) > maxName {
		return ""
	}
	best, least := "", (len(name)+1)/3+1
	for candidate := range known {
		if max(len(name)-len(candidate), len(candidate)-len(name)) > least {
			continue
		}
		d := distance(name, candidate)
		if d < least || d == least && best != "" && candidate < best {
			best, least = candidate, d
		}
	}
	return best
}

// distance is the edit distance, with two swapped letters counted as one slip.
func distance(a, b string) int {
	d := levenshtein.ComputeDistance(a, b)
	if d == 2 && slices.Equal(slices.Sorted(slices.Values([]byte(a))), slices.Sorted(slices.Values([]byte(b)))) {
		return 1
	}
	return d
}

// Show makes a word from a user's file safe and short enough to print.
func Show(word string) string {
	if len(word) > maxName {
		word = strings.ToValidUTF8(word[:maxName], "") + "..."
	}
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return utf8.RuneError
		}
		return r
	}, word)
}

// Count spells a number with its noun, as "1 argument" or "2 arguments".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}
