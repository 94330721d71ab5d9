package suite

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/plandem-go/plandem/benchmarks/internal/safefile"
)

const sweepFile = "sweep.json"

// Sweep is a suite after filtering, complete enough to be resumed or reported
// on without the suite or the command line.
type Sweep struct {
	Settings
	Name       string   `json:"name"`
	Invocation []string `json:"invocation"`
	// WorkDir is where our planner runs, so that its flags may name relative paths.
	WorkDir    string      `json:"work_dir"`
	Algorithms []Algorithm `json:"algorithms"`
	Tasks      []Task      `json:"tasks"`
	// VAL, when not empty, is the path of the validator that checks our plans too.
	VAL string `json:"val,omitempty"`
}

// TimeLimit is each run's limit on wall time.
func (s *Sweep) TimeLimit() time.Duration {
	return time.Duration(s.LimitSeconds * float64(time.Second))
}

// MemoryLimit is each run's limit in bytes.
func (s *Sweep) MemoryLimit() int64 { return s.LimitMiB << 20 }

// Threads is the most cores that any run takes.
func (s *Sweep) Threads() int {
	threads := 1
	for i := range s.Algorithms {
		threads = max(threads, s.Algorithms[i].Threads())
	}
	return threads
}

// Instance is a task with a seed. Runs that take no seed have the task's first.
type Instance struct {
	Task *Task
	Seed int64
}

// Run is one process to start.
type Run struct {
	Instance
	Algorithm *Algorithm
	// Key identifies everything that the result depends on but our own build.
	Key string
	// Batch numbers the instance. Its runs follow each other on one machine, so
	// that a drift in speed falls on all algorithms alike.
	Batch int
}

func (r Run) String() string {
	if r.Algorithm.Seeded() {
		return fmt.Sprintf("%s on %s, seed %d", r.Algorithm.Name, r.Task.Name, r.Seed)
	}
	return r.Algorithm.Name + " on " + r.Task.Name
}

// Runs lists the sweep's runs in the order in which they start.
func (s *Sweep) Runs() []Run {
	var runs []Run
	batch := 0
	for t := range s.Tasks {
		for position, seed := range s.seedsOf(&s.Tasks[t]) {
			for a := range s.Algorithms {
				run := Run{Instance: Instance{&s.Tasks[t], seed}, Algorithm: &s.Algorithms[a], Batch: batch}
				if (position == 0 || run.Algorithm.Seeded()) && run.Task.takes(run.Algorithm) {
					run.Key = s.key(run)
					runs = append(runs, run)
				}
			}
			if len(runs) > 0 {
				batch = runs[len(runs)-1].Batch + 1
			}
		}
	}
	return runs
}

func (s *Sweep) seedsOf(task *Task) []int64 {
	switch {
	case len(s.Seeds) > 0:
		return s.Seeds
	case len(task.References) > 0:
		return slices.Sorted(maps.Keys(task.References))
	}
	return []int64{0}
}

func (s *Sweep) key(run Run) string {
	parts := append([]string{run.String(), run.Task.Digest, fmt.Sprint(s.LimitSeconds, s.LimitMiB)}, run.Algorithm.Flags...)
	if peer := run.Algorithm.Peer; peer != nil {
		parts = slices.Concat(parts, peer.Command, []string{peer.EvaluationsPattern, peer.SearchTimePattern})
	}
	if older := run.Algorithm.Older; older != nil {
		parts = append(parts, older.Digest)
	}
	if s.VAL != "" && run.Algorithm.Ours() {
		parts = append(parts, "checked by VAL")
	}
	return fingerprint(parts...)
}

// Save writes the sweep into its folder.
func (s *Sweep) Save(dir string) error {
	return safefile.ReplaceJSON(filepath.Join(dir, sweepFile), s)
}

// Open reads the sweep that was saved in a folder.
func Open(dir string) (*Sweep, error) {
	var sweep Sweep
	name := filepath.Join(dir, sweepFile)
	text, err := os.ReadFile(name)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, usagef("%s holds no sweep: start one with --suite", dir)
	} else if err != nil {
		return nil, err
	}
	if err := json.Unmarshal(text, &sweep); err != nil {
		return nil, usagef("%s is damaged (%v): give --suite again, which keeps the results", name, err)
	}
	if sweep.Version != Version || len(sweep.Algorithms) == 0 {
		return nil, usagef("%s is no sweep of version %d", name, Version)
	}
	return &sweep, nil
}
