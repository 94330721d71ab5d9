package propositional

import (
	"github.com/plandem-go/plandem/internal/lifted"
	"github.com/plandem-go/plandem/pddl"
)

// Diagnose places a message in the task's source.
func Diagnose(severity pddl.Severity, pos lifted.Pos, message string) pddl.Diagnostic {
	return pddl.Diagnostic{Severity: severity, File: pos.File, Line: pos.Line, Column: pos.Column, Message: message}
}
