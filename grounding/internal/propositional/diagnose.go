package propositional

import (
	"errors"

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
func (t *Task) Refuse(pos ast.Pos, message string) { interrupt.Abort(t.invalid(pos, message)) }

// ErrNegativeCost marks the error of RefuseNegativeCost.
var ErrNegativeCost = errors.New("a cost may be negative")

type negativeCostError struct{ error }

func (e negativeCostError) Unwrap() []error { return []error{e.error, ErrNegativeCost} }

// RefuseNegativeCost is Refuse with an error that is also ErrNegativeCost.
func (t *Task) RefuseNegativeCost(pos ast.Pos, message string) {
	interrupt.Abort(negativeCostError{t.invalid(pos, message)})
}

func (t *Task) invalid(pos ast.Pos, message string) error {
	fault := t.Warning(pos, message)
	fault.Severity = pddl.Invalid
	return &pddl.Error{Diagnostics: []pddl.Diagnostic{fault}}
}
