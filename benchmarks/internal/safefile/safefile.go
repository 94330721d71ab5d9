// Package safefile has the file operations that let sweeps share a folder and
// survive being killed.
package safefile

import (
	"encoding/json"
	"errors"
	"os"
	"path/filepath"

	"github.com/plandem-go/plandem/internal/heldfile"
)

// Replace writes a file so that readers see the old content or the new, never a part.
func Replace(name string, data []byte) error {
	if err := os.MkdirAll(filepath.Dir(name), 0o755); err != nil {
		return err
	}
	draft, err := os.CreateTemp(filepath.Dir(name), ".draft-*")
	if err != nil {
		return err
	}
	_, err = draft.Write(data)
	if err = errors.Join(err, draft.Chmod(0o644), draft.Close()); err != nil {
		_ = os.Remove(draft.Name())
		return err
	}
	return heldfile.Replace(draft.Name(), name)
}

// ReplaceJSON is Replace with a value's JSON.
func ReplaceJSON[T any](name string, value T) error {
	text, err := json.MarshalIndent(value, "", " ")
	if err != nil {
		return err
	}
	return Replace(name, append(text, '\n'))
}
