package runner

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/plandem-go/plandem/benchmarks/internal/process"
	"github.com/plandem-go/plandem/benchmarks/internal/results"
	"github.com/plandem-go/plandem/benchmarks/internal/suite"
)

// grounded is the status of a run with --ground-only.
const grounded results.Outcome = "ok"

// prepareOurs lets our planner keep the limits itself, so that it reports its
// counters, and kills it only well past them.
func (r *Runner) prepareOurs(job *process.Job, run suite.Run) {
	job.Command = slices.Concat([]string{r.Planner}, run.Algorithm.Flags, run.Task.Flags)
	if run.Algorithm.Seeded() {
		job.Command = append(job.Command, "--seed", fmt.Sprint(run.Seed))
	}
	job.Command = append(job.Command, "--json", "--time-limit", job.TimeLimit.String(),
		"--memory-limit", fmt.Sprintf("%dMiB", r.Sweep.LimitMiB), run.Task.Domain, run.Task.Problem)
	job.Dir = r.Sweep.WorkDir
	job.TimeLimit += Grace
	job.MemoryLimit = MemoryCeiling(job.MemoryLimit)
}

// interpretOurs fills a record from our planner's JSON and returns the plan
// file, or nil if there is no plan.
func interpretOurs(record *results.Record, _ suite.Run, job process.Job) []byte {
	var output struct {
		results.Reported
		Status        results.Outcome
		Plan          []string
		Reason, Error string
	}
	if err := json.Unmarshal(readTail(job.Stdout, maxOutput), &output); err != nil {
		record.Outcome, record.Message = results.Crash, lastWords(job)
		return nil
	}
	record.Outcome, record.Reported, record.Message = output.Status, output.Reported, cmp.Or(output.Error, output.Reason)
	switch output.Status {
	case results.Solved, grounded:
		record.Outcome = results.Solved
		if record.ExitCode != 0 {
			record.Outcome, record.Message = results.Crash, lastWords(job)
		} else if output.Plan == nil && output.Status != grounded {
			record.Outcome, record.Message = results.Invalid, "it says solved and has no plan"
		}
	case results.Unsolvable, results.NoPlan, results.Timeout, results.OutOfMemory, results.Failed:
	default:
		record.Outcome, record.Message = results.Crash, string(output.Status)
	}
	if output.Plan == nil {
		return nil
	}
	return []byte(strings.Join(output.Plan, "\n") + "\n")
}
