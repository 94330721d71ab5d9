// Package pddl reads PDDL, classical or with numbers, and reports what is wrong with it, by
// file, line and column.
package pddl

import (
	"fmt"
	"strings"
)

// Source is the content of a file, in any common encoding, with the name that
// messages should give it.
type Source struct {
	Name string
	Data []byte
}

// Severity grades a Diagnostic.
type Severity string

// The severities.
const (
	// Warning marks what is suspicious but has a clear meaning.
	Warning Severity = "warning"
	// Invalid marks what is wrong.
	Invalid Severity = "error"
	// Unsupported marks PDDL that is beyond the planner, such as continuous effects.
	Unsupported Severity = "unsupported"
)

// Diagnostic is a message about a place in a file. Line and Column count from
// 1, and are 0 for the file as a whole. File is "" if the message is about none.
type Diagnostic struct {
	Severity     Severity
	File         string
	Line, Column int
	Message      string
	// Excerpt is the source line and a caret below it, or "".
	Excerpt string
}

// String reads "FILE:LINE:COLUMN: message", followed by the excerpt.
func (d Diagnostic) String() string {
	text := d.File
	if d.Line > 0 {
		text += fmt.Sprintf(":%d:%d", d.Line, d.Column)
	}
	if text != "" {
		text += ": "
	}
	if d.Severity == Warning {
		text += "warning: "
	}
	text += d.Message
	if d.Excerpt != "" {
		text += "\n" + d.Excerpt
	}
	return text
}

// Error lists the faults that keep an input from being used.
type Error struct{ Diagnostics []Diagnostic }

func (e *Error) Error() string {
	lines := make([]string, len(e.Diagnostics))
	for i, diagnostic := range e.Diagnostics {
		lines[i] = diagnostic.String()
	}
	return strings.Join(lines, "\n")
}
