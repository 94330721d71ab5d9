// Package suite turns a suite file or a folder of tasks, and the user's
// filters, into a Sweep: the full list of runs to make.
package suite

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/plandem-go/plandem/benchmarks"
	"github.com/plandem-go/plandem/internal/text/textfile"
	"github.com/plandem-go/plandem/planner"
)

// Version numbers the formats of suite files and of a saved Sweep.
const Version = 1

// Settings are what a suite says beside its tasks and algorithms.
type Settings struct {
	Version     int    `json:"version"`
	Description string `json:"description"`
	// Seeds are run on every task, and give a job its worlds. With none, a task
	// runs with the seeds that its list has rows for, or else with seed 0.
	Seeds        []int64 `json:"seeds,omitempty"`
	LimitSeconds float64 `json:"time_limit_seconds"`
	LimitMiB     int64   `json:"memory_limit_mib"`
	// Timed suites make one run at a time unless told otherwise.
	Timed bool `json:"timed,omitempty"`
	// GroundOnly says that peers are translators, which write no plan.
	GroundOnly bool          `json:"ground_only,omitempty"`
	Require    []Requirement `json:"require,omitempty"`
	Report     []Section     `json:"report,omitempty"`
}

// Requirement is a condition that fails a sweep, beside wrong answers.
type Requirement string

// The requirements.
const (
	// AllSolved wants every run of ours solved.
	AllSolved Requirement = "solved"
	// NoErrors allows time-outs, but no error or crash of ours.
	NoErrors Requirement = "no_errors"
	// ReferenceCounters compares the counters of eiucs and beauty with each
	// other and with the task list's.
	ReferenceCounters Requirement = "reference_counters"
)

// Section asks the report for one kind of analysis.
type Section struct {
	Kind  string `json:"kind"`
	Title string `json:"title,omitempty"`
	// Algorithms are compared with the Baselines; each kind says how.
	Algorithms []string `json:"algorithms,omitempty"`
	Baselines  []string `json:"baselines,omitempty"`
}

// file is the content of a suite file.
type file struct {
	Settings
	// Tasks names a task list, relative to the suite file.
	Tasks string `json:"tasks"`
	// Only, when not empty, names the tasks to take from the list.
	Only []string `json:"only"`
	// Root is what the list's paths start from: "public", "examples" or a
	// folder relative to the suite file.
	Root       string            `json:"root"`
	Algorithms []string          `json:"algorithms"`
	Define     map[string]string `json:"define"`
	// Alternatives are those of the Algorithms that are commands of the jobs' run.py.
	Alternatives []string `json:"alternatives"`
}

func usagef(format string, args ...any) error {
	return &planner.UsageError{Message: fmt.Sprintf(format, args...)}
}

// Names lists the built-in suites.
func Names() []string {
	entries, _ := benchmarks.Files.ReadDir("suites")
	names := make([]string, len(entries))
	for i, entry := range entries {
		names[i] = strings.TrimSuffix(entry.Name(), ".json")
	}
	return names
}

// load reads a built-in suite, a suite file or a folder of tasks.
func load(request Request) (file, []Task, error) {
	name := request.Suite
	if text, err := benchmarks.Files.ReadFile("suites/" + name + ".json"); err == nil {
		return parse(request, text, func(list string) ([]byte, error) {
			return fs.ReadFile(benchmarks.Files, path.Join("suites", list))
		})
	}
	info, err := os.Stat(name)
	if err != nil {
		return file{}, nil, usagef("--suite %s is no file, no folder and none of %s", name, strings.Join(Names(), ", "))
	}
	if info.IsDir() {
		tasks, err := findTasks(name, request.Out)
		settings := Settings{Version: Version, Description: "The tasks in " + name + ".", LimitSeconds: 60, LimitMiB: 4096}
		return file{Settings: settings, Algorithms: []string{"auto"}}, tasks, err
	}
	text, err := readText(name)
	if err != nil {
		return file{}, nil, err
	}
	return parse(request, text, func(list string) ([]byte, error) { return readText(beside(name, list)) })
}

func parse(request Request, text []byte, readList func(string) ([]byte, error)) (file, []Task, error) {
	var suite file
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&suite); err != nil {
		return file{}, nil, usagef("suite %s: %v", request.Suite, err)
	}
	if suite.Version != Version {
		return file{}, nil, usagef("suite %s has version %d; this program reads version %d", request.Suite, suite.Version, Version)
	}
	for _, requirement := range suite.Require {
		if requirement != AllSolved && requirement != NoErrors && requirement != ReferenceCounters {
			return file{}, nil, usagef("suite %s: unknown requirement %q", request.Suite, requirement)
		}
	}
	root, err := findRoot(request, suite.Root)
	if err != nil {
		return file{}, nil, err
	}
	list, err := readList(suite.Tasks)
	if err != nil {
		return file{}, nil, usagef("suite %s: cannot read its task list: %v", request.Suite, err)
	}
	tasks, err := parseTasks(list, root)
	if err != nil {
		return file{}, nil, usagef("%s: %v", suite.Tasks, err)
	}
	tasks, err = only(suite.Only, tasks)
	return suite, tasks, err
}

func only(names []string, tasks []Task) ([]Task, error) {
	for _, name := range names {
		if !slices.ContainsFunc(tasks, func(task Task) bool { return task.Name == name }) {
			return nil, usagef("the suite names the task %s, which its list does not have", name)
		}
	}
	return slices.DeleteFunc(tasks, func(task Task) bool { return len(names) > 0 && !slices.Contains(names, task.Name) }), nil
}

func readText(name string) ([]byte, error) {
	data, err := textfile.Read(name)
	if err != nil {
		return nil, usagef("%s: %v", name, err)
	}
	text, err := textfile.Decode(data)
	if err != nil {
		return nil, usagef("%s: %v", name, err)
	}
	return []byte(text), nil
}

// beside resolves a path that a file gives relative to itself.
func beside(owner, name string) string {
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(filepath.Dir(owner), name)
}
