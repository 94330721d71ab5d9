package planner

import (
	"context"
	"fmt"
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/pddl/ast"
	"github.com/plandem-go/plandem/planner/internal/costs/costing"
	"github.com/plandem-go/plandem/planner/internal/functions/restate"
)

// describeFor shows a task to an estimator that may only then name its functions, as a table does.
// Its faults are left for the run to report.
func describeFor(ctx context.Context, task *ast.Task, estimator estimators.Estimator) estimators.Description {
	if estimator == nil {
		return estimators.Description{}
	}
	if reader, ok := estimator.(estimators.TaskReader); ok && (!suppliesFunctions(estimator) || costing.IsInMemory(estimator)) {
		_ = reader.ReadTask(ctx, task)
	}
	return estimator.Describe()
}

// withSomeValues gives each estimated function a value, so that no lint says that it has none.
func withSomeValues(original *ast.Task, description estimators.Description) *ast.Task {
	task := *original
	task.Functions = slices.Clone(task.Functions)
	for i, function := range task.Functions {
		if costing.About(description, function.Name, nil).Function != "" {
			task.Functions[i].Values = []ast.FunctionValue{{Args: make([]int32, function.Arity), Value: new(big.Rat)}}
		}
	}
	return &task
}

// warnOfPricedFunctions speaks up where an estimator prices an action whose PDDL cost
// reads a function that also moves the state, which then goes by the PDDL's numbers.
func (o Options) warnOfPricedFunctions(task *ast.Task) {
	if o.Estimator == nil {
		return
	}
	description := o.Estimator.Describe()
	for _, shared := range restate.SharedWithCosts(task) {
		isSupplied := costing.About(description, shared.Function, nil).Function != ""
		if isSupplied || !costing.Covers(description, shared.Action) {
			continue
		}
		at := shared.Pos
		o.OnWarning(pddl.Diagnostic{
			Severity: pddl.Warning, File: at.File, Line: at.Line, Column: at.Column, Excerpt: task.Excerpt(at),
			Message: fmt.Sprintf("the estimator prices %s, whose PDDL cost reads %s, but here that function still has the PDDL's values, so a plan may fail when it is carried out; "+
				`list %s under the estimator's "functions" to have it estimated wherever it is read (see docs/functions.md)`, shared.Action, shared.Function, shared.Function),
		})
	}
}
