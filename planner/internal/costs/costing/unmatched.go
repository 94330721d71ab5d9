package costing

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/pddl/ast"
	"github.com/plandem-go/plandem/planner/internal/softgoals"
)

// CheckCover fails if a table lacks a place that the actions need, and warns of
// those that it has no route for.
func (e External) CheckCover(actions []fdr.Action) error {
	table, ok := e.Estimator.(tabular)
	if !ok {
		return nil
	}
	warnings, err := table.Cover(func(yield func(string, []string) bool) {
		for _, action := range actions {
			if !softgoals.IsInternal(action.Name) && !yield(action.Name, action.Args) {
				return
			}
		}
	})
	if err != nil {
		return Failure{err}
	}
	for _, warning := range warnings {
		e.Warn(warning)
	}
	return nil
}

// WarnOfUnmatched reports what the estimator mentions and the task lacks. It
// follows Costs, and takes the ground actions that the ledger does not have.
func (e External) WarnOfUnmatched(task *ast.Task, others []fdr.Action) {
	description := e.Estimator.Describe()
	names := slices.AppendSeq(slices.Clone(description.Actions), maps.Keys(description.Ignores))
	slices.Sort(names)
	for _, name := range slices.Compact(names) {
		isAction := slices.ContainsFunc(task.Actions, func(schema ast.Action) bool { return strings.EqualFold(schema.Name, name) })
		if !isAction && !containsFold(description.Functions, name) {
			e.warn(fmt.Sprintf("the estimator names the action %q, which the domain does not have", name))
		}
	}
	if table, ok := e.Estimator.(tabular); ok {
		for _, action := range others {
			table.Ladder(action.Name, action.Args)
		}
		for _, warning := range table.Unmatched() {
			e.Warn(warning)
		}
	}
}

// WarnOfImpossible is WarnOfUnmatched for a task that is not grounded. It
// judges a table's rows by their names and their number of arguments alone.
func (e External) WarnOfImpossible(task *ast.Task) {
	if table, ok := e.Estimator.(tabular); ok {
		objects := map[string]bool{"*": true}
		for _, name := range task.Objects {
			objects[name] = true
		}
		table.MatchAll(func(action string, args []string) bool {
			fits := func(schema ast.Action) bool { return schema.Name == action && len(schema.Parameters) == len(args) }
			return slices.ContainsFunc(task.Actions, fits) && !slices.ContainsFunc(args, func(arg string) bool { return !objects[arg] })
		})
	}
	e.WarnOfUnmatched(task, nil)
}
