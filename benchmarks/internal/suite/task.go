package suite

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"os"
	"slices"
	"strings"
)

// Task is a PDDL task with what is known about it.
type Task struct {
	Name string `json:"name"`
	// Group is the domain that reports list it under.
	Group string `json:"group"`
	// Domain and Problem are absolute paths, and Digest identifies their content.
	Domain  string `json:"domain"`
	Problem string `json:"problem"`
	Digest  string `json:"digest"`
	// Flags are added to each of our runs.
	Flags []string `json:"flags,omitempty"`
	// Cost is the optimal PDDL cost, where known.
	Cost *float64 `json:"cost,omitempty"`
	// Best is the cost of the best plan known, where that may not be optimal.
	Best *float64 `json:"best,omitempty"`
	// Original names the task that a generator made this one of.
	Original string `json:"original,omitempty"`
	// References are by seed of the hash estimator.
	References map[int64]Reference `json:"references,omitempty"`
	// Job is nil for a task without a generated world.
	Job *Job `json:"job,omitempty"`
	// Skips names the algorithms that the task list keeps for other tasks.
	Skips []string `json:"skips,omitempty"`

	// generator is a script's name and arguments, if Domain and Problem are only its input.
	generator []string
}

func (t *Task) takes(algorithm *Algorithm) bool {
	if t.Job == nil && algorithm.Alternative || t.Job != nil && algorithm.Peer != nil {
		return false
	}
	return !slices.Contains(t.Skips, strings.TrimSuffix(algorithm.Name, OlderSuffix))
}

// Overrules reports whether its estimator may be wrong and is then overruled, so
// that the bounds of a run on it need not be true.
func (t *Task) Overrules() bool {
	return (&Algorithm{Flags: t.Flags}).Flag("on-conflict") == "trust-later"
}

// Reference is what other planners found under the hash estimator. Unknown
// values are nil.
type Reference struct {
	LStar       *float64 `json:"l_star"`
	EIUCSCalls  *float64 `json:"eiucs_l3"`
	BeautyCalls *float64 `json:"beauty_l3"`
}

func (t *Task) digest() (string, error) {
	files := []string{t.Domain, t.Problem}
	if t.Job != nil {
		files = append(files, t.Job.files()...)
	}
	var contents []string
	for _, name := range files {
		data, err := os.ReadFile(name)
		if err != nil {
			return "", fmt.Errorf("task %s: %w", t.Name, err)
		}
		contents = append(contents, string(data))
	}
	return fingerprint(contents...), nil
}

// Verify checks that the task's files are here and still as the sweep saw them.
func (t *Task) Verify() error {
	digest, err := t.digest()
	if err == nil && digest != t.Digest {
		return usagef("task %s has changed since the sweep began: give --suite again, which keeps the other tasks' results", t.Name)
	}
	return err
}

func fingerprint(parts ...string) string {
	hash := sha256.New()
	for _, part := range parts {
		_, _ = fmt.Fprintf(hash, "%d:%s", len(part), part)
	}
	return hex.EncodeToString(hash.Sum(nil)[:10])
}
