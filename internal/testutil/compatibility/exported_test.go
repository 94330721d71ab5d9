package compatibility

import (
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const module = "github.com/plandem-go/plandem"

func isInternal(path string) bool {
	return strings.HasPrefix(path, module) && strings.Contains(path+"/", "/internal/")
}

// compiled returns an importer for the module and the paths of its public packages.
func compiled(t *testing.T) (types.Importer, []string) {
	listing, err := exec.Command("go", "list", "-pgo=off", "-export", "-deps", "-f", "{{.ImportPath}} {{.Name}} {{.Export}}", module+"/...").Output()
	require.NoError(t, err)
	var public []string
	files := map[string]string{}
	for line := range strings.Lines(string(listing)) {
		fields := strings.SplitN(strings.TrimSuffix(line, "\n"), " ", 3)
		path, name := fields[0], fields[1]
		if files[path] = fields[2]; strings.HasPrefix(path, module) && !isInternal(path) && name != "main" && files[path] != "" {
			public = append(public, path)
		}
	}
	return importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(files[path]) }), public
}

// internalTypes lists those that a user of a type can reach.
func internalTypes(t types.Type, seen map[types.Type]bool) (found []string) {
	if seen[t] {
		return nil
	}
	seen[t] = true
	if named, ok := t.(interface{ Obj() *types.TypeName }); ok {
		if owner := named.Obj().Pkg(); owner != nil && isInternal(owner.Path()) {
			return []string{t.String()}
		}
	}
	for _, part := range visibleParts(t) {
		found = append(found, internalTypes(part, seen)...)
	}
	return found
}

func visibleParts(t types.Type) (parts []types.Type) {
	switch t := t.(type) {
	case *types.Alias:
		return []types.Type{t.Rhs()}
	case *types.Named:
		parts = append(slices.Collect(t.TypeArgs().Types()), t.Underlying())
		for parameter := range t.TypeParams().TypeParams() {
			parts = append(parts, parameter)
		}
		for method := range t.Methods() {
			parts = appendIf(parts, method.Exported(), method)
		}
	case *types.Interface:
		for method := range t.Methods() {
			parts = appendIf(parts, method.Exported(), method)
		}
		parts = slices.AppendSeq(parts, t.EmbeddedTypes())
	case *types.Struct:
		for field := range t.Fields() {
			parts = appendIf(parts, field.Exported() || field.Embedded(), field)
		}
	case *types.Tuple:
		for variable := range t.Variables() {
			parts = append(parts, variable.Type())
		}
	case *types.Union:
		for term := range t.Terms() {
			parts = append(parts, term.Type())
		}
	case *types.Signature:
		return []types.Type{t.Params(), t.Results()}
	case *types.TypeParam:
		return []types.Type{t.Constraint()}
	case *types.Map:
		return []types.Type{t.Key(), t.Elem()}
	case interface{ Elem() types.Type }:
		return []types.Type{t.Elem()}
	}
	return parts
}

func appendIf(parts []types.Type, visible bool, member types.Object) []types.Type {
	if visible {
		return append(parts, member.Type())
	}
	return parts
}

// leaks maps a package's exported names to the internal types that they mention.
func leaks(pkg *types.Package) map[string][]string {
	found := map[string][]string{}
	for _, name := range pkg.Scope().Names() {
		if mentioned := internalTypes(pkg.Scope().Lookup(name).Type(), map[types.Type]bool{}); token.IsExported(name) && mentioned != nil {
			found[name] = mentioned
		}
	}
	return found
}

func TestNoExportedNameMentionsAnInternalType(t *testing.T) {
	packages, public := compiled(t)
	require.Contains(t, public, module+"/planner")
	for _, path := range public {
		pkg, err := packages.Import(path)
		require.NoError(t, err)
		assert.Empty(t, leaks(pkg), path)
	}
}

func TestEveryWayToMentionATypeIsSeen(t *testing.T) {
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, "p.go", `package p
		import "`+module+`/internal/fixed"
		type hidden struct{ Field fixed.Scale }
		type Alias = fixed.Scale
		type Promoted struct{ hidden }
		type Method int
		func (Method) Get() []fixed.Scale { return nil }
		type Interface interface{ Set(func(map[int]*fixed.Scale)) }
		func Generic[T int | fixed.Scale](T) {}
		var Variable chan hidden
		type Clean struct{ scale fixed.Scale }`, 0)
	require.NoError(t, err)
	packages, _ := compiled(t)
	pkg, err := (&types.Config{Importer: packages}).Check("p", files, []*ast.File{file}, nil)
	require.NoError(t, err)
	found := leaks(pkg)
	assert.Len(t, found, 6)
	assert.NotContains(t, found, "Clean")
}
