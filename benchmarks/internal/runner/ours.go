package runner

import (
	"cmp"
	"encoding/json"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/plandem-go/plandem/benchmarks/internal/process"
	"github.com/plandem-go/plandem/benchmarks/internal/results"
	"github.com/plandem-go/plandem/benchmarks/internal/suite"
)

// grounded is the status of a run with --ground-only.
const grounded results.Outcome = "ok"

// cachePlaceholder, among an algorithm's flags, stands for a file that only this run sees.
const cachePlaceholder = "{cache}"

func (r *Runner) prepareOurs(job *process.Job, run suite.Run) {
	task := []string{run.Task.Domain, run.Task.Problem}
	if world := run.Task.Job; world != nil {
		task = jobArguments(world, world.Arguments)
	}
	r.prepareOursOn(job, run, task)
}

// prepareOursOn lets our planner keep the limits itself, so that it reports its
// counters, and kills it only well past them.
func (r *Runner) prepareOursOn(job *process.Job, run suite.Run, task []string) {
	job.Command = []string{r.Planner}
	if older := run.Algorithm.Older; older != nil {
		job.Command[0] = older.Path
	}
	for _, flag := range slices.Concat(run.Algorithm.Flags, run.Task.Flags) {
		job.Command = append(job.Command, strings.ReplaceAll(flag, cachePlaceholder, filepath.Join(job.Dir, "cache.db")))
	}
	if run.Algorithm.Seeded() {
		job.Command = append(job.Command, "--seed", fmt.Sprint(run.Seed))
	}
	job.Command = slices.Concat(job.Command, []string{"--json", "--time-limit", job.TimeLimit.String(), "--memory-limit", r.memoryLimit()}, task)
	job.Dir = r.Sweep.WorkDir
	job.TimeLimit += Grace
	job.MemoryLimit = MemoryCeiling(job.MemoryLimit)
}

func (r *Runner) memoryLimit() string { return fmt.Sprintf("%dMiB", r.Sweep.LimitMiB) }

// interpretOurs fills a record from our planner's JSON and returns its plan, if it has one.
func interpretOurs(record *results.Record, job process.Job) []planFile {
	var output struct {
		results.Reported
		Status        results.Outcome
		Plan          []string
		Makespan      *float64
		Steps         []struct{ Start, Duration json.Number }
		Reason, Error string
	}
	printed := readTail(job.Stdout, maxOutput)
	if err := json.Unmarshal(printed, &output); err != nil {
		record.Outcome, record.Message = results.Crash, lastWords(job)
		return nil
	}
	record.Outcome = output.Status
	record.Reported = output.Reported
	record.Message = cmp.Or(output.Error, output.Reason)
	switch output.Status {
	case results.Solved, grounded:
		record.Outcome = results.Solved
		if record.ExitCode != 0 {
			record.Outcome, record.Message = results.Crash, lastWords(job)
		} else if output.Plan == nil && output.Status != grounded {
			record.Outcome, record.Message = results.Invalid, "it says solved and has no plan"
		} else if output.Plan != nil && output.Unchecked() {
			record.Outcome, record.Message = results.NoPlan, "its plan is unchecked"
		}
	case results.Unsolvable, results.NoPlan, results.Timeout, results.OutOfMemory, results.Failed:
	default:
		record.Outcome, record.Message = results.Crash, string(output.Status)
	}
	if output.Plan == nil {
		return nil
	}
	if output.Makespan != nil && len(output.Steps) == len(output.Plan) { // only the steps have the times
		for i, step := range output.Steps {
			output.Plan[i] = fmt.Sprintf("%s: %s [%s]", step.Start, output.Plan[i], cmp.Or(step.Duration, "0"))
		}
	}
	return []planFile{{text: []byte(strings.Join(output.Plan, "\n") + "\n")}}
}
