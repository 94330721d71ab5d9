package propositional

import (
	"github.com/plandem-go/plandem/grounding/internal/interrupt"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/pddl/ast"
)

// Warning places a message in the task's source.
func (t *Task) Warning(pos ast.Pos, message string) pddl.Diagnostic {
	return pddl.Diagnostic{
		Severity: pddl.Warning, File: pos.File, Line: pos.Line, Column: pos.Column,
		Message: message, Excerpt: t.Lifted.Excerpt(pos),
	}
}

// Refuse aborts grounding with an error in the task's source.
func (t *Task) Refuse(pos ast.Pos, message string) {
	fault := t.Warning(pos, message)
	fault.Severity = pddl.Invalid
	interrupt.Abort(&pddl.Error{Diagnostics: []pddl.Diagnostic{fault}})
}
