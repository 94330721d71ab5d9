package grounding_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/grounding"
	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/testutil/oracle"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/pddl/ast"
)

func parse(tb testing.TB, domain, problem string) *ast.Task {
	tb.Helper()
	task, _, err := pddl.Parse(tb.Context(), pddl.Source{Name: "domain.pddl", Data: []byte(domain)}, pddl.Source{Name: "problem.pddl", Data: []byte(problem)})
	require.NoError(tb, err, "%s\n%s", domain, problem)
	return task
}

func mustGround(tb testing.TB, task *ast.Task, keepState bool) *fdr.Task {
	tb.Helper()
	result, _, err := grounding.Ground(tb.Context(), task, grounding.Options{KeepState: keepState})
	require.NoError(tb, err)
	oracle.RequireWellFormed(tb, result)
	return result
}
