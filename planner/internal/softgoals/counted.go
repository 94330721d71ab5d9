package softgoals

import (
	"context"
	"math/big"

	"github.com/plandem-go/plandem/pddl/ast"
)

// Counted serves a metric that is no sum of costs. Forgoing a preference then costs
// nothing, but raises an internal number, which the returned task's metric reads in
// place of is-violated. The error is that of the context.
func Counted(ctx context.Context, task *ast.Task) (*ast.Task, error) {
	e, metric := newEncoder(task), *task.Metric
	e.counts = map[string]*ast.Expression{}
	metric.Value = e.withCounts(metric.Value)
	e.Task.Metric = &metric
	_, err := e.finish(ctx)
	return e.Task, err
}

func (e *encoder) withCounts(x *ast.Expression) *ast.Expression {
	if x.Kind == ast.Violations {
		name := e.Unrewarded.Preferences[x.Function].Name
		if e.counts[name] == nil {
			e.counts[name] = newCount(e.Task, "violations-"+name)
		}
		return e.counts[name]
	}
	counted := *x
	counted.Parts = nil
	for _, part := range x.Parts {
		counted.Parts = append(counted.Parts, e.withCounts(part))
	}
	return &counted
}

// newCount adds an internal number that starts at 0.
func newCount(task *ast.Task, name string) *ast.Expression {
	start := []ast.FunctionValue{{Value: new(big.Rat), Pos: task.Metric.Pos}}
	task.Functions = append(task.Functions, ast.Function{Name: Mark + name, Changes: true, Values: start})
	return &ast.Expression{Kind: ast.Call, Function: len(task.Functions) - 1, Pos: task.Metric.Pos}
}
