package main

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const importer = `package main

import (
	"context"
	"fmt"
	"os"

	"github.com/plandem-go/plandem/planner"
)

func main() {
	task, err := planner.Load(context.Background(), os.Args[1], os.Args[2])
	if err != nil {
		panic(err)
	}
	result, err := planner.Solve(context.Background(), task, planner.Options{})
	if err != nil {
		panic(err)
	}
	fmt.Print(result.Plan.Cost)
}
`

func absolute(t *testing.T, path string) string {
	t.Helper()
	path, err := filepath.Abs(path)
	require.NoError(t, err)
	return path
}

// runIn runs a tool that must succeed, and returns its output.
func runIn(t *testing.T, folder, tool string, arguments ...string) string {
	t.Helper()
	p := prepare(t, tool, arguments...)
	p.Dir = folder
	return p.wait().expect(0).stdout
}

func TestAnotherModuleCanImportTheLibrary(t *testing.T) {
	const module = "github.com/plandem-go/plandem"
	folder := filepath.Dir(writeFile(t, "main.go", importer))
	require.NoError(t, os.WriteFile(filepath.Join(folder, "go.sum"), []byte(readFile(t, "../../go.sum")), 0o600))
	runIn(t, folder, "go", "mod", "init", "example.com/importer")
	runIn(t, folder, "go", "mod", "edit", "-require", module+"@v0.0.0", "-replace", module+"="+absolute(t, "../.."))
	assert.Equal(t, "5", runIn(t, folder, "go", "run", "-mod=mod", ".", absolute(t, plainDomain), absolute(t, plainProblem)))

	for dependency := range strings.FieldsSeq(runIn(t, folder, "go", "list", "-deps", ".")) {
		assert.NotRegexp(t, `^net/http|^database/|sqlite|gonum|urfave`, dependency)
	}
}

func TestNoMessageOfTheLibraryNamesAFlag(t *testing.T) {
	flags := strings.Join(spellings(new(run).newApp().Flags), "|")
	inString := regexp.MustCompile(`(?m)^[^/\n]*"[^"\n]*(` + flags + `)\b.*`)
	for _, folder := range []string{"estimators", "grounding", "internal", "pddl", "planner", "search", "statespace"} {
		require.NoError(t, filepath.WalkDir(filepath.Join("../..", folder), func(path string, _ fs.DirEntry, err error) error {
			if err == nil && strings.HasSuffix(path, ".go") && !strings.HasSuffix(path, "_test.go") {
				assert.Empty(t, inString.FindAllString(readFile(t, path), -1), path)
			}
			return err
		}))
	}
}
