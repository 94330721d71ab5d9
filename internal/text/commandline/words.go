// Package commandline splits a command into words, with no shell.
package commandline

import (
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"unicode"

	"github.com/plandem-go/plandem/internal/text/textfile"
)

// Words returns the program and the arguments of a command.
func Words(command string) ([]string, error) {
	return splitCommand(command, runtime.GOOS != "windows")
}

// splitCommand cuts a command into words at spaces outside quotes. With
// escapes, a backslash protects a space, a quote or a backslash; any other
// backslash is kept. Shell lexers drop those, and Windows paths with them.
func splitCommand(command string, escapes bool) ([]string, error) {
	var words []string
	var word []rune
	var quote rune
	quoted := false
	text := []rune(command + " ")
	for i := 0; i < len(text); i++ {
		switch r := text[i]; {
		case escapes && r == '\\' && i+2 < len(text) && strings.ContainsRune(escapable(quote), text[i+1]):
			i++
			word, quoted = append(word, text[i]), true
		case quote != 0 && r == quote:
			quote = 0
		case quote == 0 && (r == '"' || r == '\''):
			quote, quoted = r, true
		case quote != 0 || !unicode.IsSpace(r):
			word = append(word, r)
		case !quoted && slices.Contains([]string{"|", "||", "&", "&&", ";", "<", ">", ">>", "2>", "2>&1"}, string(word)):
			return nil, fmt.Errorf("%q needs a shell, and none is used: put the command in a script, or write sh -c '...'", string(word))
		case quoted:
			words, word, quoted = append(words, string(word)), word[:0], false
		case len(word) > 0:
			words, word = append(words, textfile.ExpandHome(string(word))), word[:0]
		}
	}
	if quote != 0 {
		return nil, fmt.Errorf("the quote %c in the command is never closed", quote)
	}
	if len(words) == 0 {
		return nil, errors.New("the command is empty")
	}
	return words, nil
}

func escapable(quote rune) string {
	switch quote {
	case '\'':
		return ""
	case '"':
		return `"\`
	}
	return ` '"\`
}
