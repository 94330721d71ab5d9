package suite

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/plandem-go/plandem/benchmarks"
)

// Job is the generated world of a task whose costs come from an estimator. The
// scripts in benchmarks/jobs make it, estimate in it and price plans in it.
type Job struct {
	// Arguments go to the generator. Earlier, if any, make the job that is solved
	// first, unmeasured, by an algorithm that keeps a {cache}.
	Arguments []string `json:"arguments"`
	Earlier   []string `json:"earlier,omitempty"`
	// Python and Scripts are the interpreter and the scripts' folder.
	Python  string `json:"python"`
	Scripts string `json:"scripts"`
	// Latency is the pretended seconds of a call at each level.
	Latency []float64 `json:"latency"`
	// Functions says that the estimator supplies PDDL functions, so that only the
	// job's world can judge a plan.
	Functions bool `json:"functions,omitempty"`
	// Questions is how many calls precomputing takes, or 0 if the job does not say.
	Questions int `json:"questions,omitempty"`
}

// EstimatesFunctions reports whether the PDDL lacks values that the task's estimator supplies.
func (t *Task) EstimatesFunctions() bool { return t.Job != nil && t.Job.Functions }

// Dir is the folder of the world that some arguments make.
func (j *Job) Dir(arguments []string) string {
	return filepath.Join(j.Scripts, fingerprint(arguments...))
}

// Command is one of run.py's commands on the world that some arguments make.
func (j *Job) Command(name string, arguments []string) []string {
	return []string{j.Python, filepath.Join(j.Scripts, "run.py"), name, j.Dir(arguments)}
}

// files lists what a job's results depend on beside its PDDL.
func (j *Job) files() []string {
	names, _ := fs.Glob(benchmarks.Files, "jobs/*.py")
	for i, name := range names {
		names[i] = filepath.Join(j.Scripts, filepath.Base(name))
	}
	names = append(names, filepath.Join(j.Dir(j.Arguments), "job.json"))
	if len(j.Earlier) > 0 {
		names = append(names, filepath.Join(j.Dir(j.Earlier), "job.json"))
	}
	return names
}

// seedJobs makes a task of each job and seed.
func seedJobs(tasks []Task, seeds []int64) (seeded []Task) {
	if len(seeds) == 0 {
		seeds = []int64{1}
	}
	for _, task := range tasks {
		if task.Job == nil {
			seeded = append(seeded, task)
			continue
		}
		for _, seed := range seeds {
			world, flag := task, []string{"--seed", fmt.Sprint(seed)}
			world.Name = fmt.Sprintf("%s, seed %d", task.Name, seed)
			world.Job = &Job{Arguments: slices.Concat(task.Job.Arguments, flag)}
			if len(task.Job.Earlier) > 0 {
				world.Job.Earlier = slices.Concat(task.Job.Earlier, flag)
			}
			seeded = append(seeded, world)
		}
	}
	return seeded
}

func (t *Task) generateWorld(python, scripts string) error {
	t.Job.Python, t.Job.Scripts = python, scripts
	t.Domain, t.Problem = t.Job.PDDL(t.Job.Arguments)
	return t.Job.generate()
}

// PDDL names the files of the world that some arguments make.
func (j *Job) PDDL(arguments []string) (domain, problem string) {
	return filepath.Join(j.Dir(arguments), "domain.pddl"), filepath.Join(j.Dir(arguments), "problem.pddl")
}

func (j *Job) generate() error {
	for _, arguments := range [][]string{j.Arguments, j.Earlier} {
		if len(arguments) == 0 {
			continue
		}
		if err := runScript(append(j.Command("generate", arguments), arguments...)); err != nil {
			return err
		}
	}
	text, err := os.ReadFile(filepath.Join(j.Dir(j.Arguments), "job.json"))
	if err != nil {
		return err
	}
	var saved Job
	err = json.Unmarshal(text, &saved)
	j.Latency = saved.Latency
	j.Functions = saved.Functions
	j.Questions = saved.Questions
	return err
}

// findPython returns the interpreter itself: a version manager's wrapper would
// add its own start-up to every run.
func findPython() (string, error) {
	var failures error
	for _, name := range []string{"python3", "python"} {
		path, err := exec.Command(name, "-c", "import sys; assert sys.version_info >= (3, 10); print(sys.executable)").Output()
		if err == nil {
			return strings.TrimSpace(string(path)), nil
		}
		failures = errors.Join(failures, err)
	}
	return "", usagef("jobs and generators need Python 3.10 or later: %v", failures)
}
