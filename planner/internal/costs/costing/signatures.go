package costing

import (
	"fmt"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/pddl/ast"
	"github.com/plandem-go/plandem/planner/internal/costs/given"
)

// Signatures holds the arguments of volunteered answers against a task's objects and types.
type Signatures struct {
	task    *ast.Task
	objects map[string]ast.Term
}

// NewSignatures indexes a task's objects.
func NewSignatures(task *ast.Task) *Signatures {
	s := &Signatures{task: task, objects: map[string]ast.Term{}}
	for i, name := range task.Objects {
		s.objects[name] = ast.Term(i)
	}
	return s
}

// Misfit returns a warning if a question names no action or value of the task, and else "".
// An argument that its schema ignores may be anything.
func (s *Signatures) Misfit(question estimators.Request, schema *given.Schema) string {
	var why string
	for _, function := range s.task.Functions {
		if function.Name != question.Function {
			continue
		}
		if why = s.misfitFor(function.Parameters, question.Args, schema); why == "" {
			return ""
		}
	}
	for i := range s.task.Actions {
		action := &s.task.Actions[i]
		if action.Name != question.Action || len(action.Parameters) != len(question.Args) {
			continue
		}
		if why = s.misfitFor(action.Parameters, question.Args, schema); why == "" {
			return ""
		}
	}
	return fmt.Sprintf(`the estimator's "also" is about %.200s, but %s; such answers are passed over`, question, why)
}

func (s *Signatures) misfitFor(parameters []ast.Variable, args []string, schema *given.Schema) string {
	for at, arg := range args {
		if schema.IsIgnored(at) {
			continue
		}
		object, exists := s.objects[arg]
		if !exists {
			return fmt.Sprintf("the task has no object %.80q", arg)
		}
		if at >= len(parameters) { // of a function that is not declared
			continue
		}
		if kind := &s.task.Types[parameters[at].Type]; !kind.Has(object) {
			return fmt.Sprintf("%.80s is not of the type %s", arg, kind.Name)
		}
	}
	return ""
}
