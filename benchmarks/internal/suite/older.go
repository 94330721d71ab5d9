package suite

import (
	"os"
	"os/exec"
	"path/filepath"
)

// OlderSuffix ends the name of an algorithm that another binary of ours runs.
const OlderSuffix = "@older"

// Binary is another build of our planner.
type Binary struct {
	Path   string `json:"path"`
	Digest string `json:"digest"`
}

// withOlder has each of our algorithms followed by its twin on another binary.
func withOlder(algorithms []Algorithm, program string) (both []Algorithm, err error) {
	if program == "" {
		return algorithms, nil
	}
	path, err := locate(program)
	if err != nil {
		return nil, usagef("--older: %v", err)
	}
	content, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	older := &Binary{path, fingerprint(string(content))}
	for _, algorithm := range algorithms {
		both = append(both, algorithm)
		if algorithm.Ours() {
			both = append(both, Algorithm{Name: algorithm.Name + OlderSuffix, Flags: algorithm.Flags, Older: older})
		}
	}
	return both, nil
}

// locate returns a program's absolute path, as runs start in other folders.
func locate(program string) (string, error) {
	path, err := exec.LookPath(program)
	if err != nil {
		return "", err
	}
	return filepath.Abs(path)
}
