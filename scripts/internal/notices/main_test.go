package main

import (
	"os"
	"path/filepath"
	"testing"
	"testing/fstest"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func noticesOf(t *testing.T, platform string, arguments ...string) (string, error) {
	packages, err := listPackages(platform, arguments)
	require.NoError(t, err)
	return notices(componentsOf(packages))
}

func TestEveryModuleOfTheCommandHasItsNotice(t *testing.T) {
	for _, platform := range []string{"linux/amd64", "darwin/arm64", "windows/amd64"} {
		text, err := noticesOf(t, platform, "../../../cmd/plandem-go")
		require.NoError(t, err)
		assert.Contains(t, text, "==== modernc.org/sqlite v")
		assert.Contains(t, text, "The Go Authors")
		assert.NotContains(t, text, "==== github.com/stretchr/testify")
		assert.True(t, utf8.ValidString(text))
	}
}

func TestOnlyWhatIsLinkedHasANotice(t *testing.T) {
	files := fstest.MapFS{}
	for name, text := range map[string]string{
		"go.mod":                  "module app\ngo 1.26\nrequire (\nx.test/lib v1.2.3\nx.test/bare v1.0.0\n)\nreplace x.test/lib => ./lib\nreplace x.test/bare => ./bare\n",
		"LICENSE":                 "our own terms",
		"main.go":                 "package main\nimport _ \"x.test/lib/used\"\n",
		"main_windows.go":         "package main\nimport _ \"x.test/bare\"\n",
		"bare/go.mod":             "module x.test/bare\n",
		"bare/bare.go":            "package bare\n",
		"lib/go.mod":              "module x.test/lib\ngo 1.26\n",
		"lib/License.txt":         "\xa9 the root's terms",
		"lib/LICENSES/MIT.txt":    "the folder's terms",
		"lib/used/NOTICE":         "the package's terms",
		"lib/used/license.go":     "package used\nimport _ \"embed\"\n//go:embed fonts/a.ttf\nvar font string\n",
		"lib/used/fonts/a.ttf":    "",
		"lib/used/fonts/OFL.txt":  "the font's terms",
		"lib/unused/COPYING":      "unused terms",
		"lib/unused/something.go": "package unused\n",
	} {
		files[name] = &fstest.MapFile{Data: []byte(text)}
	}
	folder := filepath.Join(t.TempDir(), "app")
	require.NoError(t, os.CopyFS(folder, files))
	t.Chdir(folder)

	text, err := noticesOf(t, "linux/amd64", ".")
	require.NoError(t, err)
	for _, wanted := range []string{"x.test/lib v1.2.3: License.txt", "© the root's terms", "the folder's terms", "the package's terms", "the font's terms"} {
		assert.Contains(t, text, wanted)
	}
	for _, unwanted := range []string{"our own terms", "unused terms", "go:embed", folder} {
		assert.NotContains(t, text, unwanted)
	}

	_, err = noticesOf(t, "windows/amd64", ".")
	assert.ErrorContains(t, err, "x.test/bare is linked into the program, but has no licence")
}
