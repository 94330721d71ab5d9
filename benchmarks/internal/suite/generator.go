package suite

import (
	"fmt"
	"io/fs"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/plandem-go/plandem/benchmarks"
)

// folderPlaceholder, among a generated task's flags, stands for the folder of its files.
const folderPlaceholder = "{task}"

// generateTasks writes the scripts, and the tasks that they make, into the sweep's folder.
func generateTasks(tasks []Task, out string) error {
	if !slices.ContainsFunc(tasks, func(task Task) bool { return task.Job != nil || task.generator != nil }) {
		return nil
	}
	python, err := findPython()
	if err != nil {
		return err
	}
	out, err = filepath.Abs(out)
	if err != nil {
		return err
	}
	for _, scripts := range []string{"jobs", "generators"} {
		if err := unpack(benchmarks.Files, scripts, out); err != nil {
			return err
		}
	}
	for i := range tasks {
		task := &tasks[i]
		if task.Job != nil {
			err = task.generateWorld(python, filepath.Join(out, "jobs"))
		} else if task.generator != nil {
			err = task.convert(python, filepath.Join(out, "generators"))
		}
		if err != nil {
			return usagef("generating %s: %v", task.Name, err)
		}
	}
	return nil
}

// convert replaces a task's files by those that its generator makes of them.
func (t *Task) convert(python, scripts string) error {
	script := t.generator[0] + ".py"
	if _, err := fs.Stat(benchmarks.Files, "generators/"+script); err != nil {
		return fmt.Errorf("there is no generator %s", t.generator[0])
	}
	folder := filepath.Join(scripts, fingerprint(t.Name))
	sources := slices.DeleteFunc([]string{t.Domain, t.Problem}, func(name string) bool { return name == "" })
	if err := runScript(slices.Concat([]string{python, filepath.Join(scripts, script), folder}, sources, t.generator[1:])); err != nil {
		return err
	}
	t.Domain = filepath.Join(folder, "domain.pddl")
	t.Problem = filepath.Join(folder, "problem.pddl")
	for i, flag := range t.Flags {
		t.Flags[i] = strings.ReplaceAll(flag, folderPlaceholder, folder)
	}
	return nil
}

func runScript(words []string) error {
	if output, err := exec.Command(words[0], words[1:]...).CombinedOutput(); err != nil {
		return fmt.Errorf("%w: %s", err, strings.TrimSpace(string(output)))
	}
	return nil
}
