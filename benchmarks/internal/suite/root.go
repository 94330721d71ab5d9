package suite

import (
	"io/fs"
	"os"
	"path/filepath"

	"github.com/plandem-go/plandem/benchmarks/internal/safefile"
	"github.com/plandem-go/plandem/examples"
)

// PublicVariable names the environment variable that locates the public tasks.
const PublicVariable = "PLANDEM_BENCHMARKS"

// findRoot returns the folder that a task list's paths start from.
func findRoot(request Request, root string) (string, error) {
	switch root {
	case "public":
		if request.Public == "" {
			return "", usagef("suite %s needs the public tasks: fetch them with scripts/download-benchmarks.sh and set %s to their folder",
				request.Suite, PublicVariable)
		}
		return filepath.Abs(request.Public)
	case "examples":
		folder, err := filepath.Abs(filepath.Join(request.Out, "examples"))
		if err != nil {
			return "", err
		}
		return folder, unpack(examples.Files, ".", folder)
	default:
		return filepath.Abs(beside(request.Suite, root))
	}
}

// unpack copies one embedded folder, by its own name, into a real one.
func unpack(files fs.FS, root, folder string) error {
	return fs.WalkDir(files, root, func(name string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		target := filepath.Join(folder, name)
		if entry.IsDir() {
			return os.MkdirAll(target, 0o755)
		}
		data, err := fs.ReadFile(files, name)
		if err != nil {
			return err
		}
		return safefile.Replace(target, data)
	})
}
