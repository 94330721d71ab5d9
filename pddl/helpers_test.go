package pddl_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/pddl/ast"
)

func readSource(t testing.TB, path ...string) pddl.Source {
	t.Helper()
	name := filepath.Join(path...)
	data, err := os.ReadFile(name)
	require.NoError(t, err)
	return pddl.Source{Name: name, Data: data}
}

// edits lists pairs of old and new text, for whichever file has the old.
type edits []string

// parseEdited parses the plain case after some edits.
func parseEdited(t *testing.T, changes edits) (*ast.Task, []pddl.Diagnostic, error) {
	t.Helper()
	domain := string(readSource(t, "testdata/cases/plain/domain.pddl").Data)
	problem := string(readSource(t, "testdata/cases/plain/problem.pddl").Data)
	for pair := range slices.Chunk(changes, 2) {
		require.Contains(t, domain+problem, pair[0])
		domain, problem = strings.ReplaceAll(domain, pair[0], pair[1]), strings.ReplaceAll(problem, pair[0], pair[1])
	}
	return pddl.Parse(t.Context(), pddl.Source{Name: "D", Data: []byte(domain)}, pddl.Source{Name: "P", Data: []byte(problem)})
}

// meaning spells what a task says, without the places where it says so.
func meaning(task *ast.Task) []string {
	printer := ast.Printer{Task: task}
	lines := []string{"goal " + printer.Condition(task.Goal), fmt.Sprint(task.Metric != nil, task.InitialCost)}
	for _, atom := range task.Init {
		lines = append(lines, printer.Atom(atom))
	}
	for _, function := range task.Functions {
		for _, entry := range function.Values {
			lines = append(lines, fmt.Sprint(function.Name, entry.Args, entry.Value))
		}
	}
	for _, action := range task.Actions {
		printer.Variables = action.Parameters
		line := action.Name + printer.Condition(action.Precondition)
		for _, parameter := range action.Parameters {
			line += fmt.Sprint(parameter.Name, task.Types[parameter.Type])
		}
		for _, effect := range action.Effects {
			line += fmt.Sprint(effect.Add, effect.Drop)
		}
		for _, cost := range action.Costs {
			line += fmt.Sprint(cost.Amount.Kind, cost.Amount.Args)
		}
		lines = append(lines, line)
	}
	slices.Sort(lines)
	return lines
}

// headlines gives each diagnostic's first line.
func headlines(diagnostics []pddl.Diagnostic) []string {
	var lines []string
	for _, diagnostic := range diagnostics {
		line, _, _ := strings.Cut(diagnostic.String(), "\n")
		lines = append(lines, line)
	}
	return lines
}

func faultsOf(t *testing.T, err error) []pddl.Diagnostic {
	t.Helper()
	var faults *pddl.Error
	require.ErrorAs(t, err, &faults)
	return faults.Diagnostics
}
